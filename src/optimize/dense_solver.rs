//! The least-squares solve for a tall, dense Jacobian: by Cholesky's factor of `JᵀJ`, or by QR
//! once the damping is tiny.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::{ColMut, Mat, Par};

use super::jacobian::{Jacobian, Qr, threads};
use super::linear_solver::LinearSolver;
use super::tuning::{
    QR_ROUNDING, SMALLEST_GRAM_DAMPING, WORK_OF_A_READ, WORK_OF_CHOLESKY, WORK_OF_GRAM, WORK_OF_QR,
};
use crate::device::gpu_for;

/// Keeps its matrices from step to step, and reuses them when only the damping changes.
pub struct DenseSolver {
    /// The lower triangle of `JᵀJ`, if `has_gram`.
    gram: Mat<f64>,
    has_gram: bool,
    /// Lower triangular, with `factor·factorᵀ = JᵀJ + shift·I`.
    factor: Mat<f64>,
    /// The shift in `factor`, if it came from a QR decomposition.
    exact_shift: Option<f64>,
    qr: Qr,
    /// The mean of the diagonal of `JᵀJ`, which dampings are relative to.
    scale: f64,
    smallest_damping: f64,
    rows: usize,
    work: f64,
}

impl DenseSolver {
    pub fn new(size: usize) -> Self {
        let square = || Mat::zeros(size, size);
        DenseSolver {
            gram: square(),
            has_gram: false,
            factor: square(),
            exact_shift: None,
            qr: Qr::new(),
            scale: 0.0,
            smallest_damping: 0.0,
            rows: 0,
            work: 0.0,
        }
    }

    /// If only the shift has grown, this updates the last factor, which has far fewer rows than `J`.
    fn factorize_by_qr(&mut self, jacobian: &mut (impl Jacobian + ?Sized), shift: f64) {
        let size = self.factor.nrows();
        let top = match self.exact_shift.filter(|&earlier| earlier <= shift) {
            Some(earlier) => {
                let mut more = Mat::zeros(size, size);
                more.diagonal_mut().fill((shift - earlier).sqrt());
                self.qr.merge(&mut self.factor, more.as_ref());
                size
            }
            None => {
                jacobian.factor(shift, &mut self.qr, &mut self.factor);
                self.rows
            }
        };
        self.work += WORK_OF_QR * ((top + size) * size * size) as f64;
        self.exact_shift = Some(shift);
    }

    /// An estimate of the work done since the last call, in the operations of a matrix product.
    pub fn take_work(&mut self) -> f64 {
        std::mem::take(&mut self.work)
    }
}

impl<J: Jacobian + ?Sized> LinearSolver<J> for DenseSolver {
    fn begin(&mut self, jacobian: &mut J) -> bool {
        (self.has_gram, self.exact_shift, self.rows) = (false, None, jacobian.rows());
        let squares = jacobian.column_squares();
        self.scale = (squares.iter().sum::<f64>() / squares.len() as f64)
            .clamp(f64::MIN_POSITIVE, f64::INFINITY);
        let rounding = QR_ROUNDING * f64::EPSILON * (self.rows + squares.len()) as f64;
        self.smallest_damping =
            rounding * rounding * squares.into_iter().fold(self.scale, f64::max) / self.scale;
        self.scale.is_finite()
    }

    fn smallest_damping(&self) -> f64 {
        self.smallest_damping
    }

    fn factorize(&mut self, jacobian: &mut J, damping: f64) -> Option<f64> {
        let shift = damping.max(self.smallest_damping) * self.scale;
        if damping < SMALLEST_GRAM_DAMPING || self.exact_shift.is_some() {
            self.factorize_by_qr(jacobian, shift);
            return Some(shift);
        }
        let size = self.gram.nrows();
        if !std::mem::replace(&mut self.has_gram, true) {
            self.work += WORK_OF_GRAM * (self.rows * size.pow(2)) as f64;
            jacobian.gram(&mut self.gram);
        }
        self.work += WORK_OF_CHOLESKY * size.pow(3) as f64;
        self.factor.copy_from_triangular_lower(&self.gram);
        self.factor.diagonal_mut().column_vector_mut().iter_mut().for_each(|entry| *entry += shift);
        let gpu = gpu_for(size.pow(3) as f64 / 3.0, 2 * size * size);
        if let Some(is_definite) = gpu.and_then(|gpu| gpu.cholesky(&mut self.factor)) {
            return is_definite.then_some(shift);
        }
        let scratch =
            llt::factor::cholesky_in_place_scratch::<f64>(size, threads(), Default::default());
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

    fn solve(&mut self, _: &mut J, mut right: Vec<f64>) -> Vec<f64> {
        // This also counts the product with `Jᵀ` that comes before nearly every solve.
        self.work += WORK_OF_A_READ * ((self.rows + 2 * right.len()) * right.len()) as f64;
        let column = ColMut::from_slice_mut(&mut right).as_mat_mut();
        llt::solve::solve_in_place(self.factor.as_ref(), column, Par::Seq, MemStack::new(&mut []));
        right
    }
}
