//! Keeping a run's checkpoint up to date.

use std::sync::Arc;
use std::time::Instant;

use super::checkpoint::{Checkpoint, RunInputs};
use super::files::CHECKPOINT;
use super::tuning::CHECKPOINT_INTERVAL;
use crate::model::NetworkModel;
use crate::problem::View;
use crate::solution::{self, FolderError, PROVISIONAL_MODEL, RunFolder, Solution, Stream};
use crate::train::{Observer, Progress, TrainingState};

/// Passes everything on to another observer, and writes the checkpoints.
pub struct CheckpointWriter<'a> {
    pub inner: &'a mut dyn Observer,
    pub folder: Option<RunFolder>,
    pub inputs: RunInputs,
    /// The final state of each seed that has ended.
    pub states: Vec<TrainingState>,
    /// Why a checkpoint could not be written. It stops the training.
    pub failure: Option<FolderError>,
    /// Whether the current seed had ended before the run was resumed. It is only being judged again,
    /// so its notes are not repeated.
    pub is_replaying: bool,
    view: Arc<View>,
    last_written: Instant,
}

impl<'a> CheckpointWriter<'a> {
    pub fn new(
        inner: &'a mut dyn Observer,
        folder: Option<RunFolder>,
        inputs: RunInputs,
        view: Arc<View>,
    ) -> Self {
        CheckpointWriter {
            inner,
            folder,
            inputs,
            states: Vec::new(),
            failure: None,
            is_replaying: false,
            view,
            last_written: Instant::now(),
        }
    }

    /// Writes the seeds that have ended, and the `current` one if any. Does nothing without a folder.
    pub fn write(
        &mut self,
        current: Option<&TrainingState>,
        is_finished: bool,
    ) -> Result<(), FolderError> {
        let Some(folder) = &mut self.folder else { return Ok(()) };
        let states = self.states.iter().chain(current).collect();
        let checkpoint = Checkpoint { inputs: self.inputs.clone(), is_finished, states };
        let stream: Stream = Box::new(|file| checkpoint.write_to(file));
        folder.write(&[(CHECKPOINT.to_owned(), stream)])?;
        self.last_written = Instant::now();
        Ok(())
    }

    /// Saves a solution before anything more is done with it, so that no later fault can lose it.
    pub fn keep(&mut self, solution: &Solution) -> Result<(), FolderError> {
        let Some(folder) = &mut self.folder else { return Ok(()) };
        folder.write(&[(PROVISIONAL_MODEL.to_owned(), solution::encode(solution))]).map(drop)
    }
}

impl Observer for CheckpointWriter<'_> {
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
        self.folder.is_some() && self.last_written.elapsed() >= CHECKPOINT_INTERVAL
    }

    fn checkpoint(&mut self, state: &TrainingState) {
        if self.failure.is_none() {
            self.failure = self.write(Some(state), false).err();
        }
    }

    fn trained(&mut self, state: &TrainingState, model: NetworkModel) {
        self.checkpoint(state);
        if self.failure.is_none() {
            self.failure =
                self.keep(&Solution::new(vec![Arc::new(model)], self.view.clone())).err();
        }
    }
}
