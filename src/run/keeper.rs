//! Keeping a run's checkpoint up to date, and reading it to resume.

use std::path::Path;
use std::time::{Duration, Instant};

use super::RunError;
use super::checkpoint::{Checkpoint, Terms};
use crate::solution::{FolderError, RunFolder, Stream, read_file};
use crate::train::{Observer, Progress, TrainingState};

pub const CHECKPOINT: &str = "checkpoint.bin";
/// Where an unfinished run's checkpoint goes when another run starts in its folder.
pub const SET_ASIDE: &str = "checkpoint.previous.bin";
/// In MiB. The largest matrix that `broyden` may keep takes a little over half of it.
const LARGEST_CHECKPOINT: u64 = 16_384;
/// From the end of one checkpoint to the step after which the next is made.
const INTERVAL: Duration = Duration::from_secs(5);

/// The folder's checkpoint, if it has one.
pub fn read(folder: &Path) -> Result<Option<Checkpoint>, RunError> {
    let path = folder.join(CHECKPOINT);
    if !path.exists() {
        return Ok(None);
    }
    Checkpoint::decode(&read_file(&path, LARGEST_CHECKPOINT)?)
        .map(Some)
        .map_err(|cause| RunError::Checkpoint(path, cause))
}

/// Passes everything on to another observer, and writes the checkpoints.
pub struct Keeper<'a> {
    pub inner: &'a mut dyn Observer,
    pub folder: Option<RunFolder>,
    pub terms: Terms,
    /// Those of the restarts that have ended.
    pub states: Vec<TrainingState>,
    /// A checkpoint that cannot be written stops the training.
    pub failure: Option<FolderError>,
    /// Whether to stay quiet, while restarts that ended before the run was resumed are judged again.
    pub is_replaying: bool,
    written: Instant,
}

impl<'a> Keeper<'a> {
    pub fn new(inner: &'a mut dyn Observer, folder: Option<RunFolder>, terms: Terms) -> Self {
        Keeper {
            inner,
            folder,
            terms,
            states: Vec::new(),
            failure: None,
            is_replaying: false,
            written: Instant::now(),
        }
    }

    pub fn write(
        &mut self,
        current: Option<&TrainingState>,
        is_finished: bool,
    ) -> Result<(), FolderError> {
        let Some(folder) = &mut self.folder else { return Ok(()) };
        let states = self.states.iter().chain(current).collect();
        let checkpoint = Checkpoint { terms: self.terms.clone(), is_finished, states };
        let stream: Stream = Box::new(|file| checkpoint.write_to(file));
        folder.write(&[(CHECKPOINT.to_owned(), stream)])?;
        self.written = Instant::now();
        Ok(())
    }
}

impl Observer for Keeper<'_> {
    fn progress(&mut self, progress: &Progress) {
        self.inner.progress(progress);
    }

    fn unknowns(&mut self, values: &[(String, f64)]) {
        self.inner.unknowns(values);
    }

    fn note(&mut self, message: &str) {
        if !self.is_replaying {
            self.inner.note(message);
        }
    }

    fn should_stop(&mut self) -> bool {
        self.failure.is_some() || self.inner.should_stop()
    }

    fn wants_checkpoint(&mut self) -> bool {
        self.folder.is_some() && self.written.elapsed() >= INTERVAL
    }

    fn checkpoint(&mut self, state: &TrainingState) {
        if self.failure.is_none() {
            self.failure = self.write(Some(state), false).err();
        }
    }
}
