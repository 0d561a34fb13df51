//! What was measured, over the solution that was fitted to it.

use std::collections::BTreeMap;

use super::painter::contoured;
use super::plot::{Plot, Topic, keep_first};
use super::scene::Scene;
use crate::geometry::Points;
use crate::problem::Condition;
use crate::report::FinishedRun;
use crate::report::chart::{
    Axis, COLOURS, Figure, GREY, Layer, Line, Panel, Series, Shading, Style, family_colour,
};
use crate::report::drawing::{Colour, Label};
use crate::report::tuning::{
    FEWEST_ON_A_SLICE, LINE_POINTS, MOST_FIELDS, MOST_LARGE_DOTS, MOST_STATIONS,
};
use crate::report::views::{Plane, Slice};
use crate::solution::Evaluator;
use crate::symbolic::{Expr, Node, Pool};

/// The rows of one `data` condition.
pub struct Measured<'a> {
    condition: &'a Condition,
    /// With the measured values, and then any standard deviations, as their data.
    points: Points,
    quantity: Expr,
    /// The field that it is, if it is simply one.
    pub field: Option<usize>,
}

impl<'a> Measured<'a> {
    /// Adds each one's quantity to a copy of the problem's pool.
    pub fn all(
        FinishedRun { problem, solution, .. }: &FinishedRun<'a>,
        pool: &mut Pool,
    ) -> Vec<Self> {
        let of_condition = |condition: &'a Condition| {
            let (points, stated) =
                (solution.positions(condition.place.measured()?), problem.stated_fields().len());
            let zero = pool.number(0.0);
            let quantity = pool.substitute(condition.residual, |_, leaf| {
                matches!(leaf, Node::Datum(_)).then_some(zero)
            });
            // A saved solution does not have the fields that stand for integrals.
            let is_known =
                pool.field_refs(&[quantity]).iter().all(|(_, reference)| reference.field < stated);
            let field = (0..stated).find(|&field| pool.field(field) == quantity);
            is_known.then_some(Measured { condition, points, quantity, field })
        };
        problem.conditions.iter().filter_map(of_condition).collect()
    }

    /// Some of the rows against a variable: bars of one standard deviation, if they are few, and dots.
    pub fn series(
        &self,
        along: usize,
        colour: Colour,
        is_shown: impl Fn(usize) -> bool,
    ) -> Vec<Series> {
        let (places, values) = (&self.points.coordinates[along], &self.points.data[0]);
        let rows: Vec<usize> = (0..values.len()).filter(|&row| is_shown(row)).collect();
        let bars =
            self.points.data.get(1).filter(|_| rows.len() <= MOST_LARGE_DOTS).map(|deviations| {
                let bar = |&row: &usize| {
                    [-1.0, 1.0, f64::NAN]
                        .map(|side| [places[row], values[row] + side * deviations[row]])
                };
                Series {
                    style: Style(colour.paler(), Line::Solid),
                    points: rows.iter().flat_map(bar).collect(),
                }
            });
        let points = rows.iter().map(|&row| [places[row], values[row]]).collect();
        bars.into_iter().chain([Series { style: Style(colour, Line::Beads), points }]).collect()
    }

    /// The rows by their values of the variables other than one, if that makes a few long series.
    fn stations(&self, along: usize) -> Option<Vec<Vec<usize>>> {
        let mut stations: BTreeMap<Vec<u64>, Vec<usize>> = BTreeMap::new();
        for row in 0..self.points.count() {
            let mut point = self.points.point(row);
            point.remove(along);
            stations.entry(point.into_iter().map(f64::to_bits).collect()).or_default().push(row);
        }
        let is_few = stations.len() == 1
            || stations.len() <= MOST_STATIONS.min(self.points.count() / FEWEST_ON_A_SLICE);
        let mut stations: Vec<Vec<usize>> = stations.into_values().filter(|_| is_few).collect();
        let place = |rows: &[usize]| {
            [&self.points.point(rows[0])[..along], &self.points.point(rows[0])[along + 1..]]
                .concat()
        };
        stations
            .sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
        is_few.then_some(stations)
    }
}

