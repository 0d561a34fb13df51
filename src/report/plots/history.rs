//! The losses, the mean weights and the estimated error of the cells as training went on.

use super::plot::{Plot, Topic, keep_first};
use super::term_colours::TermColours;
use crate::report::chart::{Axis, Band, COLOURS, Figure, Line, Panel, Series, Style};
use crate::report::drawing::{Colour, Label};
use crate::report::tuning::{
    BAND_SHADE_SPAN, FIRST_BAND_SHADE, MOST_BANDED_TERMS, SHORTEST_HISTORY,
};
use crate::train::{Moment, TIME_BANDS, TermMoment};

/// What runs along the horizontal axis.
type Clock = fn(&Moment) -> f64;

const STEPS: Clock = |moment| moment.step as f64;
const SECONDS: Clock = |moment| moment.seconds;

pub fn losses(history: &[Moment]) -> Plot {
    let colours = TermColours::new(terms(history).map(|term| &*term.name));
    let panel = |(unit, clock): (&str, Clock)| {
        let of_term = |name| {
            curve(history, clock, name, colours.style(name, Line::Solid), |term| Some(term.loss))
        };
        let series: Vec<Series> = colours.in_drawing_order().map(of_term).collect();
        let up = Axis::logarithmic(
            Label::plain("mean square residual"),
            Series::coordinates(&series, 1),
        );
        let stages = stages(history, clock);
        let ends = stages.iter().flat_map(|stage| stage.range);
        // A stage of a few costly steps would be lost beside one of many cheap ones.
        let across = match unit == "step" && ends.clone().any(|end| end > 0.0) {
            true => Axis::staged(Label::plain(unit), ends.collect()),
            false => across(history, unit, clock),
        };
        Panel::curves(Label::default(), [across, up], series, &stages)
    };
    let clocks =
        [("step", STEPS), ("seconds", SECONDS)].into_iter().filter(|_| !history.is_empty());
    Plot {
        name: "losses".to_owned(),
        topic: Topic::Training,
        caption: "Each term's loss without its weights, which rise by design. By step, each stage has the same width. A condition that is built in has no term. The curves break where a new attempt or window begins.".to_owned(),
        figure: Figure::of(clocks.map(panel).collect()).with_legend(colours.legend()),
    }
}

/// Each moment is a level of cells, whose loss is the square of its estimated error.
pub fn levels(levels: &[Moment]) -> Plot {
    let error = |level: &Moment| level.terms.first().map_or(f64::NAN, |term| term.loss.sqrt());
    let errors: Vec<f64> = levels.iter().map(error).collect();
    let panel = |(unit, places): (&str, Vec<f64>)| {
        let series = [Line::Solid, Line::Dots]
            .map(|line| Series::new(Style(COLOURS[0], line), &places, &errors));
        let across = Axis::covering(Label::plain(unit), places.into_iter().chain([0.0]));
        let up = Axis::logarithmic(Label::plain("estimated error"), errors.iter().copied());
        Panel::curves(Label::default(), [across, up], series.into(), &[])
    };
    let clocks = [
        ("level", (1..=levels.len()).map(|level| level as f64).collect()),
        ("seconds", levels.iter().map(SECONDS).collect()),
    ];
    Plot {
        name: "levels".to_owned(),
        topic: Topic::Training,
        caption:
            "The estimated L2 error of each level of cells, over the size of the fields' variation."
                .to_owned(),
        figure: Figure::of(clocks.into_iter().filter(|_| !levels.is_empty()).map(panel).collect()),
    }
}

