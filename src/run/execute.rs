//! One run: its folder, its restarts and its results.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rand::SeedableRng;

use super::changes::changes;
use super::checkpoint::Terms;
use super::keeper::{self, CHECKPOINT, Keeper, SET_ASIDE};
use super::summary::{SeedResult, Seeds, Summary};
use super::{Compiled, files};
use crate::device::{Backend, GpuError};
use crate::diagnostic::listed;
use crate::geometry::{Place, Random, Sampler};
use crate::model::NetworkModel;
use crate::solution::{self, FolderError, FormatError, RunFolder, Solution};
use crate::strategy;
use crate::train::cluster::Ranks;
use crate::train::{Diverged, Observer, Options, Start, Stop, Trace, TrainingState};

/// Points at which an earlier solution is taken, to start from.
const START_POINTS: usize = 4096;
const MOST_CHANGES_SHOWN: usize = 12;

/// What is `None` is as it was, in a run that is resumed, and otherwise has its default.
pub struct Request<'a> {
    pub folder: Option<&'a Path>,
    pub backend: Backend,
    pub ranks: Option<Ranks>,
    pub threads: Option<usize>,
    pub seed: Option<u64>,
    pub restarts: Option<usize>,
    pub time_limit: Option<Duration>,
    pub resumes: bool,
    pub start: Option<&'a Solution>,
}

pub struct Finished {
    pub solution: Solution,
    pub summary: Summary,
}

#[derive(Debug, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    Folder(#[from] FolderError),
    #[error("cannot resume from `{0}`: {1}")]
    Checkpoint(PathBuf, FormatError),
    #[error("cannot resume, because the run has changed since its checkpoint:\n  {}", .0.join("\n  "))]
    Changed(Vec<String>),
    #[error("cannot start from the earlier solution: {0}")]
    Start(String),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error(transparent)]
    Gpu(#[from] GpuError),
    #[error("training failed: {0}")]
    Diverged(Diverged),
}

impl RunError {
    pub const NOT_FINITE_HINT: &str = "lower the rates, or keep the fields away from where an expression is undefined, as in `sqrt(max(u, 1e-12))`";

    pub fn hint(&self) -> &'static str {
        match self {
            RunError::Folder(error) => error.hint(),
            RunError::Checkpoint(_, FormatError::Newer(_)) => "upgrade pdec",
            RunError::Checkpoint(..) => {
                "nothing in the folder was changed; to start again, leave out `--resume`"
            }
            RunError::Changed(_) => {
                "undo the changes, or leave out `--resume`; `--init-from` starts a changed problem from a saved solution"
            }
            RunError::Start(_) => {
                "it must have the same variables, in the same order, and each of this problem's fields"
            }
            RunError::Threads(_) => "ask for fewer with `--threads`",
            RunError::Gpu(error) => error.hint(),
            RunError::Diverged(_) => Self::NOT_FINITE_HINT,
        }
    }
}

/// Runs `work` on one of the threads that it shares its steps with, which saves waking one each step.
pub fn on_threads<R: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> R + Send,
) -> Result<R, RunError> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(8 << 20)
        .build()?;
    Ok(pool.install(work))
}

