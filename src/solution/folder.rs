//! The folder that a run writes. `run.json` lists the files that are the run's own, and no other is touched.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::Solution;
use super::format::{self, FormatError};

pub const MODEL: &str = "model.safetensors";
pub const SOURCE: &str = "source.pde";
const MANIFEST: &str = "run.json";
const LOCK: &str = "run.lock";
/// A file has such a name until it is whole.
const DRAFT: &str = ".pdec-draft-";
/// Of the folder's layout. Raise it when that changes, and keep reading the earlier versions.
const VERSION: u32 = 1;
/// In MiB: many times what the largest network and its points take.
const LARGEST_MODEL: u64 = 4096;
/// In MiB, for the manifest and the source.
pub const LARGEST_TEXT: u64 = 16;

/// A path within the folder, and what goes there.
pub type Content = (String, Vec<u8>);

/// Makes a file as it is written, for one too large to hold in memory beside what it is made from.
pub type Stream<'a> = Box<dyn Fn(&File) -> io::Result<()> + 'a>;

pub trait Body {
    fn write_to(&self, file: &File) -> io::Result<()>;
}

impl Body for Vec<u8> {
    fn write_to(&self, mut file: &File) -> io::Result<()> {
        file.write_all(self)
    }
}

impl Body for Stream<'_> {
    fn write_to(&self, file: &File) -> io::Result<()> {
        self(file)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FolderError {
    #[error("cannot write to `{0}`: {1}")]
    Unwritable(PathBuf, io::Error),
    #[error("`{0}` is not part of an earlier run, and this run would replace it")]
    Foreign(PathBuf),
    #[error("another run is using `{0}`")]
    InUse(PathBuf),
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
            FolderError::Format(_, FormatError::Newer(_)) => "upgrade pdec",
            FolderError::Unreadable(..) | FolderError::Format(..) => {
                "give the folder that `pdec run` wrote; if that run has not ended, finish it with `--resume`"
            }
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    format: u32,
    /// The constants that `--set` replaced in the source.
    pub set: Vec<(String, String)>,
    files: BTreeSet<String>,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self, FolderError> {
        let path = folder.join(MANIFEST);
        let bytes = read_file(&path, LARGEST_TEXT)?;
        let damaged =
            |cause: String| FolderError::Format(path.clone(), FormatError::Damaged(cause));
        let fields: serde_json::Value =
            serde_json::from_slice(&bytes).map_err(|cause| damaged(cause.to_string()))?;
        if let Some(version) = fields["format"].as_u64().filter(|&version| version > VERSION.into())
        {
            return Err(FolderError::Format(path, FormatError::Newer(version)));
        }
        let manifest: Manifest =
            serde_json::from_value(fields).map_err(|cause| damaged(cause.to_string()))?;
        let is_inside = |name: &String| {
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
        };
        match manifest.files.iter().all(is_inside) {
            true => Ok(manifest),
            false => Err(damaged("it lists a file outside the folder".to_owned())),
        }
    }
}

/// A whole file. A pipe or a device, which might never end, is refused.
pub fn read_file(path: &Path, most_mebibytes: u64) -> Result<Vec<u8>, FolderError> {
    let read = fs::metadata(path).and_then(|metadata| match metadata.is_file() {
        true if metadata.len() > most_mebibytes << 20 => {
            Err(io::Error::other(format!("it is larger than {most_mebibytes} MiB")))
        }
        true => fs::read(path),
        false => Err(io::Error::other("it is not a plain file")),
    });
    read.map_err(|cause| FolderError::Unreadable(path.to_owned(), cause))
}

/// A folder that this process alone may write to, for as long as this lives.
pub struct RunFolder {
    path: PathBuf,
    manifest: Manifest,
    _lock: File,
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
        // Once so as to leave no lock in a folder that is refused, and again when nobody can change it.
        owned_manifest()?;
        fs::create_dir_all(path).map_err(unwritable)?;
        let lock =
            File::options().append(true).create(true).open(path.join(LOCK)).map_err(unwritable)?;
        // Some network file systems have no locks, and that is no reason to refuse to run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(FolderError::InUse(path.to_owned()));
        }
        let folder = RunFolder { path: path.to_owned(), manifest: owned_manifest()?, _lock: lock };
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
        self.manifest.set = set.to_vec();
        self.write_manifest().map(|()| foreign)
    }

    pub fn rename(&mut self, from: &str, to: &str) -> Result<(), FolderError> {
        self.claim([to].into_iter())?;
        let to = self.path.join(to);
        fs::rename(self.path.join(from), &to).map_err(|cause| FolderError::Unwritable(to, cause))
    }

    /// Lists names before their files exist, so that no kill leaves one that seems to be somebody else's.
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

/// Creating it ourselves gives it the usual permissions rather than a secret's.
pub fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(DRAFT).make_in(folder, |path| File::create_new(path))
}

/// A link that leads nowhere is still somebody's.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}
