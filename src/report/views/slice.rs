//! Lines and planes through the domain, along which things are drawn.

use std::f64::consts::FRAC_PI_2;

use super::tuning::TALLEST_UPRIGHT;
use crate::geometry::{Coordinates, Domain, Points};
use crate::report::chart::{Axis, Panel, Series};
use crate::report::drawing::Label;
use crate::report::tuning::{
    COST_PROBES, LINE_POINTS, MOST_NAMED, PARAMETER_CUTS, PLAIN_MAGNITUDES, PLANE_POINTS,
    POSITION_DIGITS, SPACE_CUTS, TIME_CUTS,
};
use crate::solution::Evaluator;

#[derive(Clone, Debug, PartialEq)]
pub struct Slice<'a> {
    pub domain: &'a Domain,
    /// The variable across the picture and, for a plane, the one up it.
    pub free: Vec<usize>,
    /// The other variables that matter. The first is the one that differs between the slices of a figure.
    pub held: Vec<usize>,
    /// A value for every variable; those of the free ones are not used.
    pub at: Vec<f64>,
    /// Where a line's axis starts, if it is logarithmic.
    pub logarithmic_from: Option<f64>,
}

/// Where a variable is cut, as fractions of its range.
fn cuts(domain: &Domain, variable: usize) -> [f64; 3] {
    match domain.time() == Some(variable) {
        true => TIME_CUTS,
        false if domain.space().contains(&variable) => SPACE_CUTS,
        false => PARAMETER_CUTS,
    }
}

impl<'a> Slice<'a> {
    pub fn new(domain: &'a Domain, variables: &[usize], mut free: Vec<usize>) -> Self {
        // Time runs across a picture.
        free.sort_by_key(|&variable| domain.time() != Some(variable));
        let held = variables.iter().copied().filter(|variable| !free.contains(variable)).collect();
        let middle = |variable: usize| domain.variables[variable].at(cuts(domain, variable)[1]);
        let at = (0..domain.dimension()).map(middle).collect();
        let mut slice = Slice { domain, free, held, at, logarithmic_from: None };
        let length = |axis: usize| domain.variables[slice.free[axis]].length();
        if slice.is_in_space() && !slice.is_angle(1) && length(1) > TALLEST_UPRIGHT * length(0) {
            slice.free.reverse();
        }
        slice
    }

    /// The whole of a function of one or two variables, or three planes through one of more. The planes
    /// are in space if they can be, and otherwise in time.
    pub fn overview(domain: &'a Domain, variables: &[usize]) -> Vec<Self> {
        let mut ranked = variables.to_vec();
        ranked.sort_by_key(|variable| {
            (!domain.space().contains(variable), domain.time() != Some(*variable))
        });
        let slice = Slice::new(domain, variables, ranked[..ranked.len().min(2)].to_vec());
        match slice.held.last() {
            Some(&last) => slice.stepped(last, &cuts(domain, last)),
            None => vec![slice],
        }
    }

    /// Three lines along `first`, then three along `last`.
    pub fn sections(
        domain: &'a Domain,
        variables: &[usize],
        [first, last]: [usize; 2],
    ) -> Vec<Self> {
        let lines = |(along, across)| {
            Slice::new(domain, variables, vec![along]).stepped(across, &cuts(domain, across))
        };
        [(first, last), (last, first)].into_iter().flat_map(lines).collect()
    }

    /// Copies of it at some fractions of a variable's range.
    pub fn stepped(&self, variable: usize, fractions: &[f64]) -> Vec<Self> {
        let range = &self.domain.variables[variable];
        let cut = |fraction: &f64| {
            let mut slice = self.clone();
            slice.held.sort_by_key(|&held| held != variable);
            slice.at[variable] = (1.0 - fraction) * range.low + fraction * range.high;
            slice
        };
        fractions.iter().map(cut).collect()
    }

    pub fn is_line(&self) -> bool {
        self.free.len() == 1
    }

    /// Whether it is a plane of two variables of space.
    pub fn is_in_space(&self) -> bool {
        !self.is_line() && self.free.iter().all(|free| self.domain.space().contains(free))
    }

    pub(super) fn is_angle(&self, axis: usize) -> bool {
        let (variable, count) = (self.free[axis], self.domain.space().len());
        match self.domain.coordinates {
            Some(Coordinates::Spherical) => (1..count).contains(&variable),
            other => other.and_then(|coordinates| coordinates.azimuth(count)) == Some(variable),
        }
    }

    /// Whether it looks along a variable that may change the region's shape, and is not at one value of it.
    pub(super) fn is_a_projection(&self) -> bool {
        self.free.len() + self.held.len()
            < self.domain.dimension() - usize::from(self.domain.has_time)
    }

