//! Training the same problem from several seeds.

use std::time::Duration;

use super::checkpoint::RunInputs;
use super::checkpoint_writer::CheckpointWriter;
use super::summary::{SeedResult, Seeds};
use super::tuning::LARGEST_PREPARATION;
use super::{Compiled, Request, RunError};
use crate::solution::{self, Solution};
use crate::strategy;
use crate::train::{Observer, Options, Stop, Trace, TrainingState};

/// Trains from consecutive seeds, which share the time limit, and keeps the solution with the least
/// residual. `states` has one entry for each seed that has begun, and at least one.
pub fn train_each_seed(
    compiled @ Compiled { problem, plan, references, .. }: &Compiled,
    &Request { backend, ranks, start, preparation, .. }: &Request,
    states: Vec<TrainingState>,
    writer: &mut CheckpointWriter,
) -> Result<(Solution, Trace, Seeds), RunError> {
    let RunInputs { seed: first_seed, restarts, time_limit, .. } = writer.inputs;
    let left = |limit: Duration| limit - preparation.min(limit.mul_f64(LARGEST_PREPARATION));
    let time_limit = time_limit.map(|limit| left(limit).div_f64(restarts as f64));
    let earlier = start.filter(|start| start.windows.len() == 1).map(|start| &start.windows[0]);
    let (blank, mut states) = (states[0].restarted(), states.into_iter());
    let (mut kept, mut failure, Seeds { mut results, mut left_out }) =
        (None, None, Seeds::default());
    for restart in 0..restarts {
        let seed = first_seed.wrapping_add(restart as u64);
        let mut state = states.next().unwrap_or_else(|| blank.clone());
        writer.is_replaying = states.len() > 0;
        if restarts > 1 {
            writer.note(&format!("run {} of {restarts}, seed {seed}", restart + 1));
        }
        let trained = strategy::solve(
            problem,
            plan,
            &Options { seed, time_limit, backend, ranks, earlier: earlier.cloned() },
            &mut state,
            writer,
        );
        writer.states.push(state);
        writer.failure.take().map_or(Ok(()), Err)?;
        match trained {
            Ok(trained) => {
                let solution = Solution::new(trained.windows, problem.view.clone());
                let residual = trained.report.verdict.residual;
                let is_best = results.iter().all(|earlier| residual < earlier.residual);
                if is_best {
                    writer.keep(&solution)?;
                }
                let scores = solution::score(&solution, problem, references);
                let outputs = solution.outputs(&compiled.definitions()).numbers;
                let result = SeedResult::new(seed, &solution, trained.report, scores, outputs);
                if is_best {
                    let trace = trained.trace.placed(|points| solution.positions(points));
                    kept = Some((solution, trace));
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
