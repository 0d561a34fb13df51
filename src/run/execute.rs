//! One run, from opening its folder to writing its results.

use super::checkpoint_writer::CheckpointWriter;
use super::earlier_solution::start_from;
use super::files::{self, CHECKPOINT, SET_ASIDE};
use super::restarts::train_each_seed;
use super::resume::starting_point;
use super::{Compiled, Request, RunError, Summary, on_threads};
use crate::problem::settings::Approach;
use crate::solution::{RunFolder, Solution};
use crate::train::{Observer, Trace, TrainingState};

/// The solution of the best seed, and the figures of them all.
pub struct Finished {
    pub solution: Solution,
    pub trace: Trace,
    pub summary: Summary,
}

/// Trains a problem. With a folder, it keeps a checkpoint there and ends by writing the results.
pub fn execute(
    compiled: &Compiled,
    request: &Request,
    observer: &mut (dyn Observer + Send),
) -> Result<Finished, RunError> {
    let start = request.start.map(|earlier| start_from(earlier, compiled)).transpose()?;
    let names = [&files::NAMES[..], &[CHECKPOINT, SET_ASIDE]].concat();
    let mut folder = request.folder.map(|path| RunFolder::open(path, &names)).transpose()?;
    if let Some(cause) = folder.as_ref().and_then(|folder| folder.lock_failure.as_ref()) {
        observer
            .note(&format!("the folder cannot be locked ({cause}), so start no other run in it"));
    }
    compiled.notes.iter().for_each(|note| observer.note(note));
    let (inputs, mut states) = starting_point(compiled, request, folder.as_mut(), observer)?;
    let of_format_1 = inputs.approach.is_none().then(|| with_the_network_alone(compiled));
    let compiled = of_format_1.as_ref().unwrap_or(compiled);
    on_threads(Some(inputs.threads), || {
        let mut writer =
            CheckpointWriter::new(observer, folder, inputs, compiled.problem.view.clone());
        if states.is_empty() {
            states.push(TrainingState::starting_from(start));
            writer.write(states.first(), false)?;
        }
        let train = || train_each_seed(compiled, request, states, &mut writer);
        let (solution, trace, seeds) = request.backend.guard(train)??;
        let summary = Summary::new(compiled, request, rayon::current_num_threads(), seeds);
        if let Some(folder) = &mut writer.folder {
            let files = files::all(compiled, &solution, &trace, &summary);
            for name in folder.replace(&files, &compiled.set, &[CHECKPOINT, SET_ASIDE])? {
                writer.inner.note(&format!(
                    "`{name}` was not written, because a file of yours has that name"
                ));
            }
        }
        if !summary.was_interrupted() {
            writer.write(None, true)?;
        }
        Ok(Finished { solution, trace, summary })
    })?
}

fn with_the_network_alone(compiled: &Compiled) -> Compiled {
    let mut compiled = compiled.clone();
    compiled.problem.settings.train.approach = Some(Approach::Network);
    compiled
}
