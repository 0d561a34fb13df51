//! What each coarse operator is in terms of matrices.

use super::blocks::Blocks;
use super::emitter::{Emitter, Length};
use super::matrix::Matrix;
use super::{activation, functions};
use crate::ansatz::Layer;
use crate::graph::{Coarse, Operation, Pointwise};
use crate::symbolic::Instruction;

pub fn expand<'e, 'g>(
    emitter: &'e Emitter<'g>,
    coarse: &Coarse,
    operands: &[&Blocks<'e, 'g>],
) -> Blocks<'e, 'g> {
    let (points, columns) = (Length::points(coarse.group), coarse.rows);
    match (&coarse.operation, operands) {
        (Operation::Zeros, []) => Matrix::constant(emitter, 0.0, points, columns).into(),
        (&Operation::Rows { first }, [matrix]) => matrix.slice(first..first + columns),
        (Operation::Dense(layer), [parameters, jet]) => {
            let stacked = jet.joined().reshape(layer.inputs);
            let linear = stacked.times_transposed(weights(layer, parameters)).reshape(columns);
            linear.add_to_each_row(parameters.part(layer.biases())).into()
        }
        (Operation::DenseAdjoint(layer), [parameters, adjoint]) => {
            let stacked = adjoint.joined().reshape(layer.outputs);
            stacked.times(weights(layer, parameters)).reshape(columns).into()
        }
        (Operation::Activate(kind, rule), [before]) => activation::forward(*kind, rule, before),
        (Operation::ActivateAdjoint(kind, rule), [before, _, adjoint]) => {
            activation::backward(*kind, rule, before, adjoint)
        }
        (Operation::Pointwise(program), _) => pointwise(emitter, points, program, operands),
        (Operation::WeightedSquares, [values, mask]) => {
            let values = values.joined();
            (mask.joined() * values * values).total().into()
        }
        (Operation::AddGradient(layer), [sum, adjoint, input]) => {
            let stacked = adjoint.joined().reshape(layer.outputs);
            let by_weights = stacked.transposed_times(input.joined().reshape(layer.inputs));
            sum.plus(layer.weights().start, by_weights.reshape(layer.weights().len()))
                .plus(layer.biases().start, adjoint.part(0..layer.outputs).total())
        }
        (Operation::AddPointGradients(layer), [sum, adjoint, input]) => {
            let channels = input.columns() / layer.inputs;
            let by_weights = adjoint.joined().products_within_rows(input.joined(), channels);
            sum.plus(layer.weights().start, by_weights)
                .plus(layer.biases().start, adjoint.part(0..layer.outputs))
        }
        _ => unreachable!("{coarse:?} is not a matrix made from {} operands", operands.len()),
    }
}

/// A layer's weights, with a row for each output.
fn weights<'e, 'g>(layer: &Layer, parameters: &Blocks<'e, 'g>) -> Matrix<'e, 'g> {
    parameters.part(layer.weights()).reshape(layer.inputs)
}

fn pointwise<'e, 'g>(
    emitter: &'e Emitter<'g>,
    points: Length,
    program: &Pointwise,
    operands: &[&Blocks<'e, 'g>],
) -> Blocks<'e, 'g> {
    let mut steps: Vec<Matrix> = Vec::new();
    for &instruction in &program.instructions {
        steps.push(match instruction {
            Instruction::Input(input) => {
                let (operand, column) = program.sources[input];
                operands[operand].part(column..column + 1)
            }
            Instruction::Constant(value) => Matrix::constant(emitter, value, points, 1),
            Instruction::Unary(operation, a) => functions::unary(operation, steps[a]),
            Instruction::Binary(operation, a, b) => {
                functions::binary(operation, steps[a], steps[b])
            }
            Instruction::Table(..) => unreachable!("a table holds no field, so it is a column"),
            Instruction::Select(condition, a, b) => {
                steps[condition].equals(0.0).select(steps[b], steps[a])
            }
        });
    }
    Blocks(program.outputs.iter().map(|&step| steps[step]).collect())
}
