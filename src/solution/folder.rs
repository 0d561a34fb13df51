//! The folder that a run writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Solution;
use super::format::{self, FormatError};

const MODEL: &str = "model.safetensors";
const SOURCE: &str = "source.pde";
const SUMMARY: &str = "summary.json";

#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    #[error("cannot write to `{0}`: {1}")]
    Unwritable(PathBuf, io::Error),
    #[error("`{0}` is not part of an earlier run, and this run would replace it")]
    Foreign(PathBuf),
    #[error("cannot read `{0}`: {1}")]
    Unreadable(PathBuf, io::Error),
    #[error("cannot load `{0}`: {1}")]
    Format(PathBuf, FormatError),
}

impl FolderError {
    pub fn hint(&self) -> &'static str {
        match self {
            FolderError::Unwritable(..) | FolderError::Foreign(_) => {
                "choose another folder with `--out`"
            }
            FolderError::Format(_, FormatError::Newer(_)) => "upgrade pdec",
            FolderError::Unreadable(..) | FolderError::Format(..) => {
                "give the folder that `pdec run` wrote"
            }
        }
    }
}

pub struct RunFolder {
    path: PathBuf,
}

impl RunFolder {
    /// Makes sure, before any time is spent on training, that the results can be kept here.
    pub fn prepare(path: &Path) -> Result<Self, FolderError> {
        let probe = std::fs::create_dir_all(path).and_then(|()| tempfile::tempfile_in(path));
        probe.map_err(|cause| FolderError::Unwritable(path.to_owned(), cause))?;
        let taken = [MODEL, SOURCE, SUMMARY]
            .map(|name| path.join(name))
            .into_iter()
            .find(|file| file.exists());
        match taken {
            Some(file) if Self::load(path).is_err() => Err(FolderError::Foreign(file)),
            _ => Ok(RunFolder { path: path.to_owned() }),
        }
    }

    pub fn load(path: &Path) -> Result<Solution, FolderError> {
        let file = path.join(MODEL);
        let bytes =
            std::fs::read(&file).map_err(|cause| FolderError::Unreadable(file.clone(), cause))?;
        format::decode(&bytes).map_err(|cause| FolderError::Format(file, cause))
    }

    /// Writes every file in full before any takes its name, so a full disk leaves an earlier run whole.
    pub fn save(
        &self,
        solution: &Solution,
        source: &str,
        summary: &str,
    ) -> Result<(), FolderError> {
        let model = format::encode(solution);
        let files =
            [(MODEL, &model[..]), (SOURCE, source.as_bytes()), (SUMMARY, summary.as_bytes())];
        let write_all = || -> io::Result<()> {
            let mut drafts = Vec::new();
            for (name, bytes) in files {
                // Creating it ourselves gives it the usual permissions rather than a secret's.
                let mut draft = tempfile::Builder::new()
                    .make_in(&self.path, |path| std::fs::File::create_new(path))?;
                draft.write_all(bytes)?;
                draft.as_file().sync_all()?;
                drafts.push((draft, name));
            }
            drafts.into_iter().try_for_each(|(draft, name)| {
                draft.persist(self.path.join(name)).map(drop).map_err(io::Error::from)
            })
        };
        write_all().map_err(|cause| FolderError::Unwritable(self.path.clone(), cause))
    }
}
