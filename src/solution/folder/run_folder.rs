//! Locking a run folder, and writing to it without harming the user's files or an earlier run's.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::FolderError;
use super::files::{Body, DRAFT, draft_in, read_file};
use super::manifest::{MANIFEST, Manifest, VERSION};
use crate::solution::Solution;
use crate::solution::format::{self, FormatError};
use crate::solution::tuning::LARGEST_MODEL;

pub const MODEL: &str = "model.safetensors";
pub const SOURCE: &str = "source.pde";
/// The latest trained model, saved before it is judged or drawn. `eval` takes its folder like a run's.
pub const PROVISIONAL_MODEL: &str = "provisional/model.safetensors";
const LOCK: &str = "run.lock";

/// A folder that this process alone may write to, for as long as this lives.
pub struct RunFolder {
    path: PathBuf,
    manifest: Manifest,
    _lock: File,
    /// Some network file systems have no locks. That calls for a note, but is no reason to refuse to run.
    pub lock_failure: Option<io::Error>,
}

impl RunFolder {
    /// Makes sure, before any time is spent on training, that files of these names can be kept here.
    pub fn open(path: &Path, names: &[&str]) -> Result<Self, FolderError> {
        let unwritable = |cause| FolderError::Unwritable(path.to_owned(), cause);
        let owned_manifest = || {
            let manifest = match Manifest::read(path) {
                Ok(manifest) => manifest,
                Err(newer @ FolderError::Format(_, FormatError::Newer(_))) => return Err(newer),
                Err(_) if exists(&path.join(MANIFEST)) => {
                    return Err(FolderError::Foreign(path.join(MANIFEST)));
                }
                Err(_) => Manifest::default(),
            };
            match names
                .iter()
                .find(|&&name| !manifest.files.contains(name) && exists(&path.join(name)))
            {
                Some(name) => Err(FolderError::Foreign(path.join(name))),
                None => Ok(Manifest { format: VERSION, ..manifest }),
            }
        };
        // Checked before locking, so that no lock file is left in a folder that is refused, and again
        // afterwards, when no other run can change it.
        owned_manifest()?;
        fs::create_dir_all(path).map_err(unwritable)?;
        // Windows locks only a file that is open for reading or writing, and appending is neither.
        let lock = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path.join(LOCK));
        let lock = lock.map_err(unwritable)?;
        let lock_failure = match lock.try_lock() {
            Ok(()) => None,
            Err(TryLockError::WouldBlock) => return Err(FolderError::InUse(path.to_owned())),
            Err(TryLockError::Error(cause)) => Some(cause),
        };
        let folder = RunFolder {
            path: path.to_owned(),
            manifest: owned_manifest()?,
            _lock: lock,
            lock_failure,
        };
        for entry in fs::read_dir(path).map_err(unwritable)?.flatten() {
            if entry.file_name().to_string_lossy().starts_with(DRAFT) {
                fs::remove_file(entry.path()).map_err(unwritable)?;
            }
        }
        folder.write_manifest()?;
        Ok(folder)
    }

    pub fn load(path: &Path) -> Result<Solution, FolderError> {
        let file = path.join(MODEL);
        if !exists(&file) && exists(&path.join(PROVISIONAL_MODEL)) {
            return Err(FolderError::Unfinished(path.to_owned()));
        }
        format::decode(&read_file(&file, LARGEST_MODEL)?)
            .map_err(|cause| FolderError::Format(file, cause))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes every file in full before any takes its name, so a full disk leaves earlier ones whole.
    ///
    /// Gives the names that were left out, because files that are not the run's own have them.
    pub fn write(&mut self, files: &[(String, impl Body)]) -> Result<Vec<String>, FolderError> {
        let (ours, foreign): (Vec<_>, Vec<_>) = files.iter().partition(|(name, _)| {
            self.manifest.files.contains(name) || !exists(&self.path.join(name))
        });
        let drafts = ours
            .iter()
            .map(|(name, body)| self.draft(name, body))
            .collect::<Result<Vec<_>, _>>()?;
        self.claim(ours.iter().map(|(name, _)| name.as_str()))?;
        drafts
            .into_iter()
            .zip(ours)
            .try_for_each(|(draft, (name, _))| self.persist(draft, name))?;
        Ok(foreign.into_iter().map(|(name, _)| name.clone()).collect())
    }

    /// Like `write`, and then removes what an earlier run left, but for the files to keep.
    pub fn replace(
        &mut self,
        files: &[(String, impl Body)],
        set: &[(String, String)],
        keep: &[&str],
    ) -> Result<Vec<String>, FolderError> {
        let foreign = self.write(files)?;
        let is_current =
            |name: &String| keep.contains(&&**name) || files.iter().any(|(new, _)| new == name);
        let path = &self.path;
        self.manifest.files.retain(|name| {
            is_current(name)
                || (fs::remove_file(path.join(name)).is_err() && exists(&path.join(name)))
        });
        // This fails, as it should, if the user has put anything there.
        let _ = fs::remove_dir(path.join(PROVISIONAL_MODEL).parent().expect("it has a folder"));
        self.manifest.set = set.to_vec();
        self.write_manifest().map(|()| foreign)
    }

    pub fn rename(&mut self, from: &str, to: &str) -> Result<(), FolderError> {
        self.claim([to].into_iter())?;
        let to = self.path.join(to);
        fs::rename(self.path.join(from), &to).map_err(|cause| FolderError::Unwritable(to, cause))
    }

    /// Adds names to the manifest before their files exist. Otherwise a run that is killed in between
    /// would leave files that the next run takes for the user's.
    fn claim<'a>(&mut self, names: impl Iterator<Item = &'a str>) -> Result<(), FolderError> {
        let before = self.manifest.files.len();
        self.manifest.files.extend(names.map(str::to_owned));
        if self.manifest.files.len() > before { self.write_manifest() } else { Ok(()) }
    }

    fn write_manifest(&self) -> Result<(), FolderError> {
        let json = serde_json::to_vec_pretty(&self.manifest).expect("a manifest is plain data");
        self.persist(self.draft(MANIFEST, &json)?, MANIFEST)
    }

    fn draft(&self, name: &str, body: &dyn Body) -> Result<NamedTempFile, FolderError> {
        let write = || {
            let draft = draft_in(&self.path)?;
            body.write_to(draft.as_file())?;
            draft.as_file().sync_all()?;
            Ok(draft)
        };
        write().map_err(|cause| FolderError::Unwritable(self.path.join(name), cause))
    }

    fn persist(&self, draft: NamedTempFile, name: &str) -> Result<(), FolderError> {
        let target = self.path.join(name);
        let moved = fs::create_dir_all(target.parent().unwrap_or(&self.path))
            .and_then(|()| draft.persist(&target).map_err(io::Error::from));
        moved.map(drop).map_err(|cause| FolderError::Unwritable(target, cause))
    }
}

/// Unlike `Path::exists`, this counts a dangling link, which must not be replaced either.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}
