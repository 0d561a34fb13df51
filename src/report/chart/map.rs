//! What is drawn on a plane: colours within an outline, and lines and markers over them.

use std::collections::HashSet;

use super::axis::{Axis, is_drawable};
use super::shading::Shading;
use super::spots::Spots;
use super::style_sheet::{
    ARROW_SPACING, ARROWHEAD, BADGE_RADIUS, BAND_RADIUS, BEAD_RADIUS, BEAD_RIM, CAP_HEIGHT,
    DOTS_MARGIN, GAP, INK, LABEL_SIZE, OUTLINE, PAPER, SMALL_DOT, TICK_SIZE,
};
use super::text::{text, turned_text};
use super::thinning::simplified;
use crate::report::drawing::{Colour, Frame, Image, Label, Mark, Pen, Point, Text};
use crate::report::tracing::{Path, Position};

#[derive(Default)]
pub struct Map {
    pub colours: Option<(Spots, Shading)>,
    /// Drawn over the colours. Like them, they are hidden outside the outline.
    pub within: Vec<Layer>,
    /// Closed paths round what is shown, or none if that is everything.
    pub outline: Vec<Path>,
    /// Drawn last, and never hidden.
    pub over: Vec<Layer>,
    /// Whether it has no axes, as a view of a solid has none.
    pub is_bare: bool,
}

/// A point, and a direction on the page in which things are set off from it: a unit vector, or zero.
#[derive(Clone, Copy)]
pub struct Pin {
    pub at: Position,
    pub away: [f64; 2],
}

#[derive(Clone)]
pub enum Layer {
    Lines(Vec<Path>, Pen),
    /// Lines with heads that show their direction.
    Arrows(Vec<Path>, Pen),
    /// Whatever is within an odd number of these closed paths.
    Area(Vec<Path>, Colour),
    /// Values at points, in the map's own colours.
    Readings(Vec<(Position, f64)>),
    Dots(Vec<Position>, Colour),
    /// A band beside close points of an edge. It steps outwards where an earlier band lies.
    Band(Vec<Pin>, Colour),
    /// A number on a disc. It steps outwards likewise.
    Badge(Pin, Label, Colour),
    /// One to the left of its point reads upwards.
    Note(Pin, Label),
}

impl Map {
    pub fn of(spots: Spots, shading: Shading) -> Self {
        Map { colours: Some((spots, shading)), ..Map::default() }
    }

    /// Its scale of colours, if any value is shown in them.
    pub(super) fn shading(&self) -> Option<&Shading> {
        let (spots, shading) = self.colours.as_ref()?;
        spots.values().iter().any(|&value| is_drawable(value)).then_some(shading)
    }

    pub(super) fn has_values(&self) -> bool {
        self.is_bare || self.colours.is_none() || self.shading().is_some()
    }

    fn has_dots(&self) -> bool {
        matches!(self.colours, Some((Spots::Dots { .. }, _)))
    }

    /// What its axes need at each end, as a share of their ranges. Dots on a border would be lost under it.
    pub(super) fn margin(&self) -> f64 {
        if self.has_dots() { DOTS_MARGIN } else { 0.0 }
    }

    pub(super) fn draw(&self, frame: Frame, axes: [&Axis; 2], marks: &mut Vec<Mark>) {
        if let Some((spots, shading)) = &self.colours {
            marks.extend(spots.marks(frame, axes, shading));
        }
        let shading = self.colours.as_ref().map(|(_, shading)| shading);
        let mut easel =
            Easel { frame, axes, shading, marks, banded: HashSet::new(), badges: Vec::new() };
        self.within.iter().for_each(|layer| easel.draw(layer));
        let outline = easel.runs(&self.outline);
        if !outline.is_empty() && !self.has_dots() {
            // Painting out the rest gives a smooth edge, and needs no clipping of a viewer.
            let Frame { left, top, width, height } = frame;
            let around = Frame {
                left: left - GAP,
                top: top - GAP,
                width: width + 2.0 * GAP,
                height: height + 2.0 * GAP,
            };
            easel.marks.push(Mark::Area([&outline[..], &[around.corners()]].concat(), PAPER));
        }
        easel.marks.push(Mark::Lines(outline, OUTLINE));
        self.over.iter().for_each(|layer| easel.draw(layer));
    }
}

/// Turns layers into marks.
struct Easel<'a> {
    frame: Frame,
    axes: [&'a Axis; 2],
    shading: Option<&'a Shading>,
    marks: &'a mut Vec<Mark>,
    /// The squares of the page, each a band wide, in which earlier bands lie.
    banded: HashSet<[i32; 2]>,
    badges: Vec<Point>,
}

