//! The residual on fresh points as a stage goes on, which decides when it ends and what it keeps.

use serde::{Deserialize, Serialize};

use super::tuning::{FEWEST_RECENT_CHECKS, IMPROVEMENT, RECENT_PART, SLOWING_CHECKS};

use crate::device::Machine;
use crate::geometry::Points;
use crate::graph::Goal;

#[derive(Clone, Serialize, Deserialize)]
pub struct Validation {
    /// The validation points of each group, which stay the same through the stage.
    pub points: Vec<Points>,
    /// The least residual up to each check.
    least: Vec<f64>,
    /// The parameters that gave the least residual of all.
    pub best: Vec<f64>,
}

impl Validation {
    pub fn new(points: Vec<Points>, parameters: &[f64]) -> Self {
        Validation { points, least: Vec::new(), best: parameters.to_vec() }
    }

    /// Measures the residual, and keeps the parameters if it is the least so far. The machine must be at
    /// this validation's points.
    pub fn check(&mut self, fresh: &mut Machine, parameters: &[f64]) -> f64 {
        let residual = fresh.run(Goal::Values, parameters).loss().sqrt();
        let so_far = self.least.last().copied().unwrap_or(f64::INFINITY);
        if residual < so_far {
            self.best = parameters.to_vec();
        }
        self.least.push(residual.min(so_far));
        residual
    }

    pub fn is_above(&self, residual: f64) -> bool {
        self.least.last().is_some_and(|&least| least > residual)
    }

    /// An earlier sign of levelling off than `is_finished`, for decisions that do not end the stage.
    pub fn has_slowed(&self) -> bool {
        self.gained_little_over(SLOWING_CHECKS)
    }

    /// Whether the residual is down to `ample`, or has levelled off. There must have been a check.
    pub fn is_finished(&self, ample: f64) -> bool {
        let checks = self.least.len();
        let recent = (checks / RECENT_PART).max(FEWEST_RECENT_CHECKS);
        self.least[checks - 1] <= ample || self.gained_little_over(recent)
    }

    fn gained_little_over(&self, recent: usize) -> bool {
        let checks = self.least.len();
        checks > recent && self.least[checks - 1 - recent] < IMPROVEMENT * self.least[checks - 1]
    }
}
