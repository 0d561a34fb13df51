//! One group's coarse graph as part of a routine.

use super::routine::{Inputs, POINTS};
use crate::device::primitives::{self, Blocks, Matrix};
use crate::graph::{self, Goal, Input, SplitFormulas};

/// What a group's routines start from.
pub struct Group<'a, 'e, 'g> {
    split: &'a SplitFormulas,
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
        split: &'a SplitFormulas,
        parameter_count: usize,
    ) -> Self {
        let parameters = inputs.row(parameter_count);
        Group { split, inputs, parameters, columns: inputs.matrix(POINTS, split.column_count()) }
    }

    pub fn emit(&self, goal: Goal, mask: Blocks<'e, 'g>) -> Results<'e, 'g> {
        let splits = std::slice::from_ref(self.split);
        let steps = primitives::read(&graph::lower(splits, self.parameters.columns, goal).graph);
        let results = primitives::emit(self.inputs.emitter, &steps, |input, _| match input {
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