/// A figure for each, with the fit beside what is left over.
pub fn plots(scene: &Scene, pool: &Pool, measured: &[Measured]) -> Vec<Plot> {
    let mut shown: Vec<&Measured> = measured.iter().collect();
    let omitted = keep_first(&mut shown, MOST_FIELDS, "sets of measurements");
    let plot = |(index, data): (usize, &&Measured)| {
        let (figure, remark) = figure(scene, pool, data);
        let number = if shown.len() > 1 { format!("_{}", index + 1) } else { String::new() };
        let caption =
            format!("The measurements of `{}` and the fit. {remark}{omitted}", data.condition.name);
        Plot {
            name: format!("measurements{number}"),
            topic: Topic::Solution,
            caption,
            figure: figure.large(),
        }
    };
    shown.iter().enumerate().map(plot).collect()
}

fn figure(scene: &Scene, pool: &Pool, data: &Measured) -> (Figure, &'static str) {
    let (problem, points) = (scene.run.problem, &data.points);
    let evaluator = &mut Evaluator::as_solved(scene.run.solution, pool, &[data.quantity]);
    let label = Label::symbol(&pool.display(data.quantity, &problem.names()));
    let is_needed = |&variable: &usize| match data.field {
        Some(field) => problem.fields[field].variables.contains(&variable),
        None => pool.depends_on(data.quantity, variable),
    };
    let variables: Vec<usize> = (0..scene.domain.dimension()).filter(is_needed).collect();
    let (values, fitted) = (&points.data[0], evaluator.at(points).swap_remove(0));
    let left_over = Label::plain("measured − fitted");

    let by_stations =
        variables.iter().rev().filter_map(|&along| Some((along, data.stations(along)?)));
    if let Some((along, stations)) = by_stations.min_by_key(|(_, stations)| stations.len()) {
        let (mut curves, mut dots, mut misfits, mut legend) = (vec![], vec![], vec![], vec![]);
        let base = scene.slice(&variables, vec![along]);
        for (index, rows) in stations.iter().enumerate() {
            let colour = if stations.len() > COLOURS.len() {
                family_colour(index, stations.len())
            } else {
                COLOURS[index]
            };
            let line = Slice { at: points.point(rows[0]), ..base.clone() };
            let (places, columns) = line.sample(LINE_POINTS[1] / stations.len(), evaluator);
            curves.push(Series::new(
                Style(colour, Line::Solid),
                &places.coordinates[along],
                &columns[0],
            ));
            dots.extend(data.series(along, colour, |row| rows.binary_search(&row).is_ok()));
            let misfit = |&row: &usize| [points.coordinates[along][row], values[row] - fitted[row]];
            misfits.push(Series {
                style: Style(colour, Line::Beads),
                points: rows.iter().map(misfit).collect(),
            });
            legend.extend(
                (!line.held.is_empty()).then(|| (Style(colour, Line::Solid), line.title(""))),
            );
        }
        let line = Slice { held: Vec::new(), ..base };
        // A crowd of dots would hide the curves.
        let series = if points.count() > MOST_LARGE_DOTS { [dots, curves] } else { [curves, dots] };
        let panels = vec![
            line.curves("", label, series.into_iter().flatten().collect()),
            line.curves("", left_over, misfits),
        ];
        return (
            Figure::of(panels).with_legend(legend),
            "Dots are measured, and curves are the solution.",
        );
    }

    let axis = |source: &str| {
        Axis::covering(Label::plain(source).and(&label), values.iter().chain(&fitted).copied())
    };
    let mut diagonal = fitted.clone();
    diagonal.sort_unstable_by(f64::total_cmp);
    let series = vec![
        Series::new(Style(GREY, Line::Solid), &diagonal, &diagonal),
        Series::new(Style(COLOURS[0], Line::Beads), &fitted, values),
    ];
    let agreement =
        Panel::curves(Label::default(), [axis("fitted "), axis("measured ")], series, &[]).square();
    if variables.len() != 2 {
        return (Figure::of(vec![agreement]), "They agree on the diagonal.");
    }
    let (slice, allowance) = (scene.slice(&variables, variables.clone()), scene.allowance());
    let plane = Plane::new(&slice);
    let count = slice.resolution(2, evaluator, allowance.work, allowance.points);
    let sheet = plane.sheets(count, evaluator).swap_remove(0);
    let mut map = contoured(
        &sheet,
        &Shading::of_values(label.clone(), sheet.raster.values.iter().chain(values).copied()),
    );
    let readings = plane.positions(points).into_iter().zip(values.iter().copied());
    map.over
        .push(Layer::Readings(readings.step_by(values.len().div_ceil(MOST_LARGE_DOTS)).collect()));
    (
        Figure::of(vec![plane.panel("", map), agreement]),
        "Each dot on the map has the colour of its measured value.",
    )
}
