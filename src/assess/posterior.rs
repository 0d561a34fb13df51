//! The covariance of a least-squares fit's parameters, to first order.
//!
//! If each row of the Jacobian `J` is divided by the standard deviation of its residual, that covariance is
//! `C = (JᵀJ + μ·I)⁻¹`, where `1/μ` is the variance of a parameter that no residual depends on.

use std::ops::Range;

use faer::{Mat, MatRef};
use rand::RngExt;

use super::tuning::TRACE_PROBES;
use crate::analysis::survey;
use crate::optimize::{DenseSolver, LinearSolver, dot, times};

pub struct Posterior<'a> {
    jacobian: MatRef<'a, f64>,
    solver: DenseSolver,
}

impl<'a> Posterior<'a> {
    /// `None` if the Jacobian is not finite.
    pub fn new(mut jacobian: MatRef<'a, f64>, shift: f64) -> Option<Self> {
        let mut solver = DenseSolver::new(jacobian.ncols());
        solver.begin(&mut jacobian).then_some(())?;
        let damping = shift * jacobian.ncols() as f64 / jacobian.squared_norm_l2();
        solver.factorize(&mut jacobian, damping)?;
        Some(Posterior { jacobian, solver })
    }

    /// The covariance of two quantities with these gradients.
    pub fn covariance(&mut self, first: &[f64], second: &[f64]) -> f64 {
        dot(first, &self.solver.solve(&mut self.jacobian, second.to_vec()))
    }

    /// The summed variances of the quantities whose gradients are the rows. For many rows it is
    /// Hutchinson's estimate, from the same random signs every time.
    pub fn total_variance(&mut self, gradients: MatRef<f64>) -> f64 {
        let (rows, random) = (gradients.nrows(), &mut survey::fixed_random());
        let mut sum = 0.0;
        for probe in 0..rows.min(TRACE_PROBES) {
            let factor = |row: usize| match rows <= TRACE_PROBES {
                true => f64::from(row == probe),
                false => [1.0, -1.0][random.random_range(0..2)] / (TRACE_PROBES as f64).sqrt(),
            };
            let gradient = times(gradients.transpose(), &Vec::from_iter((0..rows).map(factor)));
            sum += self.covariance(&gradient, &gradient);
        }
        sum
    }

    /// The effective number of parameters that these rows determine: the trace of their hat matrix.
    pub fn parameters_fitted_to(&mut self, rows: &Range<usize>) -> f64 {
        self.total_variance(self.jacobian.subrows(rows.start, rows.len()))
    }
}

pub fn scale_rows(matrix: &mut Mat<f64>, rows: &Range<usize>, factor: f64) {
    for column in matrix.subrows_mut(rows.start, rows.len()).col_iter_mut() {
        column.iter_mut().for_each(|entry| *entry *= factor);
    }
}

/// The rows of a Jacobian that belong to each term, given the terms' values.
pub fn rows_of_terms(values: &[Vec<f64>]) -> Vec<Range<usize>> {
    let mut end = 0;
    let rows = |values: &Vec<f64>| {
        end += values.len();
        end - values.len()..end
    };
    values.iter().map(rows).collect()
}
