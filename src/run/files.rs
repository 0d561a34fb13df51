//! The files of a run folder.

use super::tables::{blocks_table, history_table, points_table, spectra_table};
use super::{Compiled, Summary};
use crate::problem::Problem;
use crate::report::{self, FinishedRun, PAGE};
use crate::solution::{self, Body, Content, MODEL, SOURCE, Solution, Stream};
use crate::train::Trace;

pub const SETTINGS: &str = "settings.pde";
pub const SUMMARY: &str = "summary.json";
const GRID: &str = "solution.npz";
const HISTORY: &str = "history.csv";
const POINTS: &str = "points.csv";
const WEIGHTS: &str = "weights.csv";
const MAPS: &str = "weight_maps.csv";
const SPECTRA: &str = "ntk.csv";
const BLOCKS: &str = "ntk_blocks.csv";

pub const CHECKPOINT: &str = "checkpoint.bin";
/// Where an unfinished run's checkpoint goes when another run starts in its folder.
pub const SET_ASIDE: &str = "checkpoint.previous.bin";

/// The results whose names are known before training. The plots' names depend on what it finds.
pub const NAMES: [&str; 12] =
    [MODEL, SOURCE, SETTINGS, SUMMARY, GRID, PAGE, HISTORY, POINTS, WEIGHTS, MAPS, SPECTRA, BLOCKS];

/// Every result of a run, each with its path in the folder.
pub fn all<'a>(
    compiled: &Compiled,
    solution: &Solution,
    trace: &'a Trace,
    summary: &Summary,
) -> Vec<(String, Stream<'a>)> {
    let variables = || compiled.problem.domain.names();
    let points = [
        (POINTS, points_table(variables(), &trace.terms, |term| Some(&term.last))),
        (WEIGHTS, points_table(variables(), &trace.terms, |term| term.learnt.as_ref())),
        (MAPS, points_table(variables(), &trace.terms, |term| term.map.as_ref())),
    ];
    let files = [
        (MODEL, Some(solution::encode(solution))),
        (SOURCE, Some(compiled.source.text.clone().into())),
        (SETTINGS, Some(compiled.explain_briefly().into())),
        (SUMMARY, Some(summary.to_json().into())),
        (
            GRID,
            Some(solution::grid_file(solution, &solution.outputs(&compiled.definitions()).columns)),
        ),
        (HISTORY, Some(history_table(&trace.history))),
        (SPECTRA, (!trace.spectra.is_empty()).then(|| spectra_table(&trace.spectra))),
        (BLOCKS, (!trace.blocks.is_empty()).then(|| blocks_table(&trace.blocks))),
    ];
    let report = of_report(compiled, solution, trace, summary);
    let stream = |(name, bytes): Content| -> (String, Stream) {
        (name, Box::new(move |file| bytes.write_to(file)))
    };
    let whole = files.into_iter().filter_map(|(name, bytes)| Some((name.to_owned(), bytes?)));
    let streamed = points.into_iter().filter_map(|(name, table)| Some((name.to_owned(), table?)));
    whole.chain(report).map(stream).chain(streamed).collect()
}

/// The plots and the page.
pub fn of_report(
    compiled: &Compiled,
    solution: &Solution,
    trace: &Trace,
    summary: &Summary,
) -> Vec<Content> {
    let Compiled { source, set: overrides, problem, references, .. } = compiled;
    let (source, findings) = (&*source.text, summary.findings(compiled));
    // A run that fell short of the last time is shown as far as it reaches.
    let problem = &Problem { domain: solution.domain(), ..problem.clone() };
    report::files(&FinishedRun {
        solution,
        problem,
        references,
        trace,
        source,
        overrides,
        findings,
    })
}
