//! The fields of a problem in one variable on one pair of axes, and their phase plane.

use super::measurements::Measured;
use super::plot::{Plot, Topic};
use super::scene::Scene;
use crate::problem::Kind;
use crate::report::chart::{
    Axis, COLOURS, Figure, INK, Line, Panel, Series, Style, extent, family_colour,
};
use crate::report::drawing::Label;
use crate::report::subjects::Subject;
use crate::report::tuning::{LINE_POINTS, MOST_CURVES, SMALL_BESIDE, TURNING_SHARE};
use crate::report::views::Slice;
use crate::solution::Evaluator;

/// The fields that depend on one variable alone, but for parameters, if the problem has no other.
pub fn fields<'a>(scene: &'a Scene) -> Vec<&'a Subject> {
    let count =
        (0..scene.domain.dimension()).filter(|&variable| !scene.is_parameter(variable)).count();
    let is_curve = |subject: &&Subject| {
        subject.field.is_some()
            && subject.variables.iter().any(|&variable| !scene.is_parameter(variable))
    };
    scene.subjects.all.iter().filter(|_| count == 1).filter(is_curve).take(MOST_CURVES).collect()
}

pub fn plots(scene: &Scene, measured: &[Measured]) -> Vec<Plot> {
    let fields = fields(scene);
    let Some(first) = fields.first() else { return Vec::new() };
    let line = scene.base(first);
    let values: Vec<_> = fields.iter().map(|field| field.value).collect();
    let (points, columns) = line.sample(LINE_POINTS[1], &mut scene.subjects.evaluator(&values));
    let overlaid = (fields.len() > 1)
        .then(|| overlaid(&fields, &line, &points.coordinates[line.free[0]], &columns, measured));
    overlaid.into_iter().chain(phase_plane(scene, &fields, &line, columns)).collect()
}

fn overlaid(
    fields: &[&Subject],
    line: &Slice,
    places: &[f64],
    columns: &[Vec<f64>],
    measured: &[Measured],
) -> Plot {
    let size = |values: &Vec<f64>| {
        extent(values.iter().map(|value| value.abs())).map_or(0.0, |[_, most]| most)
    };
    let largest = columns.iter().map(size).fold(0.0, f64::max);
    let (mut curves, mut beads, mut legend, mut is_scaled) =
        (Vec::new(), Vec::new(), Vec::new(), false);
    let is_crowd = fields.len() > COLOURS.len();
    for (index, (field, values)) in fields.iter().zip(columns).enumerate() {
        let colour = if is_crowd { family_colour(index, fields.len()) } else { COLOURS[index] };
        let ratio = largest / size(values);
        let power = if ratio > SMALL_BESIDE && ratio.is_finite() && !is_crowd {
            ratio.log10() as i32
        } else {
            0
        };
        let scaled = |mut series: Series| {
            series.points.iter_mut().for_each(|point| point[1] *= 10f64.powi(power));
            series
        };
        curves.push(scaled(Series::new(Style(colour, Line::Solid), places, values)));
        let own = measured.iter().filter(|data| data.field == field.field && line.held.is_empty());
        beads.extend(own.flat_map(|data| data.series(line.free[0], colour, |_| true)).map(scaled));
        is_scaled |= power != 0;
        let label = field.label.clone();
        let label =
            if power == 0 { label } else { label.then(" × ").and(&Label::power_of_ten(power)) };
        if index % fields.len().div_ceil(COLOURS.len()) == 0 {
            legend.push((Style(colour, Line::Solid), label));
        }
    }
    let mut caption = format!(
        "The fields together{}.",
        if beads.is_empty() { "" } else { ", with the measurements as dots" }
    );
    if is_scaled {
        caption += " One that would be too small to see is multiplied as the legend says.";
    }
    let names = fields
        .iter()
        .skip(1)
        .fold(fields[0].label.clone(), |all, field| all.then(", ").and(&field.label));
    curves.extend(beads);
    let panel = line.curves("", if is_crowd { Label::plain("value") } else { names }, curves);
    let figure = Figure::of(vec![panel]).large().with_legend(legend);
    Plot {
        name: "fields".to_owned(),
        topic: Topic::Solution,
        caption: caption + line.remark(),
        figure,
    }
}

/// The second field against the first, or a lone field's rate against it if its equation is of the second
/// order. It is left out if neither turns back, since it would then add nothing.
fn phase_plane(
    scene: &Scene,
    fields: &[&Subject],
    line: &Slice,
    mut columns: Vec<Vec<f64>>,
) -> Option<Plot> {
    let (problem, time) =
        (scene.run.problem, scene.domain.time().filter(|_| line.logarithmic_from.is_none())?);
    let equations = problem.conditions.iter().filter(|condition| condition.kind == Kind::Equation);
    let references =
        problem.pool.field_refs(&Vec::from_iter(equations.map(|equation| equation.residual)));
    let has_inertia = |subject: &Subject| {
        references.iter().any(|(_, reference)| {
            Some(reference.field) == subject.field && reference.derivative.order_in(time) > 1
        })
    };
    let (up, is_orbit) = match fields {
        [first, second, ..] => (second.label.clone(), has_inertia(first) && has_inertia(second)),
        [only] if has_inertia(only) => {
            let mut pool = problem.pool.clone();
            let value = pool.field(only.field?);
            let rate = pool.diff(value, time);
            columns.extend(
                line.sample(
                    LINE_POINTS[1],
                    &mut Evaluator::new(scene.run.solution, &pool, &[rate]),
                )
                .1,
            );
            let by = Label::symbol(&scene.domain.variables[time].name);
            (Label::plain("d").and(&only.label).then("/d").and(&by), false)
        }
        _ => return None,
    };
    let [xs, ys] = [&columns[0], &columns[1]];
    let turns_back = |values: &[f64]| {
        let travel: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        travel > (1.0 + TURNING_SHARE) * (values[values.len() - 1] - values[0]).abs()
    };
    if !turns_back(xs) && !turns_back(ys) {
        return None;
    }
    let mut ranges = [extent(xs.iter().copied())?, extent(ys.iter().copied())?];
    if is_orbit {
        // Two positions are likely to be lengths, and then the orbit has its true shape.
        let half = 0.5 * ranges.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        ranges = ranges.map(|[low, high]| [low.midpoint(high) - half, low.midpoint(high) + half]);
    }
    let series = vec![
        Series::new(Style(COLOURS[0], Line::Solid), xs, ys),
        Series::new(Style(INK, Line::Beads), &xs[..1], ys),
    ];
    let axes = [Axis::covering(fields[0].label.clone(), ranges[0]), Axis::covering(up, ranges[1])];
    Some(Plot {
        name: "phase_plane".to_owned(),
        topic: Topic::Solution,
        caption: "The phase plane. The dot marks the start.".to_owned(),
        figure: Figure::of(vec![Panel::curves(line.title(""), axes, series, &[]).square()]).large(),
    })
}
