//! The order in which a run tries things: one attempt with the whole network, then cells or windows of
//! time, then more attempts.

use super::answer::Answer;
use super::candidate::Candidate;
use super::cells::{SolvedWithCells, solve_with_cells};
use super::march::march;
use super::retries::{first_candidate, refine};
use super::slabs::solve_with_slabs;
use super::tuning::{
    AMPLE_RESIDUAL, HANDOVER, HANDOVER_IN_THREE_VARIABLES, HANDOVER_OF_A_FIT, HANDOVER_OF_A_SERIES,
    HANDOVER_OF_AN_EVOLUTION, MOST_TIGHTENINGS, PATIENCE, RESIDUALS_BY_TOLERANCE,
    ROUNDING_RESIDUAL, SUFFICIENT_RESIDUAL, TRAINING_SHARE, USELESS_ERROR, WORSE_MISFIT,
};
use crate::assess::{GOOD_ERROR, POOR_RESIDUAL, TermResidual, Verdict};
use crate::cells;
use crate::model::cells::MOST_AXES;
use crate::plan::{self, Plan};
use crate::problem::Problem;
use crate::problem::settings::Approach;
use crate::train::{Aim, Context, Deadline, Diverged, Stop};

/// The residuals to aim at and to be content with, if that should bring the error down to a tolerance.
fn residuals_for(tolerance: f64) -> [f64; 2] {
    RESIDUALS_BY_TOLERANCE.map(|share| (share * tolerance).clamp(ROUNDING_RESIDUAL, POOR_RESIDUAL))
}

pub fn try_in_order(
    problem: &Problem,
    plan: &Plan,
    context: &mut Context,
) -> Result<Answer, Diverged> {
    let [residual, sufficient] = match problem.settings.train.tolerance {
        Some(tolerance) => residuals_for(tolerance),
        None if context.budget.has_time_limit() => [ROUNDING_RESIDUAL; 2],
        None => [AMPLE_RESIDUAL, SUFFICIENT_RESIDUAL],
    };
    let until = if context.budget.has_time_limit() { TRAINING_SHARE } else { 1.0 };
    let aim = Aim { residual, until, deadline: None };
    let matching =
        context.state.start.as_ref().and_then(|start| start.matching_plan(problem, plan));
    let first = matching.as_ref().unwrap_or(plan);
    match cells::approach(problem) {
        Approach::Auto => network_then_cells(problem, first, aim, sufficient, context),
        Approach::Network => {
            if let (Some(Approach::Cells), Some(cause)) =
                (problem.settings.train.approach, cells::beyond_cells(problem))
            {
                context.note(&format!("{cause}; so the whole network solves it"));
            }
            network_alone(problem, first, aim, sufficient, context)
        }
        Approach::Cells => match with_cells(problem, plan, None, context) {
            Some(solved) => Ok(Answer::of_cells(solved, Vec::new())),
            None => {
                context.note("the cells found no way to begin, so the whole network solves it");
                network_alone(problem, first, aim, sufficient, context)
            }
        },
    }
}

/// In slabs of time if the problem allows.
fn with_cells(
    problem: &Problem,
    plan: &Plan,
    network: Option<&Candidate>,
    context: &mut Context,
) -> Option<SolvedWithCells> {
    match cells::evolution(problem) {
        Ok(evolution) => solve_with_slabs(problem, evolution, plan, context),
        Err(_) => solve_with_cells(problem, plan, network, context),
    }
}

fn may_march(problem: &Problem, plan: &Plan) -> bool {
    plan.retries > 0 && plan::is_initial_value_problem(problem)
}

fn network_alone(
    problem: &Problem,
    plan: &Plan,
    aim: Aim,
    sufficient: f64,
    context: &mut Context,
) -> Result<Answer, Diverged> {
    let deadline =
        may_march(problem, plan).then_some(Deadline { until: PATIENCE, residual: POOR_RESIDUAL });
    let whole = first_candidate(problem, plan, Aim { deadline, ..aim }, context)?;
    Ok(more_networks(problem, whole, aim, sufficient, context))
}

/// What follows the first attempt: windows of time if it is in doubt, and otherwise further attempts.
fn more_networks(
    problem: &Problem,
    whole: Candidate,
    aim: Aim,
    sufficient: f64,
    context: &mut Context,
) -> Answer {
    let mut windows = Vec::new();
    let may_march = may_march(problem, &whole.plan) && context.may_go_on(whole.fitted.stop, aim);
    let mut is_doubtful = || {
        whole.outgrew_its_scales()
            || Verdict::new(&[&whole.measurement], &mut context.random).is_loose()
    };
    if may_march && (whole.is_poor() || is_doubtful()) {
        context.note(&format!(
            "the residual levelled off at {:.1e}; solving in windows of time",
            whole.residual()
        ));
        windows = march(problem, aim, context);
    }
    let end = |problem: &Problem| problem.domain.variables.last().map(|time| time.high);
    if windows.last().is_some_and(|last| end(&last.problem) == end(problem)) {
        return Answer::of_networks(windows, sufficient, context);
    }
    let whole = refined(whole, aim, sufficient, context);
    let Some(last) = windows.last().filter(|_| whole.doubt() > USELESS_ERROR) else { return whole };
    let mut solved = problem.domain.clone();
    solved
        .variables
        .last_mut()
        .into_iter()
        .zip(end(&last.problem))
        .for_each(|(time, end)| time.high = end);
    let mut answer = Answer::of_networks(windows, sufficient, context);
    let (stop, cause) = match context.may_go_on(context.budget.exhausted(), aim) {
        _ if context.is_halted() => (Stop::Interrupted, "the run was interrupted"),
        true => (Stop::Stalled, "no window from there could be solved"),
        false => {
            (context.budget.exhausted(), "the time ran out; a longer `--time-limit` may go further")
        }
    };
    answer.verdict.fall_short(&solved, cause);
    Answer { stop, ..answer }
}