pub fn execute(
    compiled: &Compiled,
    request: &Request,
    observer: &mut (dyn Observer + Send),
) -> Result<Finished, RunError> {
    let start = request.start.map(|earlier| start_from(earlier, compiled)).transpose()?;
    let names = [&files::NAMES[..], &[CHECKPOINT, SET_ASIDE]].concat();
    let mut folder = request.folder.map(|path| RunFolder::open(path, &names)).transpose()?;
    let (mut terms, mut states) = (terms(compiled, request, None), Vec::new());
    if let Some(folder) = &mut folder {
        match keeper::read(folder.path()) {
            Ok(Some(checkpoint)) if request.resumes => {
                terms = resumed_terms(compiled, request, &checkpoint.terms, observer)?;
                states = checkpoint.states;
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
    on_threads(Some(terms.threads), || {
        let mut keeper = Keeper::new(observer, folder, terms);
        if states.is_empty() {
            states.push(TrainingState::starting_from(start));
            keeper.write(states.first(), false)?;
        }
        let train = || train_each(compiled, request, states, &mut keeper);
        let (solution, trace, seeds) = request.backend.guard(train)??;
        let summary = Summary::new(compiled, request, rayon::current_num_threads(), seeds);
        if let Some(folder) = &mut keeper.folder {
            let files = files::all(compiled, &solution, &trace, &summary);
            for name in folder.replace(&files, &compiled.set, &[CHECKPOINT, SET_ASIDE])? {
                keeper.inner.note(&format!(
                    "`{name}` was not written, because a file of yours has that name"
                ));
            }
        }
        if !summary.was_interrupted() {
            keeper.write(None, true)?;
        }
        Ok(Finished { solution, summary })
    })?
}

fn terms(compiled: &Compiled, request: &Request, earlier: Option<&Terms>) -> Terms {
    let all_cores = || std::thread::available_parallelism().map_or(1, usize::from);
    Terms {
        source: compiled.source.text.clone(),
        set: compiled.set.iter().cloned().collect(),
        scheme: compiled.problem.settings.train.scheme,
        data: compiled.problem.checksums.clone(),
        seed: request.seed.or(earlier.map(|terms| terms.seed)).unwrap_or(0),
        restarts: request.restarts.or(earlier.map(|terms| terms.restarts)).unwrap_or(1),
        threads: request.threads.or(earlier.map(|terms| terms.threads)).unwrap_or_else(all_cores),
        time_limit: request.time_limit.or(earlier.and_then(|terms| terms.time_limit)),
    }
}

fn resumed_terms(
    compiled: &Compiled,
    request: &Request,
    earlier: &Terms,
    observer: &mut dyn Observer,
) -> Result<Terms, RunError> {
    let terms = terms(compiled, request, Some(earlier));
    let mut changes = changes(earlier, &terms);
    if changes.len() > MOST_CHANGES_SHOWN {
        let more = format!("and {} more", changes.len() - MOST_CHANGES_SHOWN);
        changes.splice(MOST_CHANGES_SHOWN.., [more]);
    }
    if !changes.is_empty() {
        return Err(RunError::Changed(changes));
    }
    observer.note("resuming from the checkpoint");
    if terms.threads != earlier.threads {
        observer.note(&format!(
            "the run had {} threads, so its last digits will differ",
            earlier.threads
        ));
    }
    Ok(terms)
}

fn start_from(earlier: &Solution, Compiled { problem, .. }: &Compiled) -> Result<Start, RunError> {
    let variables = earlier.domain().names();
    if variables != problem.domain.names() {
        return Err(RunError::Start(format!("its variables are {}", listed(&variables, "and"))));
    }
    let random = &mut Random::seed_from_u64(0);
    let mut samples = Place::interior().sample(
        &problem.domain,
        &problem.pool,
        START_POINTS,
        Sampler::Sobol,
        random,
    );
    let values = earlier.fields_at(&samples);
    for field in problem.stated_fields() {
        let index = earlier.field_names().iter().position(|name| *name == field.name);
        let index =
            index.ok_or_else(|| RunError::Start(format!("it has no field `{}`", field.name)))?;
        if !values[index].iter().all(|value| value.is_finite()) {
            return Err(RunError::Start(format!(
                "its `{}` is not finite all over this domain",
                field.name
            )));
        }
        samples.data.push(values[index].clone());
    }
    let network = NetworkModel::of(&*earlier.windows[0]);
    let window = network
        .map(|network| NetworkModel::new(network.ansatz.clone(), network.parameters.clone()));
    Ok(Start { samples, window })
}

/// Trains from consecutive seeds, which share the time limit, and keeps the least residual.
fn train_each(
    Compiled { problem, plan, references, .. }: &Compiled,
    &Request { backend, ranks, .. }: &Request,
    states: Vec<TrainingState>,
    keeper: &mut Keeper,
) -> Result<(Solution, Trace, Seeds), RunError> {
    let Terms { seed: first_seed, restarts, time_limit, .. } = keeper.terms;
    let time_limit = time_limit.map(|limit| limit.div_f64(restarts as f64));
    let (blank, mut states) = (states[0].restarted(), states.into_iter());
    let (mut kept, mut failure, Seeds { mut results, mut left_out }) =
        (None, None, Seeds::default());
    for restart in 0..restarts {
        let seed = first_seed.wrapping_add(restart as u64);
        let mut state = states.next().unwrap_or_else(|| blank.clone());
        keeper.is_replaying = states.len() > 0;
        if restarts > 1 {
            keeper.note(&format!("run {} of {restarts}, seed {seed}", restart + 1));
        }
        let trained = strategy::solve(
            problem,
            plan,
            &Options { seed, time_limit, backend, ranks },
            &mut state,
            keeper,
        );
        keeper.states.push(state);
        keeper.failure.take().map_or(Ok(()), Err)?;
        match trained {
            Ok(trained) => {
                let solution = Solution { windows: trained.windows };
                let scores = solution::score(&solution, problem, references);
                let result = SeedResult::new(seed, &solution, trained.report, scores);
                if results.iter().all(|earlier| result.residual < earlier.residual) {
                    kept = Some((solution, trained.trace));
                }
                results.push(result);
            }
            Err(cause) if restarts == 1 => return Err(RunError::Diverged(cause)),
            Err(cause) => {
                left_out.push(format!("seed {seed} is left out: {cause}"));
                failure = Some(cause);
            }
        }
        if results.last().is_some_and(|result| result.stop == Stop::Interrupted) {
            break;
        }
    }
    match kept {
        Some((solution, trace)) => Ok((solution, trace, Seeds { results, left_out })),
        None => Err(RunError::Diverged(failure.expect("a restart that keeps nothing has failed"))),
    }
}
