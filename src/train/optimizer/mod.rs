//! Optimizers. Each supplies one step; the training loop owns limits, redraws and stopping.

mod adam;
mod broyden;
mod damped;
mod inverse_hessian;
mod jacobian;
mod lbfgs;
mod levenberg;
mod line_search;
mod objective;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::adam::{Adam, Moments};
pub use self::damped::DampedSystem;
pub use self::jacobian::{Jacobian, Qr, times};
use self::line_search::QuasiNewton;
pub use self::objective::{Local, Objective};
use crate::graph::Evaluation;
use crate::problem::settings::Method;

/// The work of reading one number that is not in the nearest caches, in the operations of a matrix product.
const WORK_OF_A_READ: f64 = 16.0;

pub struct Step {
    /// Each term's residuals, from just before or just after the step. Shared among ranks, a term gives only their root mean square.
    pub residuals: Vec<Vec<f64>>,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Moved,
    /// No step lowers the loss on these points.
    Stuck,
    /// The loss or its derivatives are not finite where the parameters stand.
    NotFinite,
}

pub trait Optimizer {
    fn step(&mut self, objective: &mut dyn Objective, parameters: &mut [f64]) -> Step;

    fn save(&self) -> Saved;

    /// The points have changed: values are stale, though what was learnt about curvature is not.
    fn forget_values(&mut self) {}

    /// An estimate of its own work since the last call, which comes after each step.
    fn take_work(&mut self) -> f64 {
        0.0
    }
}

/// All that an optimizer carries from one step to the next.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Saved {
    Adam(Adam),
    Lbfgs(QuasiNewton<lbfgs::History>),
    Broyden(QuasiNewton<broyden::Broyden>),
    Levenberg { damping: f64 },
}

impl Saved {
    /// Before the first step.
    pub fn new(method: Method, parameter_count: usize) -> Self {
        match method {
            Method::Adam { rate, decay, beta1, beta2 } => Saved::Adam(Adam {
                rate,
                decay,
                moments: Moments::new(parameter_count, [beta1, beta2]),
            }),
            Method::Lbfgs { history } => {
                Saved::Lbfgs(QuasiNewton::new(lbfgs::History::new(history)))
            }
            Method::Broyden => {
                Saved::Broyden(QuasiNewton::new(broyden::Broyden::new(parameter_count)))
            }
            Method::Levenberg => Saved::Levenberg { damping: levenberg::FIRST_DAMPING },
        }
    }

    pub fn restore(self, parameter_count: usize) -> Box<dyn Optimizer> {
        match self {
            Saved::Adam(adam) => Box::new(adam),
            Saved::Lbfgs(lbfgs) => Box::new(lbfgs),
            Saved::Broyden(broyden) => Box::new(broyden),
            Saved::Levenberg { damping } => {
                Box::new(levenberg::Levenberg::new(parameter_count, damping))
            }
        }
    }
}

pub fn new(method: Method, parameter_count: usize) -> Box<dyn Optimizer> {
    Saved::new(method, parameter_count).restore(parameter_count)
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    faer::ColRef::from_slice(a).transpose() * faer::ColRef::from_slice(b)
}

/// `target += factor · source`
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// `a·x + b·y`
fn combine(a: f64, x: &[f64], b: f64, y: &[f64]) -> Vec<f64> {
    x.iter().zip(y).map(|(x, y)| a * x + b * y).collect()
}

fn is_finite(evaluation: &Evaluation) -> bool {
    // Without an early exit, the loop uses vectors.
    evaluation
        .gradient
        .iter()
        .fold(evaluation.loss().is_finite(), |all, slope| all & slope.is_finite())
}
