//! The order in which a run tries things: one attempt, then windows of time, then more attempts.

use super::attempt::{Aim, Context};
use super::march::march;
use super::refine::{Candidate, first_candidate, refine};
use super::verdict::Verdict;
use super::{Diverged, Stop};
use crate::plan::{self, Plan};
use crate::problem::Problem;

/// Without a time limit: the residual at which a stage stops, and below which no attempt follows.
const AMPLE: f64 = 1e-8;
const SUFFICIENT: f64 = 3e-7;
/// With a time limit, training goes on while it improves, down to rounding.
const ROUNDING: f64 = 1e-13;
/// The share of the budget after which a poor attempt gives way to windows of time.
const PATIENCE: f64 = 0.2;

/// One candidate for each window of time, with the verdict on them all.
pub fn solve(
    problem: &Problem,
    plan: &Plan,
    context: &mut Context,
) -> Result<(Vec<Candidate>, Verdict, Stop), Diverged> {
    let (residual, sufficient) =
        if context.budget.has_time_limit() { (ROUNDING, ROUNDING) } else { (AMPLE, SUFFICIENT) };
    let aim = Aim { residual, until: 1.0, until_if_poor: 1.0 };
    let may_march = plan.retries > 0 && plan::is_initial_value_problem(problem);
    let until_if_poor = if may_march { PATIENCE } else { aim.until };
    let whole = first_candidate(problem, plan, Aim { until_if_poor, ..aim }, context)?;

    let mut windows = None;
    if may_march && !whole.stop.is_final() && (whole.is_poor() || whole.outgrew_its_scales()) {
        context.observer.note(&format!(
            "the residual levelled off at {:.1e}; solving in windows of time",
            whole.residual()
        ));
        windows = march(problem, aim, context);
    }
    let windows = windows.unwrap_or_else(|| vec![refine(whole, sufficient, aim, context)]);
    let verdict = Verdict::new(&windows, &mut context.random);
    let cut_short = windows.iter().map(|window| window.stop).find(|&stop| stop != Stop::Converged);
    let stop = cut_short.unwrap_or(if windows.iter().any(Candidate::is_poor) {
        Stop::Stalled
    } else {
        Stop::Converged
    });
    Ok((windows, verdict, stop))
}
