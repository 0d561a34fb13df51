//! Solving an initial-value problem in windows of time, each starting from the last.
//!
//! Trained all at once, late times can settle on a solution of their own, such as an equilibrium,
//! and no small change leads back. A short window cannot, and it gets scales that suit it.

use super::candidate::Candidate;
use crate::plan::{self, Effort, Plan};
use crate::problem::Problem;
use crate::symbolic::format_number;
use crate::train::{Aim, Context, Stop};

/// A window with a larger residual is tried again, shorter.
const ACCEPTABLE: f64 = 3e-5;
/// After a window with a smaller residual the next is longer.
const EASY: f64 = 3e-7;
/// Failures in a row after which the trouble is taken not to be the window's length.
const MOST_FAILURES: usize = 5;
/// The least share of the remaining budget that a window may use.
const SMALLEST_SHARE: f64 = 0.08;
/// A field that has died away is not rescaled below this fraction of its largest size, where it is noise.
const SMALLEST_SIZE: f64 = 1e-3;

/// The windows in order, or `None` if they did not reach the last time.
pub fn march(problem: &Problem, aim: Aim, context: &mut Context) -> Option<Vec<Candidate>> {
    let time = problem.domain.variables.last()?;
    let mut windows: Vec<Candidate> = Vec::new();
    let mut least_sizes = vec![0.0f64; problem.fields.len()];
    let (mut start, mut length, mut failures) = (time.low, time.length() / 4.0, 0);
    while start < time.high {
        // A sliver left at the end would cost as much as a full window.
        let end = if start + 1.2 * length >= time.high { time.high } else { start + length };
        let earlier =
            windows.last().map(|window| (&window.plan.ansatz, &window.fitted.parameters[..]));
        let part = plan::window(problem, earlier, end);
        let effort = Effort {
            continues: earlier.is_some(),
            least_sizes: least_sizes.clone(),
            ..Effort::default()
        };
        let (used, share) = (context.budget.used(), (end - start) / (time.high - start));
        let until = used + (aim.until - used) * share.clamp(SMALLEST_SHARE, 0.8);
        match Candidate::train(
            &part,
            Plan::new(&part, &effort).ok()?,
            None,
            Aim { until, ..aim },
            context,
        ) {
            Ok(window) if window.fitted.stop == Stop::Interrupted => return None,
            Ok(window) if window.residual() <= ACCEPTABLE => {
                context.note(&format!("solved up to {} = {}", time.name, format_number(end)));
                for (least, range) in least_sizes.iter_mut().zip(&window.measurement.ranges) {
                    *least = least.max(SMALLEST_SIZE * range.size);
                }
                length = (end - start)
                    * if window.residual() > EASY {
                        0.8
                    } else if failures == 0 {
                        1.7
                    } else {
                        1.0
                    };
                (start, failures) = (end, 0);
                windows.push(window);
            }
            _ if failures + 1 == MOST_FAILURES => return None,
            _ => (length, failures) = ((end - start) / 3.0, failures + 1),
        }
    }
    Some(windows)
}