/// Further attempts until the residual is `sufficient`, and then for as long as the error is above a stated tolerance.
fn refined(whole: Candidate, mut aim: Aim, mut sufficient: f64, context: &mut Context) -> Answer {
    let tolerance = whole.problem.settings.train.tolerance.unwrap_or(f64::INFINITY);
    let mut answer =
        Answer::of_networks(vec![refine(whole, sufficient, aim, context)], sufficient, context);
    for _ in 0..MOST_TIGHTENINGS {
        let (error, residual) = (answer.verdict.estimate.largest(), answer.networks[0].residual());
        if error < tolerance || residual > sufficient || answer.networks[0].problem.has_data() {
            break;
        }
        [aim.residual, sufficient] = residuals_for(tolerance * residual / error);
        answer = Answer::of_networks(
            vec![refine(answer.networks.remove(0), sufficient, aim, context)],
            sufficient,
            context,
        );
    }
    answer
}

/// Over all the measurements.
fn misfit(terms: &[TermResidual]) -> f64 {
    terms.iter().filter(|term| term.noise.is_some()).map(|term| term.rms).fold(0.0, f64::hypot)
}

fn network_then_cells(
    problem: &Problem,
    plan: &Plan,
    aim: Aim,
    sufficient: f64,
    context: &mut Context,
) -> Result<Answer, Diverged> {
    // Cells are costly in three variables, and in a steady fit do not weigh data by their noise. There they are a last resort.
    let is_last_resort = problem.has_data() || problem.domain.parameters().end == MOST_AXES;
    let deadline = match (is_last_resort, problem.has_data(), problem.domain.has_time) {
        (true, true, true) => HANDOVER_OF_A_SERIES,
        (true, true, false) => HANDOVER_OF_A_FIT,
        (true, false, _) => HANDOVER_IN_THREE_VARIABLES,
        (false, _, true) => HANDOVER_OF_AN_EVOLUTION,
        (false, _, false) => HANDOVER,
    };
    let mut whole =
        match first_candidate(problem, plan, Aim { deadline: Some(deadline), ..aim }, context) {
            Ok(whole) => whole,
            Err(cause) => {
                context.note(&format!("{cause}; going on with cells"));
                let solved = with_cells(problem, plan, None, context)
                    .filter(|solved| solved.error.is_finite() || problem.domain.has_time);
                return solved.map(|solved| Answer::of_cells(solved, Vec::new())).ok_or(cause);
            }
        };
    // An attempt that missed its deadline is not worth judging yet.
    let (tolerance, mut doubt) =
        (problem.settings.train.tolerance, if whole.is_poor() { 1.0 } else { whole.residual() });
    if whole.residual() <= deadline.residual.max(sufficient) || context.is_halted() {
        // Judging draws random numbers. Unless this attempt is the last, later ones should not depend on that.
        let unjudged = context.random.clone();
        let mut answer = Answer::of_networks(vec![whole], sufficient, context);
        doubt = answer.doubt();
        let is_settled = tolerance.is_some()
            || answer.networks[0].residual() <= sufficient
                && !answer.networks[0].outgrew_its_scales();
        if is_settled && doubt < tolerance.unwrap_or(GOOD_ERROR) || context.is_halted() {
            return Ok(answer);
        }
        (whole, context.random) = (answer.networks.remove(0), unjudged);
    }
    let mut solved = None;
    let is_a_series = problem.has_data() && problem.domain.has_time;
    if !is_last_resort
        || is_a_series
        || whole.measurement.is_unsolved()
        || doubt > USELESS_ERROR && !problem.has_data()
    {
        context.note(&format!(
            "the whole network has a residual of {:.1e}; going on with cells",
            whole.residual()
        ));
        solved = with_cells(problem, plan, Some(&whole), context);
    }
    // A fit by slabs may have ended in a worse minimum than a network that meets the equations.
    let is_misfitted = |solved: &SolvedWithCells| {
        misfit(&solved.verdict.terms)
            > WORSE_MISFIT * misfit(&whole.measurement.terms) + POOR_RESIDUAL
    };
    solved
        .take_if(|solved| is_a_series && !whole.measurement.is_unsolved() && is_misfitted(solved));
    // Slabs that stop at a few digits have met a jump, which a network that is doing well may follow exactly.
    let enough = tolerance.unwrap_or(0.0).max(doubt.min(if problem.domain.has_time {
        GOOD_ERROR
    } else {
        USELESS_ERROR
    }));
    // But an evolution that they could follow, however roughly, is beyond a network that is still poor.
    let is_hopeless = |solved: &SolvedWithCells| {
        problem.domain.has_time
            && whole.is_poor()
            && (solved.error.is_finite() || solved.stop != Stop::Stalled)
    };
    if let Some(solved) = solved.take_if(|solved| solved.error < enough || is_hopeless(solved)) {
        return Ok(Answer::of_cells(solved, vec![whole]));
    } else if solved.is_some() {
        context.note("the cells fell short; going back to the whole network");
    }
    let answer = more_networks(problem, whole, aim, sufficient, context);
    // A part of the span that is solved is worth more than a poor guess at all of it.
    let is_lost = problem.domain.has_time && answer.doubt() > USELESS_ERROR;
    Ok(match solved.filter(|solved| solved.error < answer.doubt() || is_lost) {
        Some(solved) => Answer::of_cells(solved, answer.networks),
        None => answer,
    })
}
