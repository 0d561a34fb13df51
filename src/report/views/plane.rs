//! A slice with two free variables, as a picture.

use std::f64::consts::TAU;

use super::slice::{Slice, values_at};
use super::tuning::{
    FREE_ASPECT, MOST_ELONGATED, OUTLINE_NODES, PIECES_OF_A_TURN, STRETCHED_ASPECT,
};
use crate::geometry::{Coordinates, Points};
use crate::report::chart::{Axis, Map, Merge, Panel, Spots, extent};
use crate::report::drawing::Label;
use crate::report::tracing::{Lattice, Path, Position, Raster, outline};
use crate::solution::Evaluator;

/// How a radius and an angle are laid on the page.
#[derive(Clone, Copy, PartialEq)]
enum Bend {
    /// The angle runs anticlockwise from the right.
    Polar,
    /// It runs clockwise from the top, as a sphere's does from its pole.
    Meridian,
}

pub struct Plane<'a> {
    slice: &'a Slice<'a>,
    bend: Option<Bend>,
    /// Of the picture, across and up.
    pub ranges: [[f64; 2]; 2],
}

/// An expression's values over a plane.
#[derive(Clone)]
pub struct Sheet {
    pub raster: Raster,
    /// Round the part where it has values.
    pub outline: Vec<Path>,
    /// Round the whole region in space, if that is more.
    pub surroundings: Vec<Path>,
}

impl Sheet {
    pub fn spots(&self) -> Spots {
        Spots::Cells { width: self.raster.lattice.size[0], values: self.raster.spread().values }
    }
}

impl<'a> Plane<'a> {
    pub fn new(slice: &'a Slice<'a>) -> Self {
        let ranges = [0, 1].map(|axis| slice.range(axis));
        let mut plane = Plane { slice, bend: None, ranges };
        plane.bend = plane.find_bend();
        if plane.bend.is_some() {
            let rim = plane.rectangle(ranges);
            plane.ranges = [0, 1].map(|k| extent(rim.iter().map(|at| at[k])).unwrap_or_default());
        }
        plane
    }

    fn find_bend(&self) -> Option<Bend> {
        let is_spherical = self.slice.domain.coordinates == Some(Coordinates::Spherical);
        let is_bent = self.slice.free == [0, 1] && self.slice.is_angle(1);
        is_bent.then_some(if is_spherical { Bend::Meridian } else { Bend::Polar })
    }

    /// Where the free variables' values are in the picture.
    pub fn position(&self, values: [f64; 2]) -> Position {
        self.turned(values[1], [values[0], 0.0]).unwrap_or(values)
    }

    /// A vector with components along a radius and its angle, as components across and up.
    fn turned(&self, angle: f64, [radial, angular]: [f64; 2]) -> Option<[f64; 2]> {
        let (bend, (sin, cos)) = (self.bend?, angle.sin_cos());
        let [x, y] = [radial * cos - angular * sin, radial * sin + angular * cos];
        Some(if bend == Bend::Polar { [x, y] } else { [y, x] })
    }

    /// The free variables' values at a position. The angle is NaN outside its range.
    fn values(&self, [x, y]: Position) -> [f64; 2] {
        let angle = match self.bend {
            None => return [x, y],
            Some(Bend::Polar) => y.atan2(x),
            Some(Bend::Meridian) => x.atan2(y),
        };
        let [low, high] = self.slice.range(1);
        let angle = low + (angle - low).rem_euclid(TAU);
        [x.hypot(y), if angle <= high { angle } else { f64::NAN }]
    }

    /// A vector at a position, from its components along the free variables to those across and up.
    pub fn in_the_picture(&self, position: Position, vector: [f64; 2]) -> [f64; 2] {
        self.bend.and_then(|_| self.turned(self.values(position)[1], vector)).unwrap_or(vector)
    }

    /// The closed path round some ranges of the free variables.
    pub fn rectangle(&self, [[left, right], [low, high]]: [[f64; 2]; 2]) -> Path {
        let pieces = self.bend.map_or(1, |_| {
            ((high - low).min(TAU) / TAU * PIECES_OF_A_TURN as f64).ceil().max(1.0) as usize
        });
        let side = (0..=pieces).map(|piece| low + (high - low) * piece as f64 / pieces as f64);
        let round = side.clone().map(|up| [right, up]).chain(side.rev().map(|up| [left, up]));
        round.chain([[right, low]]).map(|values| self.position(values)).collect()
    }

    /// Its width over its height, if both are lengths.
    fn true_aspect(&self) -> Option<f64> {
        let [width, height] = self.ranges.map(|[low, high]| high - low);
        let are_lengths = self.bend.is_some() || !(0..2).any(|axis| self.slice.is_angle(axis));
        (self.slice.is_in_space() && are_lengths).then_some(width / height)
    }

