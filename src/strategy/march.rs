//! Solving an initial-value problem in windows of time, each starting from the last.
//!
//! Trained all at once, late times can settle on a solution of their own, such as an equilibrium,
//! and no small change leads back. A short window cannot, and it gets scales that suit it.

use super::candidate::Candidate;
use super::tuning::{
    ACCEPTABLE_WINDOW_RESIDUAL, EASY_WINDOW_RESIDUAL, FAILED_WINDOW_PARTS, FIRST_WINDOW_PARTS,
    LAST_WINDOW_STRETCH, MOST_WINDOW_FAILURES, SMALLEST_FIELD_SIZE, WINDOW_BUDGET_SHARES,
    WINDOW_GROWTH, WINDOW_SHRINKAGE,
};
use crate::plan::{self, Effort, Plan};
use crate::problem::Problem;
use crate::symbolic::format_number;
use crate::train::{Aim, Context, Stop};

/// The windows in order. They fall short of the last time if one could not be solved.
pub fn march(problem: &Problem, aim: Aim, context: &mut Context) -> Vec<Candidate> {
    let Some(time) = problem.domain.variables.last() else { return Vec::new() };
    let mut windows: Vec<Candidate> = Vec::new();
    let mut least_sizes = vec![0.0f64; problem.fields.len()];
    let (mut start, mut length, mut failures) = (time.low, time.length() / FIRST_WINDOW_PARTS, 0);
    // A shorter window than this would leave too little of the budget for the rest of the span.
    let mut affordable = 0.0f64;
    while start < time.high && context.may_go_on(Stop::Converged, aim) {
        let is_stretched = failures == 0 && length < affordable;
        if is_stretched {
            length = affordable;
        }
        let is_last = start + LAST_WINDOW_STRETCH * length >= time.high;
        let end = if is_last { time.high } else { start + length };
        let earlier =
            windows.last().map(|window| (&window.plan.ansatz, &window.fitted.parameters[..]));
        let part = plan::window(problem, earlier, end);
        let effort = Effort {
            continues: earlier.is_some(),
            least_sizes: least_sizes.clone(),
            ..Effort::default()
        };
        let (used, share) = (context.budget.used(), (end - start) / (time.high - start));
        let (least_share, most_share) = WINDOW_BUDGET_SHARES;
        let until = used + (aim.until - used) * share.clamp(least_share, most_share);
        let Ok(plan) = Plan::new(&part, &effort) else { break };
        match Candidate::train(&part, plan, None, Aim { until, ..aim }, context) {
            Ok(window) if window.fitted.stop == Stop::Interrupted => break,
            Ok(window)
                if window.residual() <= ACCEPTABLE_WINDOW_RESIDUAL
                    || is_stretched && !window.is_poor() =>
            {
                affordable = (time.high - end)
                    * ((context.budget.used() - used) / (aim.until - context.budget.used()))
                        .clamp(0.0, 1.0);
                context.note(&format!("solved up to {} = {}", time.name, format_number(end)));
                for (least, range) in least_sizes.iter_mut().zip(&window.measurement.ranges) {
                    *least = least.max(SMALLEST_FIELD_SIZE * range.size);
                }
                length = (end - start) * next_length_factor(window.residual(), failures);
                (start, failures) = (end, 0);
                windows.push(window);
            }
            _ if failures + 1 == MOST_WINDOW_FAILURES => break,
            _ => (length, failures) = ((end - start) / FAILED_WINDOW_PARTS, failures + 1),
        }
    }
    windows
}

/// How much longer the next window is than one that was solved after so many failures.
fn next_length_factor(residual: f64, failures: usize) -> f64 {
    if residual > EASY_WINDOW_RESIDUAL {
        WINDOW_SHRINKAGE
    } else if failures == 0 {
        WINDOW_GROWTH
    } else {
        1.0
    }
}
