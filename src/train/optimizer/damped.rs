//! Solving with `JᵀJ + shift·I`, for a tall Jacobian `J`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::qr::no_pivoting::factor as qr;
use faer::{Accum, ColMut, ColRef, Mat, MatRef, Par};

/// Forming `JᵀJ` loses whatever lies below rounding in its largest entries. Under this damping the
/// factor comes from a QR decomposition of `J` instead, at about three times the cost.
pub const SMALLEST_GRAM_DAMPING: f64 = 1e-13;
/// Below this, rounding swamps the QR decomposition too.
pub const SMALLEST_DAMPING: f64 = 1e-28;

/// What is known about the current Jacobian, and the room to work in.
pub struct DampedSystem {
    /// The lower triangle of `JᵀJ`, if `has_gram`.
    gram: Mat<f64>,
    has_gram: bool,
    /// Lower triangular, with `factor·factorᵀ = JᵀJ + shift·I`.
    factor: Mat<f64>,
    /// The shift in `factor`, if it came from a QR decomposition.
    exact_shift: Option<f64>,
    stacked: Mat<f64>,
    /// The mean of the diagonal of `JᵀJ`, which dampings are relative to.
    scale: f64,
}

fn threads() -> Par {
    Par::rayon(0)
}

/// `matrix · vector`
pub fn times(matrix: MatRef<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.nrows()];
    let (result, vector) = (ColMut::from_slice_mut(&mut product), ColRef::from_slice(vector));
    matmul(result.as_mat_mut(), Accum::Replace, matrix, vector.as_mat(), 1.0, threads());
    product
}

impl DampedSystem {
    pub fn new(size: usize) -> Self {
        let square = || Mat::zeros(size, size);
        DampedSystem {
            gram: square(),
            has_gram: false,
            factor: square(),
            exact_shift: None,
            stacked: Mat::new(),
            scale: 0.0,
        }
    }

    /// Starts on a new Jacobian. False if it is not finite.
    pub fn begin(&mut self, jacobian: MatRef<f64>) -> bool {
        (self.has_gram, self.exact_shift) = (false, None);
        self.scale = jacobian.squared_norm_l2() / jacobian.ncols() as f64;
        self.scale.is_finite()
    }

    /// Factors for a damping, and gives the shift that it stands for. Rounding can make that fail.
    pub fn factorize(&mut self, jacobian: MatRef<f64>, damping: f64) -> Option<f64> {
        let shift = damping * self.scale;
        if damping < SMALLEST_GRAM_DAMPING || self.exact_shift.is_some() {
            self.factorize_by_qr(jacobian, shift);
            return Some(shift);
        }
        if !std::mem::replace(&mut self.has_gram, true) {
            let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
            triangular::matmul(
                &mut self.gram,
                lower,
                Accum::Replace,
                jacobian.transpose(),
                full,
                jacobian,
                full,
                1.0,
                threads(),
            );
        }
        self.factor.copy_from_triangular_lower(&self.gram);
        self.factor.diagonal_mut().column_vector_mut().iter_mut().for_each(|entry| *entry += shift);
        let scratch = llt::factor::cholesky_in_place_scratch::<f64>(
            self.gram.nrows(),
            threads(),
            Default::default(),
        );
        let buffer = &mut MemBuffer::new(scratch);
        let factored = llt::factor::cholesky_in_place(
            self.factor.as_mut(),
            Default::default(),
            threads(),
            MemStack::new(buffer),
            Default::default(),
        );
        factored.is_ok().then_some(shift)
    }

    /// Decomposes `J` with `√shift·I` under it. A larger shift starts from the last factor, which is smaller than `J`.
    fn factorize_by_qr(&mut self, jacobian: MatRef<f64>, shift: f64) {
        let size = jacobian.ncols();
        let earlier = self.exact_shift.filter(|&earlier| earlier <= shift);
        let top = if earlier.is_some() { size } else { jacobian.nrows() };
        if self.stacked.nrows() < top + size {
            self.stacked = Mat::zeros(top + size, size);
        }
        let mut stacked = self.stacked.subrows_mut(0, top + size);
        let (mut above, mut below) = stacked.as_mut().split_at_row_mut(top);
        if earlier.is_some() {
            above.fill(0.0);
            above.copy_from_triangular_upper(self.factor.transpose());
        } else {
            above.copy_from(jacobian);
        }
        below.fill(0.0);
        below.diagonal_mut().fill((shift - earlier.unwrap_or(0.0)).sqrt());

        let block = qr::recommended_block_size::<f64>(top + size, size);
        let buffer = &mut MemBuffer::new(qr::qr_in_place_scratch::<f64>(
            top + size,
            size,
            block,
            threads(),
            Default::default(),
        ));
        qr::qr_in_place(
            stacked.as_mut(),
            Mat::zeros(block, size).as_mut(),
            threads(),
            MemStack::new(buffer),
            Default::default(),
        );
        self.factor.copy_from_triangular_lower(stacked.subrows(0, size).transpose());
        self.exact_shift = Some(shift);
    }

    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let column = ColMut::from_slice_mut(&mut right).as_mat_mut();
        llt::solve::solve_in_place(self.factor.as_ref(), column, Par::Seq, MemStack::new(&mut []));
        right
    }
}
