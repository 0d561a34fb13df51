//! The attempts at one problem: what to try after each, and which to keep.

use super::candidate::Candidate;
use super::tuning::{
    BETTER_BASIN, HELPFUL_RATIO, LARGEST_GROWTH, MOST_DIVERGENCES, MOST_IDLE_WIDENINGS,
    RESTARTS_PER_WIDENING, RIGHT_BASIN,
};
use crate::plan::{Effort, MOST_DENSE_PARAMETERS, Plan};
use crate::problem::Problem;
use crate::train::{Aim, Context, Diverged};

/// The first attempt that does not diverge.
pub fn first_candidate(
    problem: &Problem,
    plan: &Plan,
    aim: Aim,
    context: &mut Context,
) -> Result<Candidate, Diverged> {
    for _ in 0..plan.retries.min(MOST_DIVERGENCES - 1) {
        match Candidate::train(problem, plan.clone(), None, aim, context) {
            Err(cause) => context.note(&format!("{cause}; starting again")),
            trained => return trained,
        }
    }
    Candidate::train(problem, plan.clone(), None, aim, context)
}

/// Makes further attempts until the residual is `sufficient`, they stop helping, or the budget is spent.
pub fn refine(mut best: Candidate, sufficient: f64, aim: Aim, context: &mut Context) -> Candidate {
    // `idle` counts the widenings since an attempt last helped.
    let (mut restarts, mut idle) = (0, 0);
    for _ in 0..best.plan.retries {
        let is_exhausted = idle >= MOST_IDLE_WIDENINGS && !best.is_poor();
        if best.residual() <= sufficient
            || !context.may_go_on(best.fitted.stop, aim)
            || is_exhausted
        {
            break;
        }
        // Widening keeps what was learnt, but cannot leave a wrong local minimum or mend wrong scales.
        let widens = !best.is_poor()
            || (best.residual() < RIGHT_BASIN && idle == 0 && !best.outgrew_its_scales());
        let effort = if widens {
            Effort { growth: best.plan.effort.growth + idle + 1, ..best.plan.effort.clone() }
        } else {
            restarts += 1;
            let measured = best
                .outgrew_its_scales()
                .then(|| best.measurement.ranges.clone())
                .or_else(|| best.plan.effort.measured.clone());
            Effort {
                growth: restarts / RESTARTS_PER_WIDENING,
                variant: restarts,
                measured,
                ..Effort::default()
            }
        };
        let mut problem = best.problem.clone();
        // The unknowns that were found may be better guesses or a trap, so every other restart takes them.
        if effort.measured.is_some()
            && !widens
            && restarts % 2 == 1
            && best.measurement.unknowns.iter().all(|found| found.is_finite())
        {
            problem.set_guesses(&best.measurement.unknowns);
        }
        let largest = MOST_DENSE_PARAMETERS.max(LARGEST_GROWTH * best.fitted.parameters.len());
        let Some(plan) = Plan::new(&problem, &effort)
            .ok()
            .filter(|plan| plan.ansatz.parameter_count() <= largest)
        else {
            break;
        };
        context.note(&format!(
            "the residual levelled off at {:.1e}; {} with {} parameters",
            best.residual(),
            if widens { "going on" } else { "starting again" },
            plan.ansatz.parameter_count()
        ));
        match Candidate::train(&problem, plan, widens.then_some(&best), aim, context) {
            Ok(next) => {
                idle = if next.residual() < HELPFUL_RATIO * best.residual() {
                    0
                } else {
                    idle + usize::from(widens)
                };
                // Equations that bend towards data which they fit only roughly have a somewhat smaller residual.
                let is_bent = next.measurement.is_unsolved() && !best.measurement.is_unsolved();
                if next.residual() < best.residual() * if is_bent { BETTER_BASIN } else { 1.0 } {
                    best = next;
                } else {
                    best.fitted.stop = next.fitted.stop;
                }
            }
            Err(cause) => context.note(&cause.to_string()),
        }
    }
    best
}
