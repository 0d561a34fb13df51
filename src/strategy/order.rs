//! The order in which a run tries things: one attempt with the whole network, then cells or windows of
//! time, then more attempts.

use std::sync::Arc;

use super::candidate::Candidate;
use super::cells::{SolvedWithCells, solve_with_cells};
use super::march::march;
use super::retries::{first_candidate, refine};
use super::tuning::{
    AMPLE_RESIDUAL, GOOD_ERROR, HANDOVER, HANDOVER_IN_THREE_VARIABLES, HANDOVER_OF_A_FIT, PATIENCE,
    ROUNDING_RESIDUAL, SUFFICIENT_RESIDUAL, TRAINING_SHARE, USELESS_ERROR,
};
use crate::assess::{POOR_RESIDUAL, Verdict};
use crate::cells;
use crate::model::Model;
use crate::model::cells::MOST_AXES;
use crate::plan::{self, Plan};
use crate::problem::Problem;
use crate::problem::settings::Approach;
use crate::train::{Aim, Context, Deadline, Diverged, Stop};

pub struct Answer {
    /// The whole network's last attempt in each window of time. There is none if it was never tried.
    pub networks: Vec<Candidate>,
    /// The solution, if it is not that of the networks.
    pub cells: Option<Arc<dyn Model>>,
    pub verdict: Verdict,
    pub stop: Stop,
}

impl Answer {
    fn of_cells(
        SolvedWithCells { model, verdict, stop, .. }: SolvedWithCells,
        networks: Vec<Candidate>,
    ) -> Self {
        Answer { networks, cells: Some(model), verdict, stop }
    }

    /// How wrong the networks' fields may be, up to 1. A poor residual could hide any error.
    fn doubt(&self) -> f64 {
        let uncertainties = self.verdict.uncertainties.iter().map(|&(_, uncertainty)| uncertainty);
        match self.networks.iter().any(Candidate::is_poor) {
            true => 1.0,
            false => uncertainties.fold(self.verdict.residual, f64::max).min(1.0),
        }
    }

    fn of_networks(windows: Vec<Candidate>, sufficient: f64, context: &mut Context) -> Self {
        let measured: Vec<_> = windows.iter().map(|window| &window.measurement).collect();
        let verdict = Verdict::new(&measured, &mut context.random);
        Answer { stop: overall_stop(&windows, sufficient), networks: windows, cells: None, verdict }
    }
}

pub fn try_in_order(
    problem: &Problem,
    plan: &Plan,
    context: &mut Context,
) -> Result<Answer, Diverged> {
    let (residual, sufficient, until) = if context.budget.has_time_limit() {
        (ROUNDING_RESIDUAL, ROUNDING_RESIDUAL, TRAINING_SHARE)
    } else {
        (AMPLE_RESIDUAL, SUFFICIENT_RESIDUAL, 1.0)
    };
    let aim = Aim { residual, until, deadline: None };
    let matching =
        context.state.start.as_ref().and_then(|start| start.matching_plan(problem, plan));
    let first = matching.as_ref().unwrap_or(plan);
    match cells::approach(problem) {
        Approach::Auto => network_then_cells(problem, first, aim, sufficient, context),
        Approach::Network => network_alone(problem, first, aim, sufficient, context),
        Approach::Cells => match solve_with_cells(problem, plan, None, context) {
            Some(solved) => Ok(Answer::of_cells(solved, Vec::new())),
            None => {
                context.note(
                    "the region is too thin or intricate for cells, so the whole network solves it",
                );
                network_alone(problem, first, aim, sufficient, context)
            }
        },
    }
}

fn network_alone(
    problem: &Problem,
    plan: &Plan,
    aim: Aim,
    sufficient: f64,
    context: &mut Context,
) -> Result<Answer, Diverged> {
    let may_march = plan.retries > 0 && plan::is_initial_value_problem(problem);
    let deadline = may_march.then_some(Deadline { until: PATIENCE, residual: POOR_RESIDUAL });
    let whole = first_candidate(problem, plan, Aim { deadline, ..aim }, context)?;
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
    Ok(Answer::of_networks(windows, sufficient, context))
}

fn network_then_cells(
    problem: &Problem,
    plan: &Plan,
    aim: Aim,
    sufficient: f64,
    context: &mut Context,
) -> Result<Answer, Diverged> {
    // Cells are costly in three variables, and do not weigh data by their noise. There they are a last resort.
    let is_last_resort = problem.has_data() || problem.domain.dimension() == MOST_AXES;
    let deadline = match is_last_resort {
        true if problem.has_data() => HANDOVER_OF_A_FIT,
        true => HANDOVER_IN_THREE_VARIABLES,
        false => HANDOVER,
    };
    let whole =
        match first_candidate(problem, plan, Aim { deadline: Some(deadline), ..aim }, context) {
            Ok(whole) => whole,
            Err(cause) => {
                context.note(&format!("{cause}; going on with cells"));
                let solved = solve_with_cells(problem, plan, None, context)
                    .filter(|solved| solved.error.is_finite());
                return solved.map(|solved| Answer::of_cells(solved, Vec::new())).ok_or(cause);
            }
        };
    // Judging draws random numbers. Unless this attempt is the last, later ones should not depend on that.
    let unjudged = context.random.clone();
    let mut answer = Answer::of_networks(vec![whole], sufficient, context);
    let (whole, doubt) = (&answer.networks[0], answer.doubt());
    let is_done =
        whole.residual() <= sufficient && !whole.outgrew_its_scales() && doubt < GOOD_ERROR;
    if is_done || context.is_halted() {
        return Ok(answer);
    }
    context.random = unjudged;
    let mut with_cells = None;
    if !is_last_resort
        || whole.measurement.is_unsolved()
        || doubt > USELESS_ERROR && !problem.has_data()
    {
        context.note(&format!(
            "the whole network has a residual of {:.1e}; going on with cells",
            whole.residual()
        ));
        with_cells = solve_with_cells(problem, plan, Some(whole), context);
    }
    if let Some(solved) = with_cells.take_if(|solved| solved.error < USELESS_ERROR.min(doubt)) {
        return Ok(Answer::of_cells(solved, answer.networks));
    } else if with_cells.is_some() {
        context.note("the cells fell short; going back to the whole network");
    }
    let best = refine(answer.networks.remove(0), sufficient, aim, context);
    let answer = Answer::of_networks(vec![best], sufficient, context);
    Ok(match with_cells.filter(|solved| solved.error < answer.doubt()) {
        Some(solved) => Answer::of_cells(solved, answer.networks),
        None => answer,
    })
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
    cut_short.unwrap_or(if windows.iter().any(|window| window.measurement.is_unsolved()) {
        Stop::Stalled
    } else {
        Stop::Converged
    })
}
