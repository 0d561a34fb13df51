//! `run.json`, which lists the files that are the run's own.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};

use super::error::FolderError;
use super::files::read_file;
use crate::solution::format::FormatError;
use crate::solution::tuning::LARGEST_TEXT;

pub const MANIFEST: &str = "run.json";
/// The version of the folder's layout. Raise it when that changes, and keep reading the earlier ones.
pub const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    pub(super) format: u32,
    /// The constants that `--set` replaced in the source.
    pub set: Vec<(String, String)>,
    /// The paths within the folder that a run may replace or remove.
    pub(super) files: BTreeSet<String>,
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
