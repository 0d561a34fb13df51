//! The part of the box that is solved on: what lies in it, and its volume.
//!
//! Shapes often share a side with the box or with each other. There the level function is zero,
//! whether or not the region is adjacent, so such a point is judged by its close neighbours.

use std::borrow::Cow;
use std::f64::consts::TAU;

use rand::SeedableRng;

use super::tuning::{
    DIRECTION_FREQUENCY_STEP, FEWEST_LINES_IN_A_STRIP, LEAST_REACH, NEIGHBOUR_DIRECTIONS,
    ROUNDING_SLACK, VOLUME_LINES,
};
use super::{Domain, Random, Sampler, Variable};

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

    /// The region's volume in space, without time. It integrates the exact length inside the region of
    /// lines along the first variable, which is good to about 1e-7 in two variables.
    pub fn volume(&self) -> f64 {
        let extent = |skipped: usize| -> f64 {
            self.space().skip(skipped).map(|index| self.variables[index].length()).product()
        };
        let Some(region) = &self.region else { return extent(0) };
        let length_inside = |mut point: Vec<f64>| -> f64 {
            let cuts = self.variables[0].cut_at(region.crossings(&point));
            let piece = |ends: &[f64]| {
                point[0] = ends[0].midpoint(ends[1]);
                f64::from(self.is_inside(&point)) * (ends[1] - ends[0])
            };
            cuts.windows(2).map(piece).sum()
        };
        let middle: Vec<f64> = self.variables.iter().map(|variable| variable.at(0.5)).collect();
        if self.space().len() == 1 {
            return length_inside(middle);
        }
        let strips = self.variables[1].cut_at(region.landmarks(1));
        let (lines, others) =
            ((VOLUME_LINES / strips.len()).max(FEWEST_LINES_IN_A_STRIP), self.space().len() - 1);
        let sampler = if others == 1 { Sampler::Grid } else { Sampler::Sobol };
        let fractions =
            sampler.unit_cube(others, lines.next_power_of_two(), &mut Random::seed_from_u64(0));
        let mut sum = 0.0;
        for (ends, line) in
            strips.windows(2).flat_map(|ends| (0..fractions[0].len()).map(move |line| (ends, line)))
        {
            let mut point = middle.clone();
            (1..)
                .zip(&fractions)
                .for_each(|(index, column)| point[index] = self.variables[index].at(column[line]));
            // Lines crowd towards a strip's ends, where a ball's chord grows like a square root.
            let (s, width) = (fractions[0][line], ends[1] - ends[0]);
            point[1] = ends[0] + width * s * s * (3.0 - 2.0 * s);
            sum += 6.0 * s * (1.0 - s) * width * length_inside(point);
        }
        extent(2) * sum / fractions[0].len() as f64
    }
}

impl Variable {
    /// The ends of the range, with those of the values that lie between, in order.
    fn cut_at(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.retain(|&value| self.low < value && value < self.high);
        values.extend([self.low, self.high]);
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }
}
