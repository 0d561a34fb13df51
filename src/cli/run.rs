//! `pdec run`.

use std::path::Path;

use super::arguments::Run;
use super::check::{Compiled, compile};
use super::monitor::Monitor;
use super::summary::{Outcome, Summary};
use super::{Failure, print, tell};
use crate::solution::{self, RunFolder, Solution};
use crate::train::{self, Observer, Options, Stop};

pub fn run(arguments: &Run) -> Result<(), Failure> {
    let backend = arguments.hardware.backend()?;
    let (compiled, examined) = compile(&arguments.file, &arguments.overrides)?;
    let default_path = || Path::new("runs").join(arguments.file.file_stem().unwrap_or_default());
    let path = arguments.out.clone().unwrap_or_else(default_path);
    let folder = RunFolder::prepare(&path)?;

    let options = Options { seed: arguments.seed, time_limit: arguments.time_limit, backend };
    let (solution, outcomes, threads) = arguments.hardware.on_threads(|| {
        let (solution, outcomes) = train_each(
            &compiled,
            &options,
            arguments.restarts.get(),
            &mut Monitor::new(arguments.quiet),
        )?;
        Ok((solution, outcomes, rayon::current_num_threads()))
    })?;

    let summary =
        Summary::new(&compiled.problem.title, &path, threads, &examined.diagnostics, outcomes);
    folder.save(&solution, &examined.source.text, &summary.to_json())?;
    summary.best().warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
    print(&if arguments.json { summary.to_json() } else { summary.to_text() })?;
    if summary.was_interrupted() { Err(Failure::Interrupted) } else { Ok(()) }
}

/// Trains from consecutive seeds, which share the time limit, and keeps the least residual.
fn train_each(
    compiled: &Compiled,
    options: &Options,
    count: usize,
    monitor: &mut Monitor,
) -> Result<(Solution, Vec<Outcome>), Failure> {
    let Compiled { problem, plan, references } = compiled;
    let (mut kept, mut outcomes, mut failure) = (None, Vec::<Outcome>::new(), None);
    for restart in 0..count {
        let seed = options.seed.wrapping_add(restart as u64);
        if count > 1 {
            monitor.note(&format!("run {} of {count}, seed {seed}", restart + 1));
        }
        let time_limit = options.time_limit.map(|limit| limit.div_f64(count as f64));
        let trained =
            match train::train(problem, plan, &Options { seed, time_limit, ..*options }, monitor) {
                Ok(trained) => trained,
                Err(cause) => {
                    if count > 1 {
                        tell(&format!("warning: seed {seed} is left out: {cause}"));
                    }
                    failure = Some(cause);
                    continue;
                }
            };
        let solution = Solution { windows: trained.windows };
        let outcome = Outcome::new(
            seed,
            solution.field_names(),
            trained.report,
            solution::score(&solution, problem, references),
        );
        if outcomes.iter().all(|earlier| outcome.residual < earlier.residual) {
            kept = Some(solution);
        }
        outcomes.push(outcome);
        if outcomes.iter().any(|outcome| outcome.stop == Stop::Interrupted) {
            break;
        }
    }
    match (kept, failure) {
        (Some(solution), _) => Ok((solution, outcomes)),
        (None, failure) => Err(failure.map_or(Failure::Interrupted, Failure::Training)),
    }
}
