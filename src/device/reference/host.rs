//! The only operators that are not primitives: conversions where data enter and leave the graph.

use std::sync::Arc;

use faer::Mat;
use luminal::op::{InputTensor, Operator, get_vec_from_tensor};
use luminal::prelude::{NodeIndex, ShapeTracker, Tensor};

use crate::device::primitives::{Blocks, CoarseNode, Emitter, Length, Matrix, View};
use crate::graph::{Evaluation, HostTensor};

/// The transpose of what the host gives an input node.
pub fn receive<'e, 'g>(emitter: &'e Emitter<'g>, input: &CoarseNode) -> Blocks<'e, 'g> {
    let (points, columns) = (Length::points(input.coarse.group), input.coarse.rows);
    let view = View::new(input.index, &[columns.into(), points]);
    Matrix::new(emitter, emitter.operator(FromHost { columns }, &[view]), points, columns).into()
}

/// The node that gives the [`Evaluation`], from the operands of `Operation::Collect`.
pub fn collect(emitter: &Emitter, groups: usize, operands: &[Blocks]) -> NodeIndex {
    let matrices: Vec<Matrix> = operands.iter().map(Blocks::joined).collect();
    let operator = ToHost {
        columns: matrices.iter().map(|matrix| matrix.columns).collect(),
        groups,
        has_jacobian: matrices[2 * groups..].iter().any(|matrix| matrix.rows.points_of.is_some()),
    };
    emitter.operator(operator, &matrices.into_iter().map(Matrix::stored).collect::<Vec<_>>())
}

#[derive(Debug, PartialEq)]
struct FromHost {
    columns: usize,
}

impl Operator for FromHost {
    fn process(&mut self, inputs: Vec<(InputTensor, ShapeTracker)>) -> Vec<Tensor> {
        let tensor = inputs[0].0.borrowed().data.as_any().downcast_ref::<HostTensor>();
        let values = &tensor.expect("inputs are on the host").0;
        let entry = |index: usize| {
            let points = values.len() / self.columns;
            values[index % self.columns * points + index / self.columns] as f32
        };
        vec![Tensor::new((0..values.len()).map(entry).collect::<Vec<f32>>())]
    }
}

#[derive(Debug, PartialEq)]
struct ToHost {
    /// The width of each operand.
    columns: Vec<usize>,
    groups: usize,
    has_jacobian: bool,
}

impl Operator for ToHost {
    fn process(&mut self, inputs: Vec<(InputTensor, ShapeTracker)>) -> Vec<Tensor> {
        let widen = |(tensor, _): &(InputTensor, _)| -> Vec<f64> {
            get_vec_from_tensor(tensor).iter().copied().map(f64::from).collect()
        };
        let matrices: Vec<Vec<f64>> = inputs.iter().map(widen).collect();
        let (values, rest) = matrices.split_at(self.groups);
        let (losses, derivatives) = rest.split_at(self.groups);

        let mut evaluation = Evaluation { losses: losses.concat(), ..Evaluation::default() };
        for (matrix, &columns) in values.iter().zip(&self.columns) {
            let term = |column| matrix.iter().skip(column).step_by(columns).copied().collect();
            evaluation.values.extend((0..columns).map(term));
        }
        let entries = derivatives.concat();
        if self.has_jacobian {
            let columns = self.columns[2 * self.groups];
            let entry = |row: usize, column: usize| entries[row * columns + column];
            let rows = evaluation.values.iter().map(Vec::len).sum();
            evaluation.jacobian = Some(Arc::new(Mat::from_fn(rows, columns, entry)));
        } else {
            evaluation.gradient = entries;
        }
        vec![Tensor::new(evaluation)]
    }
}