    /// How many points each of so many such slices can have, within `work` floating-point operations
    /// and, if they are planes, `most` points in all.
    pub fn resolution(
        &self,
        slices: usize,
        evaluator: &mut Evaluator,
        work: f64,
        most: usize,
    ) -> usize {
        let diagonal = |index: usize| {
            let fraction = (index as f64 + 0.5) / COST_PROBES as f64;
            [0, self.free.len() - 1].map(|axis| self.domain.variables[self.free[axis]].at(fraction))
        };
        let probes = self.points_at(&(0..COST_PROBES).map(diagonal).collect::<Vec<_>>());
        let affordable = (work / evaluator.work_at_a_point(&probes)) as usize;
        match self.is_line() {
            true => (affordable / slices).clamp(LINE_POINTS[0], LINE_POINTS[1]),
            false => (affordable.min(most) / slices).clamp(PLANE_POINTS[0], PLANE_POINTS[1]),
        }
    }

    /// The points at which the free variables have these values. A line takes the first of each pair.
    pub fn points_at(&self, values: &[[f64; 2]]) -> Points {
        let column = |variable: usize| match self.free.iter().position(|&free| free == variable) {
            Some(axis) => values.iter().map(|pair| pair[axis]).collect(),
            None => vec![self.at[variable]; values.len()],
        };
        Points::new((0..self.at.len()).map(column).collect())
    }

    /// Points along a line, and each expression's values at them: NaN outside the domain. The points crowd
    /// towards the ends, where thin layers are. None is on a face, where a formula may be singular.
    pub fn sample(&self, count: usize, evaluator: &mut Evaluator) -> (Points, Vec<Vec<f64>>) {
        let range = &self.domain.variables[self.free[0]];
        let place = |index: usize| {
            let fraction = (index as f64 + 0.5) / count as f64;
            [match self.logarithmic_from {
                Some(start) => start * (range.high / start).powf(fraction),
                None => range.at((FRAC_PI_2 * fraction).sin().powi(2)),
            }; 2]
        };
        let points = self.points_at(&(0..count).map(place).collect::<Vec<_>>());
        let is_in = Vec::from_iter((0..count).map(|row| self.domain.contains(&points.point(row))));
        let columns = values_at(evaluator, &points, &is_in);
        (points, columns)
    }

    /// `t = 0.5`, for a variable that is held.
    pub fn setting(&self, variable: usize) -> Label {
        let range = &self.domain.variables[variable];
        Label::symbol(&range.name).then(" = ").and(&rounded(self.at[variable], range.length()))
    }

    /// A heading, and then where the slice is.
    pub fn title(&self, heading: &str) -> Label {
        let named = if self.held.len() > MOST_NAMED { &self.held[..1] } else { &self.held };
        named.iter().fold(Label::plain(heading), |title, &variable| {
            let title = if title.is_empty() { title } else { title.then(", ") };
            title.and(&self.setting(variable))
        })
    }

    /// A sentence on the variables that titles have no room for, if there are any.
    pub fn remark(&self) -> &'static str {
        match self.held.len() > MOST_NAMED {
            true => " The variables that are not named are held near the middles of their ranges.",
            false => "",
        }
    }

    pub(super) fn range(&self, axis: usize) -> [f64; 2] {
        let variable = &self.domain.variables[self.free[axis]];
        [variable.low, variable.high]
    }

    pub(super) fn label(&self, axis: usize) -> Label {
        Label::symbol(&self.domain.variables[self.free[axis]].name)
    }

    /// The axis along a line.
    pub fn axis(&self) -> Axis {
        match self.logarithmic_from {
            Some(start) => Axis::logarithmic_between(self.label(0), [start, self.range(0)[1]]),
            None => Axis::spanning(self.label(0), self.range(0)),
        }
    }

    /// A panel of curves along a line.
    pub fn curves(&self, heading: &str, quantity: Label, series: Vec<Series>) -> Panel {
        let up = Axis::covering(quantity, Series::coordinates(&series, 1));
        Panel::curves(self.title(heading), [self.axis(), up], series, &[])
    }
}

/// Each expression's values at the points that are wanted, and NaN at the others.
pub fn values_at(evaluator: &mut Evaluator, points: &Points, is_wanted: &[bool]) -> Vec<Vec<f64>> {
    let rows: Vec<usize> = (0..is_wanted.len()).filter(|&row| is_wanted[row]).collect();
    let spread = |values: Vec<f64>| {
        let mut column = vec![f64::NAN; is_wanted.len()];
        rows.iter().zip(values).for_each(|(&row, value)| column[row] = value);
        column
    };
    evaluator.at(&points.select(&rows)).into_iter().map(spread).collect()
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
