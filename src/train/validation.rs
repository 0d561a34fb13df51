//! The residual on fresh points as a stage goes on, which decides when it ends and what it keeps.

use serde::{Deserialize, Serialize};

use crate::assess::POOR_RESIDUAL;
use crate::device::Machine;
use crate::geometry::Points;
use crate::graph::Goal;

/// A stage has levelled off when the last third of its checks, and at least so many, gained less than this factor.
const IMPROVEMENT: f64 = 1.5;
const FEWEST_CHECKS: usize = 5;

#[derive(Clone, Serialize, Deserialize)]
pub struct Validation {
    /// For each group.
    pub points: Vec<Points>,
    /// The least residual up to each check.
    least: Vec<f64>,
    /// The parameters that gave it.
    pub best: Vec<f64>,
}

impl Validation {
    pub fn new(points: Vec<Points>, parameters: &[f64]) -> Self {
        Validation { points, least: Vec::new(), best: parameters.to_vec() }
    }

    /// Gives the residual. The machine is at this validation's points.
    pub fn check(&mut self, fresh: &mut Machine, parameters: &[f64]) -> f64 {
        let residual = fresh.run(Goal::Values, parameters).loss().sqrt();
        let so_far = self.least.last().copied().unwrap_or(f64::INFINITY);
        if residual < so_far {
            self.best = parameters.to_vec();
        }
        self.least.push(residual.min(so_far));
        residual
    }

    pub fn is_poor(&self) -> bool {
        self.least.last().is_some_and(|&least| least > POOR_RESIDUAL)
    }

    /// A quicker sign than `is_finished`, for when going on would not be final anyway.
    pub fn has_slowed(&self) -> bool {
        matches!(self.least[..], [.., earlier, _, latest] if earlier < IMPROVEMENT * latest)
    }

    pub fn is_finished(&self, ample: f64) -> bool {
        let checks = self.least.len();
        let latest = self.least[checks - 1];
        let window = (checks / 3).max(FEWEST_CHECKS);
        latest <= ample
            || (checks > window && self.least[checks - 1 - window] < IMPROVEMENT * latest)
    }
}
