//! Refusing a plan that this machine could not run, before any memory is asked for.

use super::matrices::{fits_in_memory, matrix_bytes, room_for_matrices};
use super::{Group, Stage};
use crate::diagnostic::{Code, Diagnostic};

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
        if !fits_in_memory(stage.method, parameters, residuals) {
            let message = format!(
                "`{}` would need {:.1} GB for {parameters} parameters and {residuals} residuals, and there is room for {:.1} GB",
                stage.name(),
                matrix_bytes(stage.method, parameters, residuals) / 1e9,
                room_for_matrices() / 1e9
            );
            return Err(Diagnostic::error(Code::TooLarge, message)
                .hint("use `lbfgs`, a smaller network or fewer points"));
        }
    }
    Ok(())
}
