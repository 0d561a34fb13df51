//! The attempts at one problem: what to try after each, and which to keep.

use super::candidate::Candidate;
use crate::plan::{Effort, MOST_DENSE_PARAMETERS, Plan};
use crate::problem::Problem;
use crate::train::{Aim, Context, Diverged};

/// Below this residual an attempt is taken to be in the right basin, and short only of capacity.
const RIGHT_BASIN: f64 = 1e-2;
/// Widenings in a row that may fail to help before there are no more.
const IDLE_WIDENINGS: usize = 2;
/// Attempts that may diverge before the run does.
const MOST_DIVERGENCES: usize = 3;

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
    let (mut restarts, mut idle) = (0, 0);
    for _ in 0..best.plan.retries {
        let is_exhausted = idle >= IDLE_WIDENINGS && !best.is_poor();
        if best.residual() <= sufficient
            || !context.may_go_on(best.fitted.stop, aim)
            || is_exhausted
        {
            break;
        }
        // Widening keeps what was learnt, but cannot leave a wrong basin or mend wrong scales.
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
            Effort { growth: restarts / 3, variant: restarts, measured, ..Effort::default() }
        };
        let mut problem = best.problem.clone();
        if effort.measured.is_some()
            && !widens
            && restarts % 2 == 1
            && best.measurement.unknowns.iter().all(|found| found.is_finite())
        {
            problem.set_guesses(&best.measurement.unknowns);
        }
        let largest = MOST_DENSE_PARAMETERS.max(2 * best.fitted.parameters.len());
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
                idle = if next.residual() < 0.7 * best.residual() {
                    0
                } else {
                    idle + usize::from(widens)
                };
                if next.residual() < best.residual() {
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
