//! Where a run begins: at its folder's checkpoint, or afresh.

use std::path::Path;

use super::changes::changes;
use super::checkpoint::{Checkpoint, RunInputs};
use super::files::{CHECKPOINT, SET_ASIDE};
use super::tuning::{DEFAULT_RESTARTS, DEFAULT_SEED, LARGEST_CHECKPOINT, MOST_CHANGES_SHOWN};
use super::{Compiled, Request, RunError};
use crate::cells;
use crate::solution::{RunFolder, read_file};
use crate::train::{Observer, TrainingState};

/// The run's inputs and, if it resumes, the state of each seed that has begun.
///
/// A run that does not resume sets an unfinished checkpoint aside, so that forgetting `--resume`
/// loses nothing.
pub fn starting_point(
    compiled: &Compiled,
    request: &Request,
    folder: Option<&mut RunFolder>,
    observer: &mut dyn Observer,
) -> Result<(RunInputs, Vec<TrainingState>), RunError> {
    if let Some(folder) = folder {
        match read_checkpoint(folder.path()) {
            Ok(Some(checkpoint)) if request.resumes => {
                let inputs = resumed_inputs(compiled, request, &checkpoint.inputs, observer)?;
                return Ok((inputs, checkpoint.states));
            }
            Ok(None) if request.resumes => {
                observer.note("there is no checkpoint, so training starts from the beginning")
            }
            Err(error) if request.resumes => return Err(error),
            Ok(None) => {}
            Ok(Some(checkpoint)) if checkpoint.is_finished => {}
            Ok(Some(_)) | Err(_) => {
                folder.rename(CHECKPOINT, SET_ASIDE)?;
                observer.note(&format!(
                    "an earlier run here did not end; its checkpoint is now `{SET_ASIDE}`"
                ));
            }
        }
    }
    Ok((inputs(compiled, request, None), Vec::new()))
}

/// The folder's checkpoint, if it has one.
fn read_checkpoint(folder: &Path) -> Result<Option<Checkpoint>, RunError> {
    let path = folder.join(CHECKPOINT);
    if !path.exists() {
        return Ok(None);
    }
    Checkpoint::decode(&read_file(&path, LARGEST_CHECKPOINT)?)
        .map(Some)
        .map_err(|cause| RunError::Checkpoint(path, cause))
}

/// What the request leaves open comes from the `earlier` inputs, or else from the defaults.
fn inputs(compiled: &Compiled, request: &Request, earlier: Option<&RunInputs>) -> RunInputs {
    let all_cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let keeps_format_1_method = earlier.is_some_and(|inputs| inputs.approach.is_none())
        && compiled.problem.settings.train.approach.is_none();
    RunInputs {
        source: compiled.source.text.clone(),
        set: compiled.set.iter().cloned().collect(),
        scheme: compiled.problem.settings.train.scheme,
        approach: (!keeps_format_1_method).then(|| cells::approach(&compiled.problem)),
        data: compiled.problem.checksums.clone(),
        seed: request.seed.or(earlier.map(|inputs| inputs.seed)).unwrap_or(DEFAULT_SEED),
        restarts: request
            .restarts
            .or(earlier.map(|inputs| inputs.restarts))
            .unwrap_or(DEFAULT_RESTARTS),
        threads: request.threads.or(earlier.map(|inputs| inputs.threads)).unwrap_or_else(all_cores),
        time_limit: request.time_limit.or(earlier.and_then(|inputs| inputs.time_limit)),
    }
}

/// Fails if anything that bears on training has changed since the checkpoint.
fn resumed_inputs(
    compiled: &Compiled,
    request: &Request,
    earlier: &RunInputs,
    observer: &mut dyn Observer,
) -> Result<RunInputs, RunError> {
    let inputs = inputs(compiled, request, Some(earlier));
    let mut changes = changes(earlier, &inputs);
    if changes.len() > MOST_CHANGES_SHOWN {
        let more = format!("and {} more", changes.len() - MOST_CHANGES_SHOWN);
        changes.splice(MOST_CHANGES_SHOWN.., [more]);
    }
    if !changes.is_empty() {
        return Err(RunError::Changed(changes));
    }
    observer.note("resuming from the checkpoint");
    if inputs.threads != earlier.threads {
        observer.note(&format!(
            "the run had {} threads, so its last digits will differ",
            earlier.threads
        ));
    }
    Ok(inputs)
}
