//! One group's coarse graph as part of a routine.

use super::routine::{Inputs, POINTS};
use crate::device::primitives::{self, Blocks, Matrix};
use crate::graph::{self, Goal, Input, SplitFormulas};

/// One group's formulas, with the two inputs that each of its routines begins with.
pub struct Group<'a, 'e, 'g> {
    formulas: &'a SplitFormulas,
    inputs: &'a Inputs<'e, 'g>,
    parameters: Matrix<'e, 'g>,
    columns: Matrix<'e, 'g>,
}

/// A chunk's share of an `Evaluation`.
pub struct Results<'e, 'g> {
    pub values: Blocks<'e, 'g>,
    pub losses: Matrix<'e, 'g>,
    /// By the goal: nothing, the gradient, or each term's rows of the Jacobian.
    pub derivatives: Vec<Matrix<'e, 'g>>,
}

impl<'a, 'e, 'g> Group<'a, 'e, 'g> {
    /// Declares two inputs: the parameters and the chunk's columns.
    pub fn new(
        inputs: &'a Inputs<'e, 'g>,
        formulas: &'a SplitFormulas,
        parameter_count: usize,
    ) -> Self {
        let parameters = inputs.row(parameter_count);
        Group {
            formulas,
            inputs,
            parameters,
            columns: inputs.matrix(POINTS, formulas.column_count()),
        }
    }

    pub fn emit(&self, goal: Goal, mask: Blocks<'e, 'g>) -> Results<'e, 'g> {
        let only_group = std::slice::from_ref(self.formulas);
        let nodes =
            primitives::read(&graph::lower(only_group, self.parameters.columns, goal).graph);
        let results = primitives::emit(self.inputs.emitter, &nodes, |input, _| match input {
            Input::Parameters => self.parameters.into(),
            Input::Columns(_) => self.columns.into(),
            Input::Mask(_) => mask.clone(),
        });
        Results {
            values: results[0].clone(),
            losses: results[1].joined(),
            derivatives: results[2..].iter().map(Blocks::joined).collect(),
        }
    }
}
