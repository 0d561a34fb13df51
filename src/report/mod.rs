//! A finished run → its plots, and one page that shows them with a verdict.

mod chart;
mod drawing;
mod finished_run;
mod page;
mod plots;
#[cfg(test)]
mod tests;
mod tuning;
mod verdict;

use rayon::prelude::*;

use self::chart::Figure;
pub use self::finished_run::{Estimate, Findings, FinishedRun};
pub use self::plots::spectra_figure;
use crate::solution::Content;

pub const PAGE: &str = "report.html";

/// Each plot as a PNG and an SVG file in `plots/`, and `report.html`, which needs none of them.
pub fn files(run: &FinishedRun) -> Vec<Content> {
    let plots = plots::all(run);
    let drawn: Vec<[Content; 2]> =
        plots.par_iter().map(|plot| plot.figure.files(&plot.name)).collect();
    let pictures = drawn.iter().map(|[_, (_, svg)]| &svg[..]);
    let page = page::page(run, &plots.iter().zip(pictures).collect::<Vec<_>>());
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
