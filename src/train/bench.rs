//! Timing the min-max step.

use std::time::Instant;

use rand::SeedableRng;

use super::cluster::{Ranks, Team};
use super::descent::Descent;
use super::points::Collocation;
use super::tuning::{FEWEST_TIMED_STEPS, TIMING_SECONDS, WARM_UP_STEPS};
use crate::device::{Backend, Device};
use crate::geometry::Random;
use crate::optimize::OptimizerState;
use crate::plan::Plan;

pub struct Timing {
    /// The time of the median step.
    pub seconds: f64,
    pub flops: usize,
    pub steps: usize,
    pub device: Device,
}

/// Times whole steps: every term's loss and gradient, the descent, and the weights' ascent.
pub fn time_adam_step(plan: &Plan, backend: Backend, ranks: Option<Ranks>) -> Timing {
    let random = &mut Random::seed_from_u64(0);
    let device = backend.device(plan.adam.precision);
    let mut parameters = plan.initial_parameters(random);
    let mut collocation = Collocation::new(plan, device, random);
    let team = ranks.map(|ranks| Team::new(ranks, backend, plan, plan.adam.precision));
    let mut adam =
        Descent::new(OptimizerState::new(plan.adam.method, parameters.len()), &collocation, team);
    let mut timed_step = || {
        let start = Instant::now();
        adam.step(&mut collocation, &mut parameters);
        start.elapsed().as_secs_f64()
    };
    (0..WARM_UP_STEPS).for_each(|_| _ = timed_step());
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < FEWEST_TIMED_STEPS || start.elapsed().as_secs_f64() < TIMING_SECONDS {
        times.push(timed_step());
    }
    times.sort_by(f64::total_cmp);
    Timing {
        seconds: times[times.len() / 2],
        flops: collocation.machine.flops(),
        steps: times.len(),
        device,
    }
}
