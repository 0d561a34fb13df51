//! Which figures a run gets, and what each of them shows.

mod cells;
mod comparison;
mod conditions;
mod errors;
mod fields;
mod films;
mod history;
mod measurements;
mod painter;
mod pictures;
mod plot;
mod residuals;
mod scene;
mod slabs;
mod spectra;
mod term_colours;
mod together;
mod weights;

use rayon::prelude::*;

pub use self::conditions::conditions_figure;
pub use self::films::{Film, all as films};
use self::measurements::Measured;
pub use self::plot::{Plot, Topic};
pub use self::scene::Scene;
pub use self::spectra::spectra_figure;
use super::FinishedRun;
use super::subjects::Subject;
use super::tuning::MOST_SWEPT;

use crate::problem::settings::Approach;

pub fn all(scene: &Scene) -> Vec<Plot> {
    let (mut plots, others) = rayon::join(|| of_the_solution(scene), || of_the_method(scene.run));
    plots.extend(others);
    plots.retain(|plot| !plot.figure.is_empty());
    plots
}

fn of_the_solution(scene: &Scene) -> Vec<Plot> {
    let mut pool = scene.run.problem.pool.clone();
    let measured = &Measured::all(scene.run, &mut pool);
    let (drawn, together) = (scene.subjects.drawn(), together::fields(scene));
    let swept: Vec<&&Subject> =
        drawn.iter().filter(|subject| !subject.is_part).take(MOST_SWEPT).collect();
    let of_subject = |subject: &&Subject| {
        let mut plots =
            if subject.variables.len() > 1 { pictures::chief(scene, subject) } else { Vec::new() };
        if swept.iter().any(|other| other.name == subject.name) {
            plots.extend(pictures::across_parameters(scene, subject));
        }
        plots.extend(fields::plots(scene, subject));
        // What another figure has shown already gives way to what none has.
        let is_shown =
            together.len() > 1 && subject.field.is_some() && subject.variables.len() == 1;
        if is_shown || subject.is_redundant {
            plots
                .iter_mut()
                .filter(|plot| plot.topic == Topic::Solution)
                .for_each(|plot| plot.topic = Topic::Details);
        }
        plots
    };
    let mut plots = together::plots(scene, measured);
    plots.par_extend(drawn.par_iter().flat_map_iter(of_subject));
    plots.extend(measurements::plots(scene, &pool, measured));
    plots
}

fn of_the_method(run: &FinishedRun) -> Vec<Plot> {
    let (trace, domain) = (run.trace, &run.problem.domain);
    let mut plots = Vec::from_iter(errors::plot(run.findings.estimate, domain));
    plots.extend(residuals::plot(run.solution, run.problem));
    plots.extend(run.solution.cells().map(|model| cells::plot(&model.tree, run.solution)));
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
    if run.solution.has_cells() {
        for plot in
            plots.iter_mut().filter(|plot| plot.topic == Topic::Weights || plot.name == "losses")
        {
            plot.caption += " This is of the whole network, which went before the cells.";
        }
    }
    plots
}
