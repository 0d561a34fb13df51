//! Levenberg-Marquardt with geodesic acceleration (Transtrum and Sethna, arXiv 1201.5885).
//!
//! The loss is a narrow, curved valley, and the plain step soon runs into its wall. Each correction
//! bends the step back, towards the residuals that the linear model promised. The first is geodesic
//! acceleration; more of them cost little beside forming and factoring `JᵀJ`.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, ColMut, ColRef, Mat, MatRef, Par};

use super::{Objective, Optimizer, Outcome, Step, add_scaled, combine, dot};
use crate::graph::{Evaluation, Goal};

const MOST_REFUSALS: usize = 12;

pub struct Levenberg {
    /// The lower triangle of `JᵀJ`.
    gram: Mat<f64>,
    factor: Mat<f64>,
    /// Relative to the mean of the diagonal of `JᵀJ`.
    damping: f64,
}

fn threads() -> Par {
    Par::rayon(0)
}

impl Levenberg {
    pub fn new(size: usize) -> Self {
        Levenberg { gram: Mat::zeros(size, size), factor: Mat::zeros(size, size), damping: crate::tune("damp", 1e-2) }
    }

    /// Factors `JᵀJ + shift·I`. Rounding can leave it indefinite when the shift is tiny.
    fn factorize(&mut self, shift: f64) -> bool {
        self.factor.copy_from_triangular_lower(&self.gram);
        self.factor.diagonal_mut().column_vector_mut().iter_mut().for_each(|entry| *entry += shift);
        let scratch = llt::factor::cholesky_in_place_scratch::<f64>(self.gram.nrows(), threads(), Default::default());
        let buffer = &mut MemBuffer::new(scratch);
        llt::factor::cholesky_in_place(self.factor.as_mut(), Default::default(), threads(), MemStack::new(buffer), Default::default()).is_ok()
    }

    fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let column = ColMut::from_slice_mut(&mut right).as_mat_mut();
        llt::solve::solve_in_place(self.factor.as_ref(), column, Par::Seq, MemStack::new(&mut []));
        right
    }
}

fn transposed_times(jacobian: MatRef<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; jacobian.ncols()];
    let (result, vector) = (ColMut::from_slice_mut(&mut product), ColRef::from_slice(vector));
    matmul(result.as_mat_mut(), Accum::Replace, jacobian.transpose(), vector.as_mat(), 1.0, threads());
    product
}

impl Optimizer for Levenberg {
    fn step(&mut self, objective: &mut dyn Objective, parameters: &mut [f64]) -> Step {
        let roots: Vec<f64> = objective.masks().iter().map(|mask| mask.sqrt()).collect();
        let weighted = |evaluation: &Evaluation| -> Vec<f64> {
            evaluation.values.iter().flatten().zip(&roots).map(|(value, root)| value * root).collect()
        };
        let here = objective.evaluate(Goal::Jacobian, parameters);
        let jacobian = here.jacobian.as_deref().expect("the goal gives a Jacobian").as_ref();
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        triangular::matmul(&mut self.gram, lower, Accum::Replace, jacobian.transpose(), full, jacobian, full, 1.0, threads());
        let mean_diagonal = self.gram.diagonal().column_vector().sum() / parameters.len() as f64;
        if !(here.loss() + mean_diagonal).is_finite() {
            return Step { residuals: here.values, outcome: Outcome::NotFinite };
        }
        let gradient = transposed_times(jacobian, &weighted(&here));

        for _ in 0..MOST_REFUSALS {
            let shift = self.damping * mean_diagonal;
            if self.factorize(shift) {
                let mut step = self.solve(gradient.iter().map(|slope| -slope).collect());
                let promised = shift * dot(&step, &step) - dot(&gradient, &step);
                let mut there = objective.evaluate(Goal::Values, &combine(1.0, parameters, 1.0, &step));
                let mut corrections = 0;
                while corrections < crate::tune("corr", 4.0) as usize && here.loss() - there.loss() < crate::tune("enough", 0.9) * promised {
                    let correction = self.solve(combine(1.0, &transposed_times(jacobian, &weighted(&there)), shift, &step));
                    let bent = combine(1.0, &step, -1.0, &correction);
                    let corrected = objective.evaluate(Goal::Values, &combine(1.0, parameters, 1.0, &bent));
                    if corrected.loss().partial_cmp(&there.loss()) != Some(std::cmp::Ordering::Less) {
                        break;
                    }
                    (step, there) = (bent, corrected);
                    corrections += 1;
                }
                let gain = (here.loss() - there.loss()) / promised;
                if crate::tune("v", 0.0) > 1.0 { eprintln!("loss {:.2e} damp {:.1e} gain {gain:.2} corr {corrections} step {:.2e}", here.loss(), self.damping, dot(&step, &step).sqrt()); }
                if gain > 0.0 {
                    add_scaled(parameters, 1.0, &step);
                    self.damping *= (1.0 - (2.0 * gain - 1.0).powi(3)).max(crate::tune("down", 0.4));
                    self.damping = self.damping.max(1e-17);
                    return Step { residuals: there.values, outcome: Outcome::Moved };
                }
            }
            self.damping *= crate::tune("up", 4.0);
        }
        self.damping = self.damping.min(1.0);
        Step { residuals: here.values, outcome: Outcome::Stuck }
    }
}
