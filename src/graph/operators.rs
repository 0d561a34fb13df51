//! The coarse operators.
//!
//! Most values are matrices with one column to a point. A *jet* is such a matrix holding a layer's
//! neurons for the first channel, then for the second, and so on.

use std::fmt;
use std::sync::Arc;

use luminal::op::{InputTensor, Operator};
use luminal::prelude::{ShapeTracker, Tensor};

use super::ChainRule;
use crate::ansatz::Layer;
use crate::problem::settings::Activation;
use crate::symbolic::Instruction;

/// What the host supplies, each as a [`super::HostTensor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Parameters,
    /// Everything about a group's points that does not depend on the parameters.
    Columns(usize),
    /// Each value's factor in the loss at each of a group's points.
    Mask(usize),
}

/// Straight-line code run at every point.
#[derive(Clone, Debug, PartialEq)]
pub struct Pointwise {
    pub instructions: Vec<Instruction>,
    /// For each `Instruction::Input`, the operand and the row of it to read.
    pub sources: Vec<(usize, usize)>,
    /// The step that gives each row of the result.
    pub outputs: Vec<usize>,
}

/// Each variant lists its operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Input(Input),
    /// (matrix): consecutive rows of it.
    Rows {
        first: usize,
    },
    /// (parameters, jet): the layer's weights applied to each channel, and its biases added to the first.
    Dense(Layer),
    /// (jet): the activation, with the channels mixed by the rule.
    Activate(Activation, Arc<ChainRule>),
    /// (any matrices).
    Pointwise(Arc<Pointwise>),
    /// (values, mask): for each row, the sum over the points of `mask · value²`.
    WeightedSquares,
    /// (parameters, adjoint of the layer's result): the transposed weights applied to each channel.
    DenseAdjoint(Layer),
    /// (jet before, jet after, adjoint of the jet after): the adjoint of the jet before.
    ActivateAdjoint(Activation, Arc<ChainRule>),
    /// One zero for each parameter, at each point if it belongs to a group. It starts a running sum.
    Zeros,
    /// (running sum, adjoint of the layer's result, the layer's input jet): the sum with this
    /// layer's gradient, totalled over the points, added to its parameters' entries.
    AddGradient(Layer),
    /// Like `AddGradient`, keeping each point's gradient in its own column.
    AddPointGradients(Layer),
    /// The [`super::Evaluation`]. Its operands are each group's values, then each group's weighted
    /// squares, then by the goal nothing, the gradient, or the point gradients of each value in turn.
    Collect,
}

/// A node of the graph before a device has compiled it.
#[derive(Clone, PartialEq)]
pub struct Coarse {
    pub operation: Operation,
    /// The group whose points it works on.
    pub group: Option<usize>,
    pub rows: usize,
}

impl Operator for Coarse {
    /// Inputs are set before each run, and compiling replaces every other operator.
    fn process(&mut self, _: Vec<(InputTensor, ShapeTracker)>) -> Vec<Tensor> {
        unreachable!("{self:?} was neither given a value nor compiled")
    }
}

impl fmt::Debug for Coarse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = |layer: &Layer| format!("{}→{}", layer.inputs, layer.outputs);
        match &self.operation {
            Operation::Input(input) => write!(f, "{input:?}"),
            Operation::Rows { first } => write!(f, "Rows {first}..{}", first + self.rows),
            Operation::Dense(layer) => write!(f, "Dense {}", size(layer)),
            Operation::Activate(activation, rule) => {
                write!(f, "{activation:?} ×{}", rule.channels())
            }
            Operation::Pointwise(program) => {
                write!(f, "Pointwise, {} steps", program.instructions.len())
            }
            Operation::DenseAdjoint(layer) => write!(f, "DenseAdjoint {}", size(layer)),
            Operation::ActivateAdjoint(activation, _) => write!(f, "{activation:?}Adjoint"),
            Operation::AddGradient(layer) => write!(f, "AddGradient {}", size(layer)),
            Operation::AddPointGradients(layer) => write!(f, "AddPointGradients {}", size(layer)),
            other => write!(f, "{other:?}"),
        }
    }
}
