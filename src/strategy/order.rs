//! The order in which a run tries things: one attempt, then windows of time, then more attempts.

use super::candidate::Candidate;
use super::march::march;
use super::retries::{first_candidate, refine};
use super::tuning::{
    AMPLE_RESIDUAL, PATIENCE, ROUNDING_RESIDUAL, SUFFICIENT_RESIDUAL, TRAINING_SHARE,
};
use crate::assess::Verdict;
use crate::plan::{self, Plan};
use crate::problem::Problem;
use crate::train::{Aim, Context, Diverged, Stop};

/// One candidate for each window of time, with the verdict on them all.
pub fn try_in_order(
    problem: &Problem,
    plan: &Plan,
    context: &mut Context,
) -> Result<(Vec<Candidate>, Verdict, Stop), Diverged> {
    let (residual, sufficient, until) = if context.budget.has_time_limit() {
        (ROUNDING_RESIDUAL, ROUNDING_RESIDUAL, TRAINING_SHARE)
    } else {
        (AMPLE_RESIDUAL, SUFFICIENT_RESIDUAL, 1.0)
    };
    let aim = Aim { residual, until, until_if_poor: None };
    let may_march = plan.retries > 0 && plan::is_initial_value_problem(problem);
    let until_if_poor = may_march.then_some(PATIENCE);
    let matching =
        context.state.start.as_ref().and_then(|start| start.matching_plan(problem, plan));
    let whole = first_candidate(
        problem,
        matching.as_ref().unwrap_or(plan),
        Aim { until_if_poor, ..aim },
        context,
    )?;

    let mut windows = None;
    let may_march = may_march && context.may_go_on(whole.fitted.stop, aim);
    let mut is_doubtful = || {
        whole.outgrew_its_scales()
            || !Verdict::new(&[&whole.measurement], &mut context.random).warnings.is_empty()
    };
    if may_march && (whole.is_poor() || is_doubtful()) {
        context.note(&format!(
            "the residual levelled off at {:.1e}; solving in windows of time",
            whole.residual()
        ));
        windows = march(problem, aim, context);
    }
    let windows = windows.unwrap_or_else(|| vec![refine(whole, sufficient, aim, context)]);
    let measured: Vec<_> = windows.iter().map(|window| &window.measurement).collect();
    let verdict = Verdict::new(&measured, &mut context.random);
    let stop = overall_stop(&windows, sufficient);
    Ok((windows, verdict, stop))
}

/// Why the run ended: the first reason that kept a window from converging. Running out of the default
/// budget, or a failed step, does not count against a window whose residual is good enough anyway.
fn overall_stop(windows: &[Candidate], sufficient: f64) -> Stop {
    let short = windows.iter().filter(|window| match window.fitted.stop {
        Stop::Budget => window.residual() > sufficient,
        Stop::NotFinite => window.is_poor(),
        _ => true,
    });
    let cut_short = short.map(|window| window.fitted.stop).find(|&stop| stop != Stop::Converged);
    cut_short.unwrap_or(if windows.iter().any(Candidate::is_poor) {
        Stop::Stalled
    } else {
        Stop::Converged
    })
}
