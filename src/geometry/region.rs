//! The part of the box that is solved on, and what lies in it.
//!
//! Shapes often share a side with the box or with each other. There the level function is zero,
//! whether or not the region is adjacent, so such a point is judged by its close neighbours.

use std::borrow::Cow;
use std::f64::consts::TAU;

use super::tuning::{DIRECTION_FREQUENCY_STEP, LEAST_REACH, NEIGHBOUR_DIRECTIONS, ROUNDING_SLACK};
use super::{Domain, Variable};

impl Domain {
    /// Whether a point is inside, to rounding. A periodic variable may take any value.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.contains_within(point, ROUNDING_SLACK)
    }

    /// Whether a point is inside, or outside by at most about `slack` times each variable's range.
    pub fn contains_within(&self, point: &[f64], slack: f64) -> bool {
        let is_in_box = self.variables.iter().zip(point).all(|(variable, value)| {
            let slack = slack * variable.length();
            variable.periodic || (variable.low - slack..=variable.high + slack).contains(value)
        });
        let Some(region) = self.region.as_ref().filter(|_| is_in_box) else { return is_in_box };
        let reach = 2.0
            * slack
            * self.space().map(|index| self.variables[index].length()).fold(0.0, f64::hypot);
        let level = region.level_within(&self.wrapped(point), 2.0 * reach + LEAST_REACH);
        if level.abs() > reach {
            return level < 0.0;
        }
        let shaped = region.variables();
        let mut neighbour = point.to_vec();
        (0..NEIGHBOUR_DIRECTIONS).any(|direction| {
            for (order, &index) in shaped.iter().enumerate() {
                // The first two variables go round a circle. Each further one oscillates at its own
                // higher frequency, so that the directions do not all lie in one plane.
                let turns = (direction as f64 + 0.5) / NEIGHBOUR_DIRECTIONS as f64
                    * (1 + DIRECTION_FREQUENCY_STEP * order.saturating_sub(1)) as f64;
                let wave = if order == 1 { f64::sin } else { f64::cos };
                neighbour[index] =
                    point[index] + 2.0 * slack * self.variables[index].length() * wave(TAU * turns);
            }
            self.is_inside_along(&neighbour, shaped.iter().copied())
        })
    }

    /// Whether a point's position in space is strictly inside.
    pub fn is_inside(&self, point: &[f64]) -> bool {
        self.is_inside_along(point, self.space())
    }

    fn is_inside_along(&self, point: &[f64], mut variables: impl Iterator<Item = usize>) -> bool {
        let is_within = |index: usize| {
            let variable = &self.variables[index];
            variable.periodic || (variable.low < point[index] && point[index] < variable.high)
        };
        variables.all(is_within)
            && self.region.as_ref().is_none_or(|region| region.contains(&self.wrapped(point)))
    }

    fn wrapped<'a>(&self, point: &'a [f64]) -> Cow<'a, [f64]> {
        if !self.variables.iter().any(|variable| variable.periodic) {
            return point.into();
        }
        let wrap = |(variable, &value): (&Variable, &f64)| match variable.periodic {
            true => variable.low + (value - variable.low).rem_euclid(variable.length()),
            false => value,
        };
        self.variables.iter().zip(point).map(wrap).collect()
    }

    /// The longest step along a unit normal that moves no variable by more than its [`Variable::hair`].
    pub fn hair_along(&self, normal: &[f64]) -> f64 {
        let step = |(variable, component): (&Variable, &f64)| variable.hair() / component.abs();
        self.variables.iter().zip(normal).map(step).fold(f64::INFINITY, f64::min)
    }
}
