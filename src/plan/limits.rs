//! Refusing a plan that no ordinary machine could run, before any memory is asked for.

use super::{Group, Stage, tuning};
use crate::diagnostic::{Code, Diagnostic};
use crate::problem::settings::Method;
use crate::problem::{MOST_CONDITIONS, MOST_PARAMETERS, Problem, too_many_conditions};

/// The checker has counted the conditions that are stated, but not those that it derived.
pub fn check_conditions(problem: &Problem) -> Result<(), Diagnostic> {
    match problem.conditions.get(MOST_CONDITIONS) {
        None => Ok(()),
        Some(extra) => Err(too_many_conditions(extra.span)),
    }
}

pub fn check_size(parameters: usize, groups: &[Group], stages: &[Stage]) -> Result<(), Diagnostic> {
    if parameters > MOST_PARAMETERS {
        let message = format!(
            "the networks have {parameters} parameters, and the limit is {MOST_PARAMETERS}"
        );
        return Err(
            Diagnostic::error(Code::TooLarge, message).hint("use fewer inputs or narrower layers")
        );
    }
    let residuals: usize = groups.iter().map(Group::residual_count).sum();
    for stage in stages {
        // What the method stores, in rows of one f64 for each parameter.
        let rows = match stage.method {
            Method::Broyden => parameters / 2,
            Method::Levenberg => 2 * residuals + 3 * parameters,
            Method::Adam { .. } | Method::Lbfgs { .. } => 0,
        };
        let bytes = 8.0 * rows as f64 * parameters as f64;
        if bytes > tuning::MOST_MATRIX_BYTES {
            let message = format!(
                "`{}` would need {:.0} GB for {parameters} parameters and {residuals} residuals",
                stage.name(),
                bytes / 1e9
            );
            return Err(Diagnostic::error(Code::TooLarge, message)
                .hint("use `lbfgs`, a smaller network or fewer points"));
        }
    }
    Ok(())
}
