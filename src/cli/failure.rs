//! The ways in which a command can fail.

use crate::run::RunError;
use crate::solution::FolderError;

/// Why a command did not finish. Wrong usage never gets this far: clap exits with status 2.
pub enum Failure {
    /// A fault in the input whose diagnostics have been shown.
    Diagnosed,
    /// A fault in the input that has still to be shown.
    Input {
        message: String,
        hint: Option<String>,
    },
    /// The loss did not stay finite.
    Training(String),
    Interrupted,
}

impl Failure {
    pub fn input(message: impl ToString, hint: impl ToString) -> Self {
        Failure::Input { message: message.to_string(), hint: Some(hint.to_string()) }
    }
}

impl From<FolderError> for Failure {
    fn from(error: FolderError) -> Self {
        Failure::input(&error, error.hint())
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Diverged(_) => Failure::Training(error.to_string()),
            _ => Failure::input(&error, error.hint()),
        }
    }
}