    pub fn is_stretched(&self) -> bool {
        self.true_aspect().is_some_and(|aspect| aspect.max(1.0 / aspect) > MOST_ELONGATED)
    }

    pub fn aspect(&self) -> f64 {
        if self.is_stretched() {
            STRETCHED_ASPECT
        } else {
            self.true_aspect().unwrap_or(FREE_ASPECT)
        }
    }

    pub fn lattice(&self, count: usize) -> Lattice {
        Lattice::new(self.ranges, count, self.aspect())
    }

    fn points(&self, positions: &[Position]) -> Points {
        self.slice.points_at(&positions.iter().map(|&at| self.values(at)).collect::<Vec<_>>())
    }

    fn are_in_the_region(&self, positions: &[Position]) -> Vec<bool> {
        let mut point = self.slice.at.clone();
        let is_in = |&position: &Position| {
            let values = self.values(position);
            (0..2).for_each(|axis| point[self.slice.free[axis]] = values[axis]);
            !values[1].is_nan() && self.slice.domain.contains(&point)
        };
        positions.iter().map(is_in).collect()
    }

    fn outline_on(&self, lattice: &Lattice, is_in: &[bool]) -> Vec<Path> {
        outline(lattice, is_in, |positions| self.are_in_the_region(positions))
    }

    /// The region's outline, as found on about so many nodes.
    pub fn outline(&self, count: usize) -> Vec<Path> {
        let lattice = self.lattice(count);
        self.outline_on(&lattice, &self.are_in_the_region(&lattice.positions()))
    }

    /// Each expression's values at some positions, and whether each position is in the region.
    pub fn sample(
        &self,
        positions: &[Position],
        evaluator: &mut Evaluator,
    ) -> (Vec<Vec<f64>>, Vec<bool>) {
        let is_in = self.are_in_the_region(positions);
        (values_at(evaluator, &self.points(positions), &is_in), is_in)
    }

    /// Each of an evaluator's expressions, at about so many nodes.
    pub fn sheets(&self, count: usize, evaluator: &mut Evaluator) -> Vec<Sheet> {
        let lattice = self.lattice(count);
        let (columns, is_in) = self.sample(&lattice.positions(), evaluator);
        let region = self.outline_on(&lattice, &is_in);
        let sheet = |(index, values): (usize, Vec<f64>)| {
            let are_known = |values: &[f64]| Vec::from_iter(values.iter().map(|at| !at.is_nan()));
            let (is_known, raster) = (are_known(&values), Raster { lattice, values });
            if is_known == is_in {
                return Sheet { raster, outline: region.clone(), surroundings: Vec::new() };
            }
            let own =
                outline(&lattice, &is_known, |at| are_known(&self.sample(at, evaluator).0[index]));
            let surroundings = if self.slice.is_in_space() { region.clone() } else { Vec::new() };
            Sheet { raster, outline: own, surroundings }
        };
        columns.into_iter().enumerate().map(sheet).collect()
    }

    /// Where some points are in the picture, seen along the variables that are not free.
    pub fn positions(&self, points: &Points) -> Vec<Position> {
        let [across, up] = [0, 1].map(|axis| &points.coordinates[self.slice.free[axis]]);
        across.iter().zip(up).map(|(&x, &y)| self.position([x, y])).collect()
    }

    pub fn spots(&self, points: &Points, values: &[f64], merge: Merge) -> Spots {
        let (across, up): (Vec<f64>, Vec<f64>) =
            self.positions(points).into_iter().map(Into::into).unzip();
        Spots::of([&across, &up], self.ranges, values, merge)
    }

    fn axis_label(&self, axis: usize) -> Label {
        let functions = match self.bend {
            None => return self.slice.label(axis),
            Some(Bend::Polar) => [" cos ", " sin "],
            Some(Bend::Meridian) => [" sin ", " cos "],
        };
        self.slice.label(0).then(functions[axis]).and(&self.slice.label(1))
    }

    /// A panel that spans `self.ranges`. A map of space that has no outline is given the region's.
    pub fn panel(&self, heading: &str, mut map: Map) -> Panel {
        if map.outline.is_empty() && self.slice.is_in_space() && !self.slice.is_a_projection() {
            map.outline = self.outline(OUTLINE_NODES);
        }
        self.unoutlined_panel(heading, map)
    }

    pub fn unoutlined_panel(&self, heading: &str, map: Map) -> Panel {
        let mut title = self.slice.title(heading);
        if self.is_stretched() {
            title = if title.is_empty() {
                Label::plain("Not to scale")
            } else {
                title.then(" (not to scale)")
            };
        }
        let axes = [0, 1].map(|axis| Axis::spanning(self.axis_label(axis), self.ranges[axis]));
        Panel::map(title, axes, self.aspect(), map)
    }
}
