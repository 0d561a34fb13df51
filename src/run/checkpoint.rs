//! The checkpoint file: a line that names it, its version and checksum, and then MessagePack.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::time::Duration;

use flate2::CrcWriter;
use serde::{Deserialize, Serialize};

use crate::codec;
use crate::problem::settings::{Approach, Scheme};
use crate::solution::FormatError;
use crate::train::TrainingState;

const MAGIC: &[u8] = b"pdec checkpoint\n";
/// Raise this when the meaning of the file changes, and keep reading the earlier versions.
/// Version 2 added the method and the state of the cells.
const VERSION: u32 = 2;

/// All that decides a run's result.
#[derive(Clone, Serialize, Deserialize)]
pub struct RunInputs {
    pub source: String,
    pub set: BTreeMap<String, String>,
    pub scheme: Option<Scheme>,
    /// The method that applies. `None` for a run that began in format 1, when there was only the network.
    /// It stays so in that run's later checkpoints, so that `--resume` never needs `--method network`.
    #[serde(default, rename = "method")]
    pub approach: Option<Approach>,
    /// A checksum of what training read from each data file.
    pub data: BTreeMap<String, u32>,
    pub seed: u64,
    pub restarts: usize,
    pub threads: usize,
    pub time_limit: Option<Duration>,
}

/// `S` is a reference when writing, which saves a copy of every training state.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint<S = TrainingState> {
    #[serde(rename = "terms")]
    pub inputs: RunInputs,
    /// Whether the results have been saved.
    pub is_finished: bool,
    /// One for each restart that has begun.
    #[serde(rename = "journals")]
    pub states: Vec<S>,
}

impl Checkpoint<&TrainingState> {
    pub fn write_to(&self, mut file: &File) -> io::Result<()> {
        file.write_all(&[MAGIC, &VERSION.to_le_bytes(), &[0; 4]].concat())?;
        let mut body = CrcWriter::new(file);
        codec::encode_to(&mut body, self)?;
        file.seek(SeekFrom::Start(MAGIC.len() as u64 + 4))?;
        file.write_all(&body.crc().sum().to_le_bytes())
    }
}

impl Checkpoint {
    pub fn decode(bytes: &[u8]) -> Result<Self, FormatError> {
        let damaged = |cause: &str| FormatError::Damaged(cause.to_owned());
        let parts = bytes.strip_prefix(MAGIC).and_then(|rest| {
            let (version, rest) = rest.split_first_chunk()?;
            let (checksum, body) = rest.split_first_chunk()?;
            Some((u32::from_le_bytes(*version), u32::from_le_bytes(*checksum), body))
        });
        let (version, checksum, body) =
            parts.ok_or_else(|| damaged("it does not begin as a checkpoint does"))?;
        if version > VERSION {
            return Err(FormatError::Newer(version.into()));
        } else if checksum != crc32fast::hash(body) {
            return Err(damaged("its checksum is wrong"));
        }
        codec::decode(body).map_err(|cause| damaged(&cause.to_string()))
    }
}
