//! Curves and runs of markers.

use std::collections::HashSet;

use super::axis::Axis;
use super::style_sheet::{
    BEAD_RADIUS, BEAD_RIM, DOT_SPACING, LARGE_DOT, LINE_WIDTH, PAPER, RING_RADIUS, RING_SPACING,
    SMALL_DOT,
};
use super::thinning::simplified;
use crate::report::drawing::{Colour, Frame, Mark, Pen, Point};
use crate::report::tuning::{MOST_LARGE_DOTS, WITHIN_AXES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Solid,
    /// Wide enough to show on both sides of a dashed line that lies on it.
    Bold,
    Dashed,
    Dots,
    Rings,
    /// Dots for measurements, which stand out from a curve of their own colour.
    Beads,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style(pub Colour, pub Line);

pub struct Series {
    pub style: Style,
    /// One that cannot be drawn breaks a line.
    pub points: Vec<[f64; 2]>,
}

impl Series {
    pub fn new(style: Style, xs: &[f64], ys: &[f64]) -> Self {
        Series { style, points: xs.iter().zip(ys).map(|(&x, &y)| [x, y]).collect() }
    }

    pub fn coordinates(all: &[Series], axis: usize) -> impl Iterator<Item = f64> + Clone {
        all.iter().flat_map(move |series| series.points.iter().map(move |point| point[axis]))
    }

    pub(super) fn marks(&self, frame: Frame, [x, y]: [&Axis; 2]) -> Vec<Mark> {
        let place = |point: &[f64; 2]| {
            let fractions = [x.fraction(point[0]), y.fraction(point[1])];
            let is_inside = fractions.iter().all(|at| WITHIN_AXES.contains(at));
            is_inside.then(|| frame.at(fractions[0], fractions[1]))
        };
        let places: Vec<Option<Point>> = self.points.iter().map(place).collect();
        let runs = places.split(Option::is_none).filter(|run| !run.is_empty());
        self.style.marks(runs.map(|run| run.iter().flatten().copied().collect()).collect())
    }
}

impl Style {
    /// Runs of points, without those that would add nothing to the picture.
    pub(super) fn marks(self, runs: Vec<Vec<Point>>) -> Vec<Mark> {
        let Style(colour, line) = self;
        let mut marks = match line {
            Line::Solid | Line::Bold | Line::Dashed => {
                let (lone, runs): (Vec<_>, Vec<_>) =
                    runs.into_iter().partition(|run| run.len() == 1);
                let width = if line == Line::Bold { 2.0 * LINE_WIDTH } else { LINE_WIDTH };
                let pen = Pen { dashed: line == Line::Dashed, ..Pen::solid(colour, width) };
                vec![
                    Mark::Lines(runs.iter().map(|run| simplified(&envelope(run))).collect(), pen),
                    Mark::Dots { centres: apart(lone.concat(), 1.0), radius: LINE_WIDTH, colour },
                ]
            }
            Line::Dots => {
                let points = runs.concat();
                let radius = if points.len() > MOST_LARGE_DOTS { SMALL_DOT } else { LARGE_DOT };
                vec![Mark::Dots { centres: apart(points, DOT_SPACING * radius), radius, colour }]
            }
            Line::Beads if runs.iter().map(Vec::len).sum::<usize>() > MOST_LARGE_DOTS => {
                Style(colour.paler(), Line::Dots).marks(runs)
            }
            Line::Beads => [(BEAD_RADIUS + BEAD_RIM, PAPER), (BEAD_RADIUS, colour)]
                .map(|(radius, colour)| Mark::Dots { centres: runs.concat(), radius, colour })
                .into(),
            Line::Rings => {
                let mut centres = apart(runs.concat(), RING_RADIUS);
                centres.dedup_by(|a, b| (a[0] - b[0]).hypot(a[1] - b[1]) < RING_SPACING);
                vec![Mark::Rings { centres, radius: RING_RADIUS, colour }]
            }
        };
        marks.retain(|mark| match mark {
            Mark::Lines(points, _) => !points.is_empty(),
            Mark::Dots { centres, .. } | Mark::Rings { centres, .. } => !centres.is_empty(),
            _ => true,
        });
        marks
    }
}

/// Thins a curve to its highest and lowest point in each half unit across, which looks the same.
fn envelope(run: &[Point]) -> Vec<Point> {
    let mut kept = vec![run[0]];
    for column in run.chunk_by(|a, b| (2.0 * a[0]).floor() == (2.0 * b[0]).floor()) {
        let by_height = |a: &usize, b: &usize| column[*a][1].total_cmp(&column[*b][1]);
        let mut ends = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        ends.sort_unstable();
        kept.extend(ends.into_iter().flatten().map(|index| column[index]));
    }
    kept.extend(run.last());
    kept.dedup();
    kept
}

/// Thins points to the first in each square of a grid with this spacing.
fn apart(mut points: Vec<Point>, side: f32) -> Vec<Point> {
    let mut taken = HashSet::new();
    points.retain(|point| taken.insert(point.map(|length| (length / side) as i32)));
    points
}
