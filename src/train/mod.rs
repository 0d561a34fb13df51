//! Plan → trained parameters: the loop, the optimizers, the self-adaptive weights and the verdict.

mod attempt;
mod bench;
mod budget;
mod collocation;
mod march;
mod measurement;
mod optimizer;
mod progress;
mod refine;
mod sensitivity;
mod strategy;
#[cfg(test)]
mod tests;
mod trace;
mod verdict;
mod weights;

use std::time::Duration;

use rand::SeedableRng;

use self::attempt::Context;
pub use self::bench::time_adam_step;
use self::budget::Budget;
pub use self::measurement::TermResidual;
pub use self::progress::{Diverged, Observer, Progress, Stop};
pub use self::trace::{Moment, Spectrum, TIME_BANDS, TermMoment, TermTrace, Trace, Weighted};
pub use self::verdict::Verdict;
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

/// The solution over one span of time, or over the whole domain.
#[derive(Clone, Debug)]
pub struct Window {
    pub model: Model,
    pub parameters: Vec<f64>,
}

impl Window {
    /// The end of the last variable's range.
    pub fn end(&self) -> f64 {
        self.model.domain.variables.last().map_or(f64::INFINITY, |variable| variable.high)
    }
}

pub struct Trained {
    pub windows: Vec<Window>,
    pub report: Report,
}

pub struct Report {
    pub verdict: Verdict,
    pub stop: Stop,
    pub seconds: f64,
    /// Over all stages and attempts.
    pub steps: usize,
    pub parameters: usize,
    pub windows: usize,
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
    let (candidates, verdict, stop) = strategy::solve(problem, plan, context)?;
    let windows: Vec<Window> = candidates
        .into_iter()
        .map(|found| Window { model: found.plan.model, parameters: found.parameters })
        .collect();
    let report = Report {
        verdict,
        stop: if context.observer.should_stop() { Stop::Interrupted } else { stop },
        seconds: context.budget.seconds(),
        steps: context.steps,
        parameters: windows.iter().map(|window| window.parameters.len()).sum(),
        windows: windows.len(),
    };
    Ok(Trained { windows, report })
}
