//! Which figures a run gets, and what each of them shows.

mod comparison;
mod fields;
mod history;
mod plot;
mod residuals;
mod slice;
mod spectra;
mod term_colours;
mod weights;

pub use self::plot::{Plot, Topic};
pub use self::spectra::spectra_figure;
use super::FinishedRun;

pub fn all(run: &FinishedRun) -> Vec<Plot> {
    let (trace, domain) = (run.trace, &run.problem.domain);
    let mut plots = fields::plots(run);
    plots.extend(residuals::plot(run));
    plots.extend([history::losses(&trace.history), history::mean_weights(&trace.history)]);
    plots.extend([weights::learnt(&trace.terms, domain), weights::maps(&trace.terms, domain)]);
    plots.push(Plot {
        name: "ntk".to_owned(),
        topic: Topic::TangentKernel,
        caption: spectra::CAPTION.to_owned(),
        figure: spectra_figure(&trace.spectra),
    });
    plots.retain(|plot| !plot.figure.is_empty());
    plots
}
