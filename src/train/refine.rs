//! The attempts at one problem: what to try after each, and which to keep.

use super::Diverged;
use super::attempt::Fitted;
use super::journal::Context;
use super::measurement::{Measurement, POOR_RESIDUAL};
use super::stage::Aim;
use crate::plan::{Effort, MOST_DENSE_PARAMETERS, Plan};
use crate::problem::{Problem, Unknown};

/// Below this residual an attempt is taken to be in the right basin, and short only of capacity.
const RIGHT_BASIN: f64 = 1e-2;
/// Widenings in a row that may fail to help before there are no more.
const IDLE_WIDENINGS: usize = 2;
/// A field's range may be this many times its estimate before the scales are redone.
const SCALE_TOLERANCE: f64 = 30.0;
/// Attempts that may diverge before the run does.
const MOST_DIVERGENCES: usize = 3;

/// A trained model, with all that it was made from.
pub struct Candidate {
    pub problem: Problem,
    pub plan: Plan,
    pub fitted: Fitted,
    pub measurement: Measurement,
}

impl Candidate {
    /// Trains a plan through its stages; or, given the parameters of a narrower model, through the last.
    pub fn train(
        problem: &Problem,
        plan: Plan,
        narrower: Option<&Candidate>,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Self, Diverged> {
        // The min-max stage is for finding a basin, which an earlier solution has found already.
        let starts_earlier = context.attempts == 0 && context.journal.start.is_some();
        let skips_adam = plan.effort.skips_adam()
            || (starts_earlier && problem.settings.train.stages.is_empty());
        let first = if skips_adam || narrower.is_some() { plan.stages.len() - 1 } else { 0 };
        let begin = |Context { journal, random, .. }: &mut Context| match (narrower, &journal.start)
        {
            (Some(Candidate { plan: narrow, fitted, .. }), _) => {
                let parameters = plan.widened_parameters(&narrow.model, &fitted.parameters, random);
                Fitted { parameters, ..fitted.clone() }
            }
            (None, Some(start)) if starts_earlier => {
                Fitted::untrained(start.parameters(&plan, random))
            }
            (None, _) => Fitted::untrained(plan.initial_parameters(random)),
        };
        let fitted = context.attempt(&plan, &plan.stages[first..], aim, begin)?;
        let measurement = Measurement::new(problem, &plan, &fitted.parameters, &mut context.random);
        Ok(Candidate { problem: problem.clone(), plan, fitted, measurement })
    }

    pub fn residual(&self) -> f64 {
        self.measurement.residual
    }

    pub fn is_poor(&self) -> bool {
        self.residual() > POOR_RESIDUAL
    }

    pub fn outgrew_its_scales(&self) -> bool {
        let mut pairs = self.measurement.ranges.iter().zip(&self.plan.scales.fields);
        let has_moved = |(unknown, found): (&Unknown, &f64)| {
            unknown.guess != 0.0 && (found / unknown.guess).abs().ln().abs() > SCALE_TOLERANCE.ln()
        };
        pairs.any(|(found, expected)| found.size > SCALE_TOLERANCE * expected.size)
            || self.problem.unknowns.iter().zip(&self.measurement.unknowns).any(has_moved)
    }
}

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
            .filter(|plan| plan.model.parameter_count() <= largest)
        else {
            break;
        };
        context.note(&format!(
            "the residual levelled off at {:.1e}; {} with {} parameters",
            best.residual(),
            if widens { "going on" } else { "starting again" },
            plan.model.parameter_count()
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
