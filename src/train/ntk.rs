//! The neural tangent kernel of the loss terms: the blocks `K_pq = J_p·J_qᵀ`, and their spectra.

use std::ops::Range;
use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par, Side};

use super::trace::{Block, Spectrum};
use super::tuning::{FEWEST_CHUNK_ROWS, LARGEST_CHUNK, MOST_KERNEL_ROWS, TRACE_POINTS};
use crate::ansatz::Ansatz;
use crate::device::Machine;
use crate::geometry::Points;
use crate::graph::Goal;
use crate::model::FittedTerm;

pub struct TangentKernel {
    /// Each term's name and rows.
    pub terms: Vec<(String, Range<usize>)>,
    pub matrix: Mat<f64>,
    /// `m(λ)` at each row's point.
    pub masks: Vec<f64>,
}

/// At most `most` indices, evenly spaced, so that every face of a place has its share.
fn subsample(count: usize, most: usize) -> Vec<usize> {
    let taken = count.min(most);
    (0..taken).map(|index| index * count / taken).collect()
}

/// The derivative of a term's residual at each of the points, by each parameter.
fn jacobian(
    ansatz: &Ansatz,
    parameters: &[f64],
    term: &FittedTerm,
    points: &Points,
) -> Arc<Mat<f64>> {
    let mut machine = Machine::for_values(ansatz, vec![term.residual], points);
    machine.mask_mut(0).fill(1.0);
    machine.run(Goal::Jacobian, parameters).jacobian.expect("the goal gives a Jacobian")
}

/// For each term, the mean of the diagonal of its block.
pub fn mean_traces(ansatz: &Ansatz, parameters: &[f64], terms: &[FittedTerm]) -> Vec<f64> {
    let of_term = |term: &FittedTerm| {
        let points = term.points.select(&subsample(term.points.count(), TRACE_POINTS));
        jacobian(ansatz, parameters, term, &points).squared_norm_l2() / points.count() as f64
    };
    terms.iter().map(of_term).collect()
}

impl TangentKernel {
    /// The kernel on at most `points` of each term's collocation points.
    pub fn new(ansatz: &Ansatz, parameters: &[f64], terms: &[FittedTerm], points: usize) -> Self {
        Self::in_chunks(
            ansatz,
            parameters,
            terms,
            points,
            (LARGEST_CHUNK / parameters.len()).max(FEWEST_CHUNK_ROWS),
        )
    }

    pub(super) fn in_chunks(
        ansatz: &Ansatz,
        parameters: &[f64],
        terms: &[FittedTerm],
        points: usize,
        chunk_rows: usize,
    ) -> Self {
        let (mut ranges, mut masks, mut chunks) = (Vec::new(), Vec::new(), Vec::new());
        for term in terms {
            let chosen = subsample(term.points.count(), points.min(MOST_KERNEL_ROWS / terms.len()));
            ranges.push((term.name.clone(), masks.len()..masks.len() + chosen.len()));
            for chunk in chosen.chunks(chunk_rows) {
                chunks.push((masks.len(), term, term.points.select(chunk)));
                masks.extend(chunk.iter().map(|&index| term.masks[index]));
            }
        }
        let mut matrix = Mat::zeros(masks.len(), masks.len());
        for (index, (row, term, points)) in chunks.iter().enumerate() {
            let left = jacobian(ansatz, parameters, term, points);
            for (column, term, points) in &chunks[..=index] {
                let right = if column == row {
                    left.clone()
                } else {
                    jacobian(ansatz, parameters, term, points)
                };
                let block = matrix.submatrix_mut(*row, *column, left.nrows(), right.nrows());
                matmul(block, Accum::Replace, &*left, right.transpose(), 1.0, Par::rayon(0));
            }
        }
        for column in 0..masks.len() {
            (0..column).for_each(|row| matrix[(row, column)] = matrix[(column, row)]);
        }
        TangentKernel { terms: ranges, matrix, masks }
    }

    fn block(&self, rows: &Range<usize>, columns: &Range<usize>) -> MatRef<'_, f64> {
        self.matrix.submatrix(rows.start, columns.start, rows.len(), columns.len())
    }

    pub fn spectra(&self, step: usize) -> Vec<Spectrum> {
        let of_term = |(name, rows): &(String, Range<usize>)| {
            let (block, masks) = (self.block(rows, rows), &self.masks[rows.clone()]);
            // `K·Γ` is not symmetric, but it has the eigenvalues of `Γ^½·K·Γ^½`.
            let masked = |row: usize, column: usize| {
                block[(row, column)] * (masks[row] * masks[column]).sqrt()
            };
            let masked = eigenvalues(Mat::from_fn(rows.len(), rows.len(), masked).as_ref());
            Spectrum { step, term: name.clone(), plain: eigenvalues(block), masked }
        };
        self.terms.iter().map(of_term).collect()
    }

    pub fn blocks(&self, step: usize) -> Vec<Block> {
        let mut blocks = Vec::new();
        for (row_term, rows) in &self.terms {
            for (column_term, columns) in &self.terms {
                let block = self.block(rows, columns);
                let masked = block.col_iter().zip(&self.masks[columns.clone()]);
                let masked: f64 =
                    masked.map(|(column, mask)| mask * mask * column.squared_norm_l2()).sum();
                let terms = [row_term.clone(), column_term.clone()];
                blocks.push(Block { step, terms, plain: block.norm_l2(), masked: masked.sqrt() });
            }
        }
        blocks
    }
}

/// The eigenvalues, largest first. Negative ones come from rounding and become zero. A matrix that is
/// not finite gives none.
fn eigenvalues(matrix: MatRef<f64>) -> Vec<f64> {
    let values = matrix.is_all_finite().then(|| matrix.self_adjoint_eigenvalues(Side::Lower).ok());
    values.flatten().unwrap_or_default().into_iter().rev().map(|value| value.max(0.0)).collect()
}
