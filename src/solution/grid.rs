//! Evenly spaced points that span a box, made a few at a time.

use std::ops::Range;

use super::tuning::{FEWEST_GRID_POINTS, MOST_GRID_NUMBERS, USUAL_GRID_COUNTS};
use crate::geometry::{Domain, Points, Variable};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    low: f64,
    high: f64,
    pub count: usize,
}

impl Axis {
    /// The whole range, with both ends.
    pub fn spanning(variable: &Variable, count: usize) -> Self {
        Axis { low: variable.low, high: variable.high, count }
    }

    pub fn fixed(value: f64) -> Self {
        Axis { low: value, high: value, count: 1 }
    }

    pub fn at(&self, index: usize) -> f64 {
        let (done, left) = (index as f64, (self.count - 1 - index) as f64);
        match index {
            0 => self.low,
            _ if left == 0.0 => self.high,
            // One division gives 0.3 where adding steps gives 0.30000000000000004.
            _ => (self.low * left + self.high * done) / (left + done),
        }
    }
}

/// Which variable changes from one point to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    FirstFastest,
    LastFastest,
}

#[derive(Clone, Debug)]
pub struct Grid {
    /// One for each variable.
    pub axes: Vec<Axis>,
}

impl Grid {
    /// A modest grid for this many columns of values. The first three variables and the last one
    /// vary, and any others are held at their middles.
    pub fn usual(domain: &Domain, values: usize) -> Self {
        let varying = domain.dimension().min(USUAL_GRID_COUNTS.len());
        let (mut count, columns) = (USUAL_GRID_COUNTS[varying - 1], domain.dimension() + values);
        while count > FEWEST_GRID_POINTS && count.pow(varying as u32) * columns > MOST_GRID_NUMBERS
        {
            count = count / 2 + 1;
        }
        let axis = |(index, variable): (usize, &Variable)| {
            if index + 1 < varying || index + 1 == domain.dimension() {
                Axis::spanning(variable, count)
            } else {
                Axis::fixed(variable.at(0.5))
            }
        };
        Grid { axes: domain.variables.iter().enumerate().map(axis).collect() }
    }

    pub fn count(&self) -> usize {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.count))
    }

    pub fn points(&self, indices: Range<usize>, order: Order) -> Points {
        let column = |(variable, axis): (usize, &Axis)| {
            let faster = match order {
                Order::FirstFastest => &self.axes[..variable],
                Order::LastFastest => &self.axes[variable + 1..],
            };
            let stride: usize = faster.iter().map(|axis| axis.count).product();
            indices.clone().map(|index| axis.at(index / stride % axis.count)).collect()
        };
        Points::new(self.axes.iter().enumerate().map(column).collect())
    }
}
