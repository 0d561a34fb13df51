//! How long training may go on.
//!
//! Without a time limit the measure is arithmetic rather than the clock, so that a seed gives the
//! same result on a busy machine as on an idle one.

use std::time::{Duration, Instant};

use super::Stop;
use crate::plan::Stage;
use crate::problem::settings::{Method, Precision};

/// Double-precision operations for a run without a time limit: about a minute on two cores.
const DEFAULT_WORK: f64 = 3.5e12;

#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    limit: Option<Duration>,
    work: f64,
}

impl Budget {
    pub fn new(limit: Option<Duration>) -> Self {
        Budget { start: Instant::now(), limit, work: 0.0 }
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    pub fn has_time_limit(&self) -> bool {
        self.limit.is_some()
    }

    pub fn spend(&mut self, work: f64) {
        self.work += work;
    }

    /// The fraction that is gone.
    pub fn used(&self) -> f64 {
        self.limit.map_or(self.work / (DEFAULT_WORK * crate::tune("work", 1.0)), |limit| {
            self.seconds() / limit.as_secs_f64()
        })
    }

    /// The reason to give for stopping when it has run out.
    pub fn exhausted(&self) -> Stop {
        if self.limit.is_some() { Stop::TimeLimit } else { Stop::Budget }
    }
}

/// The work of one step, given that of one gradient.
pub fn step_work(stage: &Stage, gradient_flops: usize, residuals: usize, parameters: usize) -> f64 {
    let (rows, columns) = (residuals as f64, parameters as f64);
    // The activations cost about as much again as the products that are counted.
    let gradient =
        gradient_flops as f64 * if stage.precision == Precision::F64 { 2.0 } else { 1.0 };
    match stage.method {
        Method::Adam { .. } => gradient,
        Method::Lbfgs { history } => 1.2 * gradient + 40.0 * history as f64 * columns,
        Method::Broyden => 1.2 * gradient + 10.0 * columns * columns,
        Method::Levenberg => 3.0 * gradient + (rows + columns) * columns * (columns + 300.0),
    }
}
