//! What the dense solver needs of a tall Jacobian `J`. No result grows with the number of rows, so the
//! rows may be spread over several processes.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::qr::no_pivoting::factor as qr;
use faer::{Accum, ColMut, ColRef, Mat, MatRef, Par};

use crate::device::gpu_for;

pub trait Jacobian {
    fn rows(&self) -> usize;
    /// The diagonal of `JᵀJ`.
    fn column_squares(&mut self) -> Vec<f64>;
    /// Writes the lower triangle of `JᵀJ`.
    fn gram(&mut self, lower: &mut Mat<f64>);
    /// Writes a triangle with `lower·lowerᵀ = JᵀJ + shift·I`, without the rounding of forming `JᵀJ`.
    fn factor(&mut self, shift: f64, qr: &mut Qr, lower: &mut Mat<f64>);
}

pub fn threads() -> Par {
    Par::rayon(0)
}

/// `matrix · vector`
pub fn times(matrix: MatRef<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.nrows()];
    let (result, vector) = (ColMut::from_slice_mut(&mut product), ColRef::from_slice(vector));
    matmul(result.as_mat_mut(), Accum::Replace, matrix, vector.as_mat(), 1.0, threads());
    product
}

impl Jacobian for MatRef<'_, f64> {
    fn rows(&self) -> usize {
        self.nrows()
    }

    fn column_squares(&mut self) -> Vec<f64> {
        self.col_iter().map(|column| column.squared_norm_l2()).collect()
    }

    fn gram(&mut self, lower: &mut Mat<f64>) {
        let (rows, size) = self.shape();
        let gpu = gpu_for((rows * size * size) as f64, (rows + 2 * size) * size);
        if gpu.and_then(|gpu| gpu.gram(*self, lower)).is_some() {
            return;
        }
        let (half, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        let (left, right) = (self.transpose(), *self);
        triangular::matmul(lower, half, Accum::Replace, left, full, right, full, 1.0, threads());
    }

    fn factor(&mut self, shift: f64, qr: &mut Qr, lower: &mut Mat<f64>) {
        qr.decompose(self.nrows(), lower, |stacked, _| {
            let (mut above, mut below) = stacked.split_at_row_mut(self.nrows());
            above.copy_from(*self);
            below.fill(0.0);
            below.diagonal_mut().fill(shift.sqrt());
        });
    }
}

/// Working memory for QR decompositions. It is kept between them, because touching fresh pages is slow.
pub struct Qr(Mat<f64>);

impl Qr {
    pub fn new() -> Self {
        Qr(Mat::new())
    }

    /// Adds `other·otherᵀ` to `lower·lowerᵀ`. Only the lower triangles are read.
    pub fn merge(&mut self, lower: &mut Mat<f64>, other: MatRef<f64>) {
        self.decompose(lower.nrows(), lower, |mut stacked, lower| {
            stacked.fill(0.0);
            let (mut above, mut below) = stacked.split_at_row_mut(lower.nrows());
            above.copy_from_triangular_upper(lower.transpose());
            below.copy_from_triangular_upper(other.transpose());
        });
    }

    /// Replaces `lower` by the transposed `R` of a matrix that `fill` writes: `top` rows and then a square.
    fn decompose(
        &mut self,
        top: usize,
        lower: &mut Mat<f64>,
        fill: impl FnOnce(faer::MatMut<f64>, &Mat<f64>),
    ) {
        let (size, rows) = (lower.nrows(), top + lower.nrows());
        if self.0.nrows() < rows {
            // The old one goes first, so that the two are never in memory together.
            self.0 = Mat::new();
            self.0 = Mat::zeros(rows, size);
        }
        fill(self.0.subrows_mut(0, rows), lower);
        let gpu = gpu_for((2 * rows * size * size) as f64, 2 * rows * size);
        if gpu.and_then(|gpu| gpu.qr(&mut self.0, rows)).is_none() {
            let block = qr::recommended_block_size::<f64>(rows, size);
            let scratch =
                qr::qr_in_place_scratch::<f64>(rows, size, block, threads(), Default::default());
            qr::qr_in_place(
                self.0.subrows_mut(0, rows),
                Mat::zeros(block, size).as_mut(),
                threads(),
                MemStack::new(&mut MemBuffer::new(scratch)),
                Default::default(),
            );
        }
        lower.copy_from_triangular_lower(self.0.subrows(0, size).transpose());
    }
}
