//! The attempts of one run: what to try after each, and which to keep.

use super::attempt::{Aim, Attempt, Context};
use super::verdict::{POOR_RESIDUAL, Verdict};
use super::{Diverged, Stop};
use crate::plan::{Effort, MOST_DENSE_PARAMETERS, Plan};
use crate::problem::{Kind, Problem};

/// Without a time limit: the residual at which a stage stops, and below which no other attempt follows.
const AMPLE: f64 = 1e-8;
const SUFFICIENT: f64 = 3e-7;
/// With a time limit, training goes on while it improves, down to rounding.
const ROUNDING: f64 = 1e-13;
/// Spans into which marching divides the time range.
const MARCH_SPANS: usize = 8;
/// A field's range may be this many times off its estimate before the scales are redone.
const SCALE_TOLERANCE: f64 = 50.0;

pub struct Candidate {
    pub plan: Plan,
    pub parameters: Vec<f64>,
    pub verdict: Verdict,
    pub stop: Stop,
    effort: Effort,
}

/// How an attempt begins.
enum Start {
    Fresh,
    /// From the first time onwards, so that late times cannot settle on a solution of their own.
    Marching,
    /// From the parameters of a narrower network, on the last stage alone.
    Widened(Vec<f64>),
}

pub fn solve(
    problem: &Problem,
    first: &Plan,
    context: &mut Context,
) -> Result<Candidate, Diverged> {
    let sufficient = if context.budget.has_time_limit() { ROUNDING } else { SUFFICIENT };
    let (mut plan, mut effort, mut start) = (first.clone(), Effort::default(), Start::Fresh);
    if crate::tune("march", 0.0) > 0.0 {
        start = Start::Marching;
    }
    let mut best: Option<Candidate> = None;
    let (mut restarts, mut idle_widenings) = (0, 0);
    for retry in 0.. {
        let was_widened = matches!(start, Start::Widened(_));
        let stop = match attempt(problem, &plan, start, context) {
            Ok((parameters, stop)) => {
                let verdict = Verdict::measure(problem, &plan, &parameters, &mut context.random);
                let least = best.as_ref().map_or(f64::INFINITY, |best| best.verdict.residual);
                idle_widenings = if was_widened && verdict.residual > 0.7 * least {
                    idle_widenings + 1
                } else {
                    0
                };
                if verdict.residual < least || best.is_none() {
                    best =
                        Some(Candidate { plan, parameters, verdict, stop, effort: effort.clone() });
                }
                stop
            }
            Err(cause) if best.is_none() && retry >= first.retries.min(2) => return Err(cause),
            Err(cause) => {
                context.observer.note(&cause.to_string());
                Stop::Stalled
            }
        };
        let residual = best.as_ref().map_or(f64::INFINITY, |best| best.verdict.residual);
        let is_poor = residual > POOR_RESIDUAL;
        let is_spent = !matches!(stop, Stop::Converged | Stop::Stalled | Stop::Steps);
        let is_done = is_spent
            || retry == first.retries
            || residual <= sufficient
            || (idle_widenings == 2 && !is_poor);

        // Widening keeps what was learnt, but cannot leave a wrong basin.
        let widens = best
            .as_ref()
            .filter(|best| !is_misscaled(best) || !is_poor)
            .filter(|_| residual < crate::tune("basin", 1e-2) && !(is_poor && idle_widenings > 0));
        effort = match widens {
            Some(best) => {
                Effort { growth: effort.growth.max(best.effort.growth) + 1, ..best.effort.clone() }
            }
            None => {
                restarts += 1;
                let measured = best
                    .as_ref()
                    .filter(|best| is_misscaled(best))
                    .map(|best| best.verdict.ranges.clone());
                Effort { growth: restarts / 2, other_activation: restarts % 3 == 2, measured }
            }
        };
        let next = Plan::new(problem, &effort).ok().filter(|next| {
            !is_done
                && next.model.parameter_count()
                    <= MOST_DENSE_PARAMETERS.max(first.model.parameter_count() * 2)
        });
        let Some(next) = next else {
            let stop = if stop == Stop::Converged && is_poor { Stop::Stalled } else { stop };
            return best.map(|best| Candidate { stop, ..best }).ok_or(Diverged::default());
        };
        start = match widens {
            Some(best) => Start::Widened(next.widened_parameters(
                &best.plan.model,
                &best.parameters,
                &mut context.random,
            )),
            None if is_initial_value_problem(problem) => Start::Marching,
            None => Start::Fresh,
        };
        let how = match start {
            Start::Fresh => "starting again",
            Start::Marching => "starting again from the first time onwards",
            Start::Widened(_) => "widening the network",
        };
        context.observer.note(&format!(
            "the residual levelled off at {residual:.1e}; {how}, with {} parameters",
            next.model.parameter_count()
        ));
        plan = next;
    }
    unreachable!()
}

fn attempt(
    problem: &Problem,
    plan: &Plan,
    start: Start,
    context: &mut Context,
) -> Result<(Vec<f64>, Stop), Diverged> {
    let residual = if context.budget.has_time_limit() { ROUNDING } else { AMPLE };
    let aim = Aim { residual, improvement: crate::tune("improve", 1.5), until: 1.0 };
    let last_stage = &plan.stages[plan.stages.len() - 1..];
    let (mut stages, mut spans) = (&plan.stages[..], 1);
    let mut parameters = plan.initial_parameters(&mut context.random);
    match start {
        Start::Fresh => {}
        Start::Marching => spans = crate::tune("spans", MARCH_SPANS as f64) as usize,
        Start::Widened(widened) => (parameters, stages) = (widened, last_stage),
    }
    let mut stop = Stop::Steps;
    for span in 1..=spans {
        let mut domain = problem.domain.clone();
        if let Some(time) =
            domain.time().map(|time| &mut domain.variables[time]).filter(|_| span < spans)
        {
            time.high = time.low + time.length() * span as f64 / spans as f64;
        }
        let partial = Aim { residual: crate::tune("partial", 3e-4), improvement: 2.0, ..aim };
        let mut attempt = Attempt::new(plan, domain, parameters, context);
        stop = attempt.run(stages, if span < spans { partial } else { aim }, context)?;
        (parameters, stages) = (attempt.parameters, last_stage);
    }
    Ok((parameters, stop))
}

fn is_misscaled(candidate: &Candidate) -> bool {
    let mut pairs = candidate.verdict.ranges.iter().zip(&candidate.plan.scales.fields);
    pairs.any(|(found, expected)| found.size > SCALE_TOLERANCE * expected.size)
}

/// Whether the solution up to any time is settled by conditions up to that time.
fn is_initial_value_problem(problem: &Problem) -> bool {
    let Some(time) = problem.domain.time() else { return false };
    let first = problem.domain.variables[time].low;
    let is_causal = |site: &crate::symbolic::Site| site.value_of(time).is_none_or(|at| at == first);
    let causal = problem.conditions.iter().all(|condition| {
        let references = problem.pool.field_refs(&[condition.residual]);
        condition.place.filter.is_none_or(|filter| !problem.pool.depends_on(filter, time))
            && condition.place.patches.iter().all(|patch| is_causal(&patch.site))
            && references.iter().all(|(_, reference)| is_causal(&reference.site))
    });
    causal && problem.conditions.iter().any(|condition| condition.kind == Kind::Initial)
}