pub fn mean_weights(history: &[Moment]) -> Plot {
    let history = &while_weights_move(history)[..];
    let colours = TermColours::new(terms(history).map(|term| &*term.name));
    let has = |name: &str, test: fn(&TermMoment) -> bool| {
        terms(history).any(|term| term.name == name && test(term))
    };
    let panel = |title: Label, series: Vec<Series>| {
        let up = Axis::suiting(
            Label::plain("mean ").and(&Label::symbol("λ")),
            Series::coordinates(&series, 1),
        );
        Panel::curves(title, [across(history, "step", STEPS), up], series, &[])
    };

    let weighted =
        colours.in_drawing_order().filter(|name| has(name, |term| term.weight.is_some()));
    let of_term =
        |name| curve(history, STEPS, name, colours.style(name, Line::Solid), |term| term.weight);
    let means: Vec<Series> = weighted.map(of_term).collect();
    let mut legend = colours.legend();
    legend.retain(|(style, _)| means.iter().any(|series| series.style == *style));
    let mut panels =
        Vec::from_iter((!means.is_empty()).then(|| panel(Label::plain("By term"), means)));

    let mut banded = colours.0.clone();
    banded.retain(|name| has(name, |term| !term.band_weights.is_empty()));
    let omitted = keep_first(&mut banded, MOST_BANDED_TERMS, "terms that span time");
    for name in &banded {
        let of_band = |band| {
            curve(history, STEPS, name, band_style(band), |term| {
                term.band_weights.get(band).copied()
            })
        };
        panels.push(panel(
            Label::plain(name).then(", by time"),
            (0..TIME_BANDS).map(of_band).collect(),
        ));
    }
    let mut caption = "The mean self-adaptive weight of each term".to_owned();
    if !banded.is_empty() {
        let percent = |band| 100 * band / TIME_BANDS;
        let name = |band| Label::plain(&format!("time {}–{}%", percent(band), percent(band + 1)));
        legend.extend((0..TIME_BANDS).map(|band| (band_style(band), name(band))));
        caption += ", and of its points in each part of the time being solved";
    }
    Plot {
        name: "mean_weights".to_owned(),
        topic: Topic::Weights,
        caption: format!("{caption}.{omitted}"),
        figure: Figure::of(panels).with_legend(legend),
    }
}

fn terms(history: &[Moment]) -> impl Iterator<Item = &TermMoment> {
    history.iter().flat_map(|moment| &moment.terms)
}

/// The moments of the stages that train the weights. Other stages change them at most once, to
/// level them, and would only add flat lines.
fn while_weights_move(history: &[Moment]) -> Vec<Moment> {
    let weights = |moment: &Moment| moment.terms.iter().map(|term| term.weight).collect::<Vec<_>>();
    let moves = |stage: &&[Moment]| {
        let changes = stage.windows(2).filter(|pair| weights(&pair[0]) != weights(&pair[1]));
        changes.count() > 1
    };
    history.chunk_by(is_same_stage).filter(moves).flatten().cloned().collect()
}

fn is_same_stage(a: &Moment, b: &Moment) -> bool {
    (a.attempt, &a.stage) == (b.attempt, &b.stage)
}

/// The style of a band of time, from dark to light. Dashes set these curves apart from the terms'.
fn band_style(band: usize) -> Style {
    let at = FIRST_BAND_SHADE + BAND_SHADE_SPAN * band as f64 / (TIME_BANDS - 1) as f64;
    Style(Colour(colorous::INFERNO.eval_continuous(at).into_array()), Line::Dashed)
}

fn across(history: &[Moment], unit: &str, clock: Clock) -> Axis {
    Axis::spanning(
        Label::plain(unit),
        [0.0, history.iter().map(clock).fold(SHORTEST_HISTORY, f64::max)],
    )
}

/// The curve of one quantity of one term, with a break after each attempt.
fn curve(
    history: &[Moment],
    clock: Clock,
    name: &str,
    style: Style,
    quantity: impl Fn(&TermMoment) -> Option<f64>,
) -> Series {
    let point = |moment: &Moment| {
        let term = moment.terms.iter().find(|term| term.name == name);
        [clock(moment), term.and_then(&quantity).unwrap_or(f64::NAN)]
    };
    let attempts = history.chunk_by(|a, b| a.attempt == b.attempt);
    let points = attempts.flat_map(|attempt| attempt.iter().map(point).chain([[f64::NAN; 2]]));
    Series { style, points: points.collect() }
}

fn stages(history: &[Moment], clock: Clock) -> Vec<Band> {
    let mut start = 0.0;
    let band = |stage: &[Moment]| {
        let end = clock(&stage[stage.len() - 1]);
        Band { range: [std::mem::replace(&mut start, end), end], name: stage[0].stage.clone() }
    };
    history.chunk_by(is_same_stage).map(band).collect()
}