impl Easel<'_> {
    fn point(&self, [x, y]: Position) -> Point {
        self.frame.at(self.axes[0].fraction(x), self.axes[1].fraction(y))
    }

    fn beside(&self, pin: &Pin, distance: f32) -> Point {
        let [x, y] = self.point(pin.at);
        [x + distance * pin.away[0] as f32, y - distance * pin.away[1] as f32]
    }

    fn runs(&self, paths: &[Path]) -> Vec<Vec<Point>> {
        let run = |path: &Path| {
            let points = path.iter().map(|&at| self.point(at));
            simplified(&points.filter(|[x, y]| x.is_finite() && y.is_finite()).collect::<Vec<_>>())
        };
        paths.iter().map(run).filter(|run| run.len() > 1).collect()
    }

    fn draw(&mut self, layer: &Layer) {
        let marks = match layer {
            Layer::Lines(paths, pen) => vec![Mark::Lines(self.runs(paths), *pen)],
            Layer::Area(paths, colour) => vec![Mark::Area(self.runs(paths), *colour)],
            Layer::Arrows(paths, pen) => {
                let runs = self.runs(paths);
                let heads = runs.iter().enumerate().flat_map(|(index, run)| arrowheads(run, index));
                let heads = Mark::Area(heads.collect(), pen.colour);
                vec![Mark::Lines(runs, *pen), heads]
            }
            Layer::Readings(readings) => {
                readings.iter().flat_map(|&(at, value)| self.reading(at, value)).collect()
            }
            Layer::Dots(places, colour) => {
                let centres = places.iter().map(|&at| self.point(at)).collect();
                vec![Mark::Dots { centres, radius: SMALL_DOT, colour: *colour }]
            }
            Layer::Band(pins, colour) => vec![self.band(pins, *colour)],
            Layer::Badge(pin, label, colour) => self.badge(pin, label, *colour),
            Layer::Note(pin, label) if pin.away[1] == 0.0 => {
                vec![turned_text(label.clone(), self.beside(pin, 0.7 * LABEL_SIZE))]
            }
            Layer::Note(pin, label) => {
                let [x, y] = self.beside(pin, 1.3 * LABEL_SIZE);
                let at = [x, y + 0.5 * CAP_HEIGHT * LABEL_SIZE];
                vec![Mark::Text(text(
                    label.clone(),
                    LABEL_SIZE,
                    at,
                    0.5 - 0.5 * pin.away[0] as f32,
                ))]
            }
        };
        self.marks.extend(marks);
    }

    fn reading(&self, at: Position, value: f64) -> Vec<Mark> {
        let Some(shading) = self.shading.filter(|shading| shading.level(value) != Image::BLANK)
        else {
            return Vec::new();
        };
        let colour = shading.palette[usize::from(shading.level(value))];
        let dot = |(radius, colour)| Mark::Dots { centres: vec![self.point(at)], radius, colour };
        [(BEAD_RADIUS + BEAD_RIM, INK), (BEAD_RADIUS, colour)].map(dot).into()
    }

    fn band(&mut self, pins: &[Pin], colour: Colour) -> Mark {
        let square = |point: Point| point.map(|length| (length / BAND_RADIUS).round() as i32);
        let lane = |lane: usize| -> Vec<Point> {
            pins.iter().map(|pin| self.beside(pin, (2 * lane) as f32 * BAND_RADIUS)).collect()
        };
        let is_free = |centres: &Vec<Point>| {
            let taken = centres.iter().filter(|&&at| self.banded.contains(&square(at))).count();
            4 * taken <= centres.len()
        };
        let mut centres =
            (0..BADGE_RADIUS as usize).map(lane).find(is_free).unwrap_or_else(|| lane(0));
        self.banded.extend(centres.iter().map(|&at| square(at)));
        let mut seen = HashSet::new();
        centres.retain(|at| seen.insert(at.map(|length| (2.0 * length) as i32)));
        let radius =
            if centres.len() > pins.len().min(2) { BAND_RADIUS } else { 2.0 * BAND_RADIUS };
        Mark::Dots { centres, radius, colour }
    }

    fn badge(&mut self, pin: &Pin, label: &Label, colour: Colour) -> Vec<Mark> {
        let place = |step: usize| self.beside(pin, 2.0 * BADGE_RADIUS * (step + 1) as f32);
        let is_free = |[x, y]: &Point| {
            self.badges.iter().all(|other| (x - other[0]).hypot(y - other[1]) >= 1.9 * BADGE_RADIUS)
        };
        let [x, y] = (0..=self.badges.len()).map(place).find(is_free).unwrap_or_else(|| place(0));
        self.badges.push([x, y]);
        let number = text(label.clone(), TICK_SIZE, [x, y + 0.5 * CAP_HEIGHT * TICK_SIZE], 0.5);
        vec![
            Mark::Dots { centres: vec![[x, y]], radius: BADGE_RADIUS + BEAD_RIM, colour: PAPER },
            Mark::Dots { centres: vec![[x, y]], radius: BADGE_RADIUS, colour },
            Mark::Text(Text { colour: PAPER, ..number }),
        ]
    }
}

/// Triangles along a line. Those of lines with neighbouring numbers are staggered.
fn arrowheads(run: &[Point], number: usize) -> Vec<Vec<Point>> {
    let length = |pair: &[Point]| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
    let spacing = ARROW_SPACING.min(run.windows(2).map(length).sum());
    let (mut heads, mut ahead) = (Vec::new(), spacing * [0.5, 0.3, 0.7][number % 3]);
    for pair in run.windows(2).filter(|_| spacing > 2.0 * ARROWHEAD[0]) {
        let [dx, dy] = [0, 1].map(|k| (pair[1][k] - pair[0][k]) / length(pair));
        while ahead < length(pair) {
            let corner = |(along, aside): (f32, f32)| {
                let (along, aside) = (ahead + along * ARROWHEAD[0], aside * ARROWHEAD[1]);
                [pair[0][0] + along * dx - aside * dy, pair[0][1] + along * dy + aside * dx]
            };
            heads.push([(0.5, 0.0), (-0.5, 1.0), (-0.5, -1.0)].map(corner).into());
            ahead += spacing;
        }
        ahead -= length(pair);
    }
    heads
}
