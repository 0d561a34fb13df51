//! Plan → trained parameters: the loop, the optimizers, the self-adaptive weights and the verdict.

mod attempt;
mod bench;
mod budget;
mod collocation;
mod optimizer;
mod progress;
mod strategy;
#[cfg(test)]
mod tests;
mod verdict;
mod weights;

use std::time::Duration;

use rand::SeedableRng;

use self::attempt::Context;
pub use self::bench::time_adam_step;
use self::budget::Budget;
pub use self::progress::{Diverged, Observer, Progress, Stop};
use self::strategy::Candidate;
pub use self::verdict::{TermResidual, Verdict};
use crate::device::Backend;
use crate::geometry::Random;
use crate::plan::{Model, Plan};
use crate::problem::Problem;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub backend: Backend,
}

pub struct Trained {
    pub model: Model,
    pub parameters: Vec<f64>,
    pub report: Report,
}

pub struct Report {
    pub verdict: Verdict,
    pub stop: Stop,
    pub seconds: f64,
    /// Over all stages and attempts.
    pub steps: usize,
    pub parameters: usize,
}

/// Trains on the current thread pool, starting from `plan`.
pub fn train(
    problem: &Problem,
    plan: &Plan,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Trained, Diverged> {
    plan.notes()
        .iter()
        .chain(&options.backend.notes(&plan.stages))
        .for_each(|note| observer.note(note));
    let (random, budget) = (Random::seed_from_u64(options.seed), Budget::new(options.time_limit));
    let context = &mut Context { backend: options.backend, observer, random, budget, steps: 0 };
    let Candidate { plan, parameters, mut verdict, stop, .. } =
        strategy::solve(problem, plan, context)?;
    verdict.conclude(problem, &plan, &parameters, &mut context.random);
    let report = Report {
        verdict,
        stop,
        seconds: context.budget.seconds(),
        steps: context.steps,
        parameters: parameters.len(),
    };
    Ok(Trained { model: plan.model, parameters, report })
}
