//! Boxes along the axes.

use serde::{Deserialize, Serialize};

use crate::geometry::{Domain, Points};
pub use crate::problem::settings::MOST_AXES;

/// The axes that a problem lacks hold zero.
pub type Point = [f64; MOST_AXES];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub low: Point,
    pub high: Point,
}

impl Frame {
    /// An axis that the domain lacks spans -1/2 to 1/2, so it changes no volume.
    pub fn of(domain: &Domain) -> Self {
        let range = |axis: usize| domain.variables.get(axis);
        Frame {
            low: std::array::from_fn(|axis| range(axis).map_or(-0.5, |range| range.low)),
            high: std::array::from_fn(|axis| range(axis).map_or(0.5, |range| range.high)),
        }
    }

    /// The smallest that holds the points.
    pub fn around<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        let mut frame =
            Frame { low: [f64::INFINITY; MOST_AXES], high: [f64::NEG_INFINITY; MOST_AXES] };
        for (axis, &at) in points.into_iter().flat_map(|point| point.iter().enumerate()) {
            (frame.low[axis], frame.high[axis]) =
                (frame.low[axis].min(at), frame.high[axis].max(at));
        }
        frame
    }

    pub fn width(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    pub fn centre(&self) -> Point {
        std::array::from_fn(|axis| self.low[axis].midpoint(self.high[axis]))
    }

    pub fn volume(&self) -> f64 {
        (0..MOST_AXES).map(|axis| self.width(axis)).product()
    }

    /// With its faces.
    pub fn contains(&self, point: &Point) -> bool {
        (0..MOST_AXES).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }

    /// What it shares with another. A width of it is negative if they are apart.
    pub fn overlap(&self, other: &Frame) -> Frame {
        Frame {
            low: std::array::from_fn(|axis| self.low[axis].max(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].min(other.high[axis])),
        }
    }

    /// Larger on every side by a share of its width, or smaller if that is negative.
    pub fn grown(&self, share: f64) -> Frame {
        Frame {
            low: std::array::from_fn(|axis| self.low[axis] - share * self.width(axis)),
            high: std::array::from_fn(|axis| self.high[axis] + share * self.width(axis)),
        }
    }

    /// Its cross-section where an axis has one value.
    pub fn pinned(mut self, axis: usize, at: f64) -> Frame {
        (self.low[axis], self.high[axis]) = (at, at);
        self
    }
}

/// One row of a set of columns, such as the coordinates or the normals of [`Points`].
pub fn row(columns: &[Vec<f64>], index: usize) -> Point {
    std::array::from_fn(|axis| columns.get(axis).map_or(0.0, |column| column[index]))
}

pub fn as_columns(points: &[Point], dimension: usize) -> Points {
    Points::new(
        (0..dimension).map(|axis| points.iter().map(|point| point[axis]).collect()).collect(),
    )
}
