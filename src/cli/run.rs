//! `pdec run`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::arguments::{Hardware, Overrides};
use super::compile::compile;
use super::failure::Failure;
use super::monitor::Monitor;
use super::output::{print, tell};
use crate::run::{self, Request};
use crate::solution::RunFolder;
use crate::train::Stop;
use crate::train::cluster::Ranks;

#[derive(Args)]
pub struct Run {
    /// The .pde file
    file: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// The run folder [default: runs/ and the file's name]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The same seed and thread count give the same result [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    pub hardware: Hardware,
    /// End after about this long (60s, 10m, 1h), in place of the default amount of work
    #[arg(long, value_parser = duration, value_name = "TIME")]
    time_limit: Option<Duration>,
    /// Train this many times, from consecutive seeds, and keep the run with the least residual
    #[arg(long, value_name = "N")]
    restarts: Option<NonZeroUsize>,
    /// Go on from the run folder's checkpoint
    #[arg(long)]
    resume: bool,
    /// Start from the solution in an earlier run's folder
    #[arg(long, value_name = "DIR")]
    init_from: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    /// Show no progress
    #[arg(long)]
    quiet: bool,
}

pub fn run(arguments: &Run, ranks: Option<Ranks>) -> Result<(), Failure> {
    let began = Instant::now();
    let backend = arguments.hardware.backend()?;
    let compiled = compile(&arguments.file, &arguments.overrides)?;
    let default_path = || Path::new("runs").join(arguments.file.file_stem().unwrap_or_default());
    let path = arguments.out.clone().unwrap_or_else(default_path);
    let start = arguments.init_from.as_deref().map(RunFolder::load).transpose()?;
    let request = Request {
        folder: Some(&path),
        backend,
        ranks,
        threads: arguments.hardware.threads(),
        seed: arguments.seed,
        restarts: arguments.restarts.map(usize::from),
        time_limit: arguments.time_limit,
        preparation: began.elapsed(),
        resumes: arguments.resume,
        start: start.as_ref(),
    };
    let summary = run::execute(&compiled, &request, &mut Monitor::new(arguments.quiet))?.summary;

    let best = summary.best();
    // The compiler's warnings come first in the list, and have been shown already.
    summary.overall.warnings[compiled.warnings.len()..]
        .iter()
        .for_each(|warning| tell(&format!("warning: {warning}")));
    print(&if arguments.json { summary.to_json() } else { summary.to_text() })?;
    match (best.stop, best.rollbacks.last()) {
        _ if summary.was_interrupted() => {
            tell("note: the same command with `--resume` goes on from here");
            Err(Failure::Interrupted)
        }
        (Stop::NotFinite, Some(cause)) => {
            Err(Failure::Training(format!("training failed: {cause}")))
        }
        _ => Ok(()),
    }
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive time such as 60s, 10m or 1h".to_owned())
}
