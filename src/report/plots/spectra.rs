//! The spectra of the neural tangent kernel.

use super::term_colours::TermColours;
use crate::report::chart::{Axis, FAINT, Figure, Line, Panel, Series, Style};
use crate::report::drawing::Label;
use crate::report::tuning::MOST_PANELS;
use crate::train::Spectrum;

pub const CAPTION: &str = "The eigenvalues of each term's block of the kernel: solid as it is, and dashed with the weights' mask. Gradient descent reduces a residual fastest along the large ones, so terms whose curves lie close together train evenly.";

/// A panel for each step, on one scale. Of many steps it shows some, evenly spread, with the first and the last.
pub fn spectra_figure(spectra: &[Spectrum]) -> Figure {
    let mut steps: Vec<usize> = spectra.iter().map(|spectrum| spectrum.step).collect();
    steps.sort_unstable();
    steps.dedup();
    if steps.len() > MOST_PANELS {
        let spread = |panel| steps[panel * (steps.len() - 1) / (MOST_PANELS - 1)];
        steps = (0..MOST_PANELS).map(spread).collect();
    }
    let colours = TermColours::new(spectra.iter().map(|spectrum| &*spectrum.term));
    let curves = |spectrum: &Spectrum| {
        [(Line::Solid, &spectrum.plain), (Line::Dashed, &spectrum.masked)].map(|(line, values)| {
            let resolved = values.iter().take_while(|&&value| value > f64::EPSILON * values[0]);
            let points = resolved.enumerate().map(|(index, &value)| [index as f64 + 1.0, value]);
            Series { style: colours.style(&spectrum.term, line), points: points.collect() }
        })
    };
    let at_step = |&step: &usize| -> Vec<Series> {
        let of_term = |name| {
            spectra.iter().rfind(|spectrum| (spectrum.step, &*spectrum.term) == (step, name))
        };
        colours.in_drawing_order().filter_map(of_term).flat_map(curves).collect()
    };
    let series: Vec<Vec<Series>> = steps.iter().map(at_step).collect();
    let axes = [(0, "index"), (1, "eigenvalue")].map(|(axis, name)| {
        let values = series.iter().flat_map(|series| Series::coordinates(series, axis));
        Axis::logarithmic(Label::plain(name), values)
    });
    let panel = |(step, series)| {
        Panel::curves(Label::plain(&format!("Step {step}")), axes.clone(), series, &[])
    };
    let mut legend = colours.legend();
    legend.extend(
        [(Line::Solid, "plain"), (Line::Dashed, "masked")]
            .map(|(line, name)| (Style(FAINT, line), Label::plain(name))),
    );
    Figure::of(steps.iter().zip(series).map(panel).collect()).with_legend(legend)
}
