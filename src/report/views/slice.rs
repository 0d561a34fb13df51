//! Lines and planes through the domain, along which things are drawn.

use std::f64::consts::FRAC_PI_2;

use crate::geometry::{Domain, Points, Variable};
use crate::report::chart::{Axis, Merge, Panel, Series, Shading, Spots};
use crate::report::drawing::Label;
use crate::report::tuning::{
    COST_PROBE_SIDE, LINE_POINTS, MOST_NAMED, MOST_PLANE_POINTS, PLAIN_MAGNITUDES, PLANE_POINTS,
    POSITION_DIGITS, SPACE_CUTS, TIME_CUTS,
};
use crate::solution::{Evaluator, outside};

#[derive(Clone, Debug, PartialEq)]
pub struct Slice<'a> {
    pub domain: &'a Domain,
    /// The variable across the picture and, for a plane, the one up it.
    pub free: Vec<usize>,
    /// The other variables that matter. The first is the one that differs between the slices of a figure.
    pub held: Vec<usize>,
    /// A value for every variable; those of the free ones are not used.
    pub at: Vec<f64>,
}

fn cuts(domain: &Domain, variable: usize) -> [f64; 3] {
    let range = &domain.variables[variable];
    let fractions = if domain.time() == Some(variable) { TIME_CUTS } else { SPACE_CUTS };
    fractions.map(|fraction| (1.0 - fraction) * range.low + fraction * range.high)
}

impl<'a> Slice<'a> {
    pub fn new(domain: &'a Domain, variables: &[usize], mut free: Vec<usize>) -> Self {
        // Time runs across a picture.
        free.sort_by_key(|&variable| domain.time() != Some(variable));
        let held = variables.iter().copied().filter(|variable| !free.contains(variable)).collect();
        let at = (0..domain.dimension()).map(|variable| cuts(domain, variable)[1]).collect();
        Slice { domain, free, held, at }
    }

    /// The whole of a function of one or two variables, or three planes through one of more.
    pub fn overview(domain: &'a Domain, variables: &[usize]) -> Vec<Self> {
        match *variables {
            [first, second, .., last] => {
                Slice::new(domain, variables, vec![first, second]).stepped(last)
            }
            _ => vec![Slice::new(domain, variables, variables.to_vec())],
        }
    }

    /// Three lines along the first variable, then three along the last.
    pub fn sections(domain: &'a Domain, variables: &[usize]) -> Vec<Self> {
        let [first, .., last] = *variables else { return Vec::new() };
        let lines = |(along, across)| Slice::new(domain, variables, vec![along]).stepped(across);
        [(first, last), (last, first)].into_iter().flat_map(lines).collect()
    }

    fn stepped(mut self, variable: usize) -> Vec<Self> {
        self.held.sort_by_key(|&held| held != variable);
        let values = cuts(self.domain, variable);
        let cut = |value| {
            self.at[variable] = value;
            self.clone()
        };
        Vec::from(values.map(cut))
    }

    pub fn is_line(&self) -> bool {
        self.free.len() == 1
    }

    /// How many points a side this many such slices can have, within `work` floating-point operations.
    pub fn resolution(&self, slices: usize, evaluator: &mut Evaluator, work: f64) -> usize {
        let affordable = (work / evaluator.work_at_a_point(&self.points(COST_PROBE_SIDE))) as usize;
        match self.is_line() {
            true => (affordable / slices).clamp(LINE_POINTS[0], LINE_POINTS[1]),
            false => (affordable.min(MOST_PLANE_POINTS) / slices)
                .isqrt()
                .clamp(PLANE_POINTS[0], PLANE_POINTS[1]),
        }
    }

