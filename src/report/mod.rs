//! A finished run → its plots, and one page that shows them with a verdict.

mod chart;
mod drawing;
mod film;
mod finished_run;
mod markup;
mod page;
mod plots;
mod subjects;
#[cfg(test)]
mod tests;
mod tracing;
mod tuning;
mod verdict;
mod views;

use rayon::prelude::*;

use self::chart::Figure;
pub use self::finished_run::{Estimate, Findings, FinishedRun};
use self::plots::Scene;
pub use self::plots::{conditions_figure, spectra_figure};
use crate::solution::Content;

pub const PAGE: &str = "report.html";

/// Each plot as a PNG and an SVG file in `plots/`, and `report.html`, which needs none of them.
pub fn files(run: &FinishedRun) -> Vec<Content> {
    let scene = &Scene::new(run);
    let draw_plots = || {
        let plots = plots::all(scene);
        let drawn: Vec<[Content; 2]> =
            plots.par_iter().map(|plot| plot.figure.files(&plot.name)).collect();
        (plots, drawn)
    };
    let ((plots, drawn), films) = rayon::join(draw_plots, || {
        plots::films(scene).iter().map(film::player).collect::<String>()
    });
    let pictures = drawn.iter().map(|[_, (_, svg)]| &svg[..]);
    let page = page::page(scene, &plots.iter().zip(pictures).collect::<Vec<_>>(), &films);
    drawn.into_iter().flatten().chain([(PAGE.to_owned(), page.into_bytes())]).collect()
}

impl Figure {
    pub fn to_png(&self) -> Vec<u8> {
        self.draw().to_png()
    }

    pub fn to_svg(&self) -> String {
        self.draw().to_svg()
    }

    /// `plots/NAME.png` and `plots/NAME.svg`.
    pub fn files(&self, name: &str) -> [Content; 2] {
        let drawing = self.draw();
        [("png", drawing.to_png()), ("svg", drawing.to_svg().into_bytes())]
            .map(|(extension, bytes)| (format!("plots/{name}.{extension}"), bytes))
    }
}
