//! Why a run fails, and what the user can do about it.

use std::path::PathBuf;

use crate::device::GpuError;
use crate::solution::{FolderError, FormatError};
use crate::train::Diverged;

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    Folder(#[from] FolderError),
    #[error("cannot resume from `{0}`: {1}")]
    Checkpoint(PathBuf, FormatError),
    #[error("cannot resume, because the run has changed since its checkpoint:\n  {}", .0.join("\n  "))]
    Changed(Vec<String>),
    #[error("cannot start from the earlier solution: {0}")]
    Start(String),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error(transparent)]
    Gpu(#[from] GpuError),
    #[error("training failed: {0}")]
    Diverged(Diverged),
}

impl RunError {
    pub const NOT_FINITE_HINT: &str = "lower the rates, or keep the fields away from where an expression is undefined, as in `sqrt(max(u, 1e-12))`";

    pub fn hint(&self) -> &'static str {
        match self {
            RunError::Folder(error) => error.hint(),
            RunError::Checkpoint(_, FormatError::Newer(_)) => "upgrade pdec",
            RunError::Checkpoint(..) => {
                "nothing in the folder was changed; to start again, leave out `--resume`"
            }
            RunError::Changed(_) => {
                "undo the changes, or leave out `--resume`; `--init-from` starts a changed problem from a saved solution"
            }
            RunError::Start(_) => {
                "it must have the same variables, in the same order, and each of this problem's fields"
            }
            RunError::Threads(_) => "ask for fewer with `--threads`",
            RunError::Gpu(error) => error.hint(),
            RunError::Diverged(_) => Self::NOT_FINITE_HINT,
        }
    }
}
