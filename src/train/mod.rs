//! Plan → trained parameters: the loop, the optimizers, the self-adaptive weights and the verdict.

mod attempt;
mod bench;
mod budget;
pub mod cluster;
mod collocation;
mod descent;
mod inspection;
mod journal;
mod kernel;
mod march;
mod measurement;
mod misfit;
mod optimizer;
mod process;
mod progress;
mod record;
mod refine;
mod resident;
mod sensitivity;
mod stage;
mod start;
mod strategy;
#[cfg(test)]
mod tests;
mod trace;
mod verdict;
mod weights;
mod window;

use std::time::Duration;

pub use self::bench::time_adam_step;
use self::journal::Context;
pub use self::journal::Journal;
pub use self::kernel::Kernel;
use self::refine::Candidate;
pub use self::start::Start;
pub use self::window::{FittedTerm, Loss, Window};

pub use self::measurement::{TermResidual, size_of_error};
pub use self::progress::{Diverged, Observer, Progress, Stop};
pub use self::trace::{
    Block, Moment, Spectrum, TIME_BANDS, TermMoment, TermTrace, Trace, Weighted,
};
pub use self::verdict::Verdict;
use crate::device::Backend;
use crate::plan::Plan;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub backend: Backend,
    pub ranks: Option<cluster::Ranks>,
}

pub struct Trained {
    pub windows: Vec<Window>,
    pub report: Report,
    pub trace: Trace,
}

pub struct Report {
    pub verdict: Verdict,
    pub stop: Stop,
    pub seconds: f64,
    /// Over all stages and attempts.
    pub steps: usize,
    pub parameters: usize,
    pub windows: usize,
    pub rollbacks: Vec<String>,
}

/// Trains on the current thread pool, starting from `plan` and going on from the journal, which it extends.
pub fn train(
    problem: &Problem,
    plan: &Plan,
    options: &Options,
    journal: &mut Journal,
    observer: &mut dyn Observer,
) -> Result<Trained, Diverged> {
    let context = &mut Context::new(options, std::mem::take(journal), observer);
    plan.notes()
        .iter()
        .chain(&options.backend.notes(&plan.stages))
        .for_each(|note| context.note(note));
    let solved = strategy::solve(problem, plan, context);
    *journal = std::mem::take(&mut context.journal);
    let (candidates, verdict, stop) = solved?;
    let trace = trace(&candidates, journal);
    let first = &candidates[0].fitted;
    if let Some(step) = plan.ntk.iter().flat_map(|ntk| &ntk.at).find(|&&step| step > first.steps) {
        context.note(&format!(
            "`ntk` asks for step {step}, but training ended at step {}",
            first.steps
        ));
    }
    let windows: Vec<Window> = candidates.into_iter().map(window).collect();
    let report = Report {
        verdict,
        stop: if context.is_halted() { Stop::Interrupted } else { stop },
        seconds: context.budget.seconds(),
        steps: context.steps,
        parameters: windows.iter().map(|window| window.parameters.len()).sum(),
        windows: windows.len(),
        rollbacks: journal.rollbacks.clone(),
    };
    Ok(Trained { windows, report, trace })
}

fn trace(candidates: &[Candidate], journal: &Journal) -> Trace {
    let mut terms: Vec<TermTrace> = Vec::new();
    for term in candidates.iter().flat_map(|candidate| &candidate.fitted.terms) {
        match terms.iter_mut().find(|same| same.name == term.name) {
            Some(same) => same.append(term),
            None => terms.push(term.clone()),
        }
    }
    let first = &candidates[0].fitted;
    Trace {
        history: journal.history.clone(),
        terms,
        spectra: first.spectra.clone(),
        blocks: first.blocks.clone(),
    }
}

fn window(Candidate { problem, mut plan, fitted, .. }: Candidate) -> Window {
    let terms =
        plan.terms().zip(fitted.terms).map(|(term, trace)| FittedTerm::new(term, trace.last));
    let loss = Loss { steps: fitted.steps, terms: terms.collect() };
    plan.model.fields.truncate(problem.stated_fields().len());
    plan.model.field_names.truncate(problem.stated_fields().len());
    Window { model: plan.model, parameters: fitted.parameters, loss }
}
