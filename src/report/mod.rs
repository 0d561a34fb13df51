//! A finished run → its plots, and one page that shows them with a verdict.

mod chart;
mod drawing;
mod page;
mod plots;
#[cfg(test)]
mod tests;
mod trust;

use rayon::prelude::*;

use self::chart::Figure;
pub use self::plots::spectra_figure;
use crate::assess::TermResidual;
use crate::problem::{Problem, Reference};
use crate::solution::{Content, Score, Solution};
use crate::train::{Stop, Trace};

/// Everything that a report shows.
pub struct Record<'a> {
    pub solution: &'a Solution,
    pub problem: &'a Problem,
    pub references: &'a [Reference],
    pub trace: &'a Trace,
    pub source: &'a str,
    /// Each `--set`: a constant's name and its value.
    pub overrides: &'a [(String, String)],
    pub findings: Findings<'a>,
}

/// The summary's figures.
pub struct Findings<'a> {
    pub stop: Stop,
    pub seed: u64,
    pub seconds: f64,
    pub steps: usize,
    pub residuals: &'a [TermResidual],
    pub scores: Vec<Score>,
    /// For each field, as a fraction of its range. Empty if they were not computed.
    pub uncertainties: Vec<f64>,
    pub unknowns: Vec<Estimate<'a>>,
    /// The verdict's reasons not to trust the solution.
    pub doubts: &'a [String],
    /// The compiler's warnings.
    pub warnings: Vec<&'a str>,
}

pub struct Estimate<'a> {
    pub name: &'a str,
    pub value: f64,
    /// As a fraction of the value.
    pub uncertainty: Option<f64>,
}

pub const PAGE: &str = "report.html";

/// Each plot as a PNG and an SVG file in `plots/`, and `report.html`, which needs none of them.
pub fn files(record: &Record) -> Vec<Content> {
    let plots = plots::all(record);
    let drawn: Vec<[Content; 2]> =
        plots.par_iter().map(|plot| plot.figure.files(&plot.name)).collect();
    let pictures = drawn.iter().map(|[_, (_, svg)]| &svg[..]);
    let page = page::page(record, &plots.iter().zip(pictures).collect::<Vec<_>>());
    drawn.into_iter().flatten().chain([(PAGE.to_owned(), page.into_bytes())]).collect()
}

impl Figure {
    /// `plots/NAME.png` and `plots/NAME.svg`.
    pub fn files(&self, name: &str) -> [Content; 2] {
        let drawing = self.draw();
        [("png", drawing.to_png()), ("svg", drawing.to_svg().into_bytes())]
            .map(|(extension, bytes)| (format!("plots/{name}.{extension}"), bytes))
    }
}
