//! Which figures a run gets, and what each of them shows.

mod cells;
mod comparison;
mod errors;
mod fields;
mod history;
mod plot;
mod residuals;
mod slabs;
mod slice;
mod spectra;
mod term_colours;
mod weights;

pub use self::plot::{Plot, Topic};
pub use self::spectra::spectra_figure;
use super::FinishedRun;
use crate::problem::settings::Approach;

pub fn all(run: &FinishedRun) -> Vec<Plot> {
    let (trace, domain) = (run.trace, &run.problem.domain);
    let mut plots = fields::plots(run);
    plots.extend(errors::plot(run.findings.estimate, domain));
    plots.extend(residuals::plot(run));
    plots.extend(run.solution.cells().map(|model| cells::plot(&model.tree, domain)));
    plots.extend(run.solution.slabs().map(slabs::plot));
    // A few levels would be lost beside the network's many steps, and their figure is not a residual.
    let (levels, steps): (Vec<_>, Vec<_>) =
        trace.history.iter().cloned().partition(|moment| moment.stage == Approach::Cells.name());
    plots.extend([
        history::losses(&steps),
        history::levels(&levels),
        history::mean_weights(&steps),
    ]);
    plots.extend([weights::learnt(&trace.terms, domain), weights::maps(&trace.terms, domain)]);
    plots.push(Plot {
        name: "ntk".to_owned(),
        topic: Topic::TangentKernel,
        caption: spectra::CAPTION.to_owned(),
        figure: spectra_figure(&trace.spectra),
    });
    plots.retain(|plot| !plot.figure.is_empty());
    if run.solution.has_cells() {
        for plot in
            plots.iter_mut().filter(|plot| plot.topic == Topic::Weights || plot.name == "losses")
        {
            plot.caption += " This is of the whole network, which went before the cells.";
        }
    }
    plots
}