    /// On a plane, the middles of equal cells in rows from the bottom. On a line they crowd towards the
    /// ends, where thin layers are. None is on a face, where a formula may be singular.
    fn points(&self, side: usize) -> Points {
        let count = side.pow(self.free.len() as u32);
        let column = |(variable, range): (usize, &Variable)| {
            let Some(axis) = self.free.iter().position(|&free| free == variable) else {
                return vec![self.at[variable]; count];
            };
            let stride = side.pow(axis as u32);
            let middle = |index| ((index / stride % side) as f64 + 0.5) / side as f64;
            let crowded =
                |at: f64| if self.is_line() { (FRAC_PI_2 * at).sin().powi(2) } else { at };
            (0..count).map(|index| range.at(crowded(middle(index)))).collect()
        };
        Points::new(self.domain.variables.iter().enumerate().map(column).collect())
    }

    /// The points, and each expression's values at them: NaN outside the domain.
    pub fn sample(&self, side: usize, evaluator: &mut Evaluator) -> (Points, Vec<Vec<f64>>) {
        let points = self.points(side);
        let mut columns = evaluator.at(&points);
        for row in outside(self.domain, &points) {
            columns.iter_mut().for_each(|column| column[row] = f64::NAN);
        }
        (points, columns)
    }

    /// A heading, and then where the slice is.
    pub fn title(&self, heading: &str) -> Label {
        let named = if self.held.len() > MOST_NAMED { &self.held[..1] } else { &self.held };
        named.iter().fold(Label::plain(heading), |title, &variable| {
            let (range, value) = (&self.domain.variables[variable], self.at[variable]);
            let title = if title.is_empty() { title } else { title.then(", ") };
            title.and(&Label::symbol(&range.name)).then(" = ").and(&rounded(value, range.length()))
        })
    }

    /// A sentence on the variables that titles have no room for, if there are any.
    pub fn remark(&self) -> &'static str {
        match self.held.len() > MOST_NAMED {
            true => " The variables that are not named are held near the middles of their ranges.",
            false => "",
        }
    }

    fn range(&self, axis: usize) -> [f64; 2] {
        let variable = &self.domain.variables[self.free[axis]];
        [variable.low, variable.high]
    }

    pub fn axis(&self, axis: usize) -> Axis {
        Axis::spanning(
            Label::symbol(&self.domain.variables[self.free[axis]].name),
            self.range(axis),
        )
    }

    /// A panel of curves along a line.
    pub fn curves(&self, heading: &str, quantity: Label, series: Vec<Series>) -> Panel {
        let up = Axis::covering(quantity, Series::coordinates(&series, 1));
        Panel::curves(self.title(heading), [self.axis(0), up], series, &[])
    }

    /// Values at any points, seen along the variables that are not free.
    pub fn spots(&self, points: &Points, values: &[f64], merge: Merge) -> Spots {
        let columns = [0, 1].map(|axis| &points.coordinates[self.free[axis]][..]);
        Spots::of(columns, [self.range(0), self.range(1)], values, merge)
    }

    /// A panel of colours over a plane.
    pub fn map(&self, heading: &str, spots: Spots, shading: Shading) -> Panel {
        Panel::map(self.title(heading), [self.axis(0), self.axis(1)], self.aspect(), spots, shading)
    }

    /// A panel of rectangles on a plane, each given by its ranges across and up.
    pub fn boxes(&self, heading: &str, boxes: Vec<[[f64; 2]; 2]>) -> Panel {
        Panel::boxes(self.title(heading), [self.axis(0), self.axis(1)], self.aspect(), boxes)
    }

    /// A plane's width over its height, unless one of them is time.
    fn aspect(&self) -> Option<f64> {
        let length = |axis: usize| self.domain.variables[self.free[axis]].length();
        (self.domain.time() != Some(self.free[0])).then(|| length(0) / length(1))
    }
}

/// A value with the digits that place it to about a thousandth of a range.
pub fn rounded(value: f64, length: f64) -> Label {
    let digits = value.abs().log10().floor() - length.log10().round() + POSITION_DIGITS;
    let value: f64 = match digits {
        0.0.. => {
            format!("{value:.*e}", digits.min(f64::DIGITS.into()) as usize).parse().unwrap_or(value)
        }
        _ => 0.0,
    };
    let is_plain = value == 0.0 || PLAIN_MAGNITUDES.contains(&value.abs());
    Label::number(&if is_plain { value.to_string() } else { format!("{value:e}") })
}
