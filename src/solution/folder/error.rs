//! Why a run folder cannot be written or read.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use crate::solution::format::FormatError;

#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    #[error("cannot write to `{0}`: {1}")]
    Unwritable(PathBuf, io::Error),
    #[error("`{0}` is not part of an earlier run, and this run would replace it")]
    Foreign(PathBuf),
    #[error("another run is using `{0}`")]
    InUse(PathBuf),
    #[error("the run in `{0}` has not ended")]
    Unfinished(PathBuf),
    #[error("cannot read `{0}`: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error("cannot load `{0}`: {1}")]
    Format(PathBuf, FormatError),
}

impl FolderError {
    pub fn hint(&self) -> &'static str {
        match self {
            FolderError::Unwritable(_, cause)
                if matches!(
                    cause.kind(),
                    ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge
                ) =>
            {
                "nothing written earlier is lost: make room, and run again with `--resume`"
            }
            FolderError::Unwritable(..) | FolderError::Foreign(_) => {
                "choose another folder with `--out`"
            }
            FolderError::InUse(_) => "wait for it to end, or choose another folder with `--out`",
            FolderError::Unfinished(_) => {
                "finish it with `--resume`, or give its subfolder `provisional`, which holds the latest model"
            }
            FolderError::Format(_, FormatError::Newer(_)) => "upgrade pdec",
            FolderError::Unreadable(..) | FolderError::Format(..) => {
                "give the folder that `pdec run` wrote; if that run has not ended, finish it with `--resume`"
            }
        }
    }
}
