//! `pdec run`.

use std::path::Path;

use super::arguments::Run;
use super::check::compile;
use super::monitor::Monitor;
use super::{Failure, print, tell};
use crate::run::{self, Request};
use crate::solution::RunFolder;
use crate::train::Stop;
use crate::train::cluster::Ranks;

pub fn run(arguments: &Run, ranks: Option<Ranks>) -> Result<(), Failure> {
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
        resumes: arguments.resume,
        start: start.as_ref(),
    };
    let summary = run::execute(&compiled, &request, &mut Monitor::new(arguments.quiet))?.summary;

    let best = summary.best();
    // The compiler's come first, and have been shown.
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
