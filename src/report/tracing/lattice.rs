//! Evenly spaced nodes on a rectangle.

use super::tuning::NODES_ON_A_SIDE;

/// A point of a picture, across and up, in the units of its axes.
pub type Position = [f64; 2];
/// Joined points. A closed one ends with its first.
pub type Path = Vec<Position>;

/// The middles of equal cells, in rows from the bottom. None is on an edge, where a formula may be singular.
#[derive(Clone, Copy, Debug)]
pub struct Lattice {
    pub size: [usize; 2],
    pub ranges: [[f64; 2]; 2],
}

impl Lattice {
    /// About `count` cells, which look square in a picture with this ratio of width to height.
    pub fn new(ranges: [[f64; 2]; 2], count: usize, aspect: f64) -> Self {
        let side = |ratio: f64| {
            let nodes = (count as f64 * ratio).sqrt() as usize;
            nodes.clamp(*NODES_ON_A_SIDE.start(), *NODES_ON_A_SIDE.end())
        };
        Lattice { size: [side(aspect), side(1.0 / aspect)], ranges }
    }

    pub fn count(&self) -> usize {
        self.size[0] * self.size[1]
    }

    pub fn steps(&self) -> [f64; 2] {
        [0, 1].map(|k| (self.ranges[k][1] - self.ranges[k][0]) / self.size[k] as f64)
    }

    /// A node's column and row.
    pub(super) fn indices(&self, node: usize) -> [f64; 2] {
        [(node % self.size[0]) as f64, (node / self.size[0]) as f64]
    }

    /// The point at a column and a row, which need not be whole.
    pub(super) fn position(&self, indices: [f64; 2]) -> Position {
        let steps = self.steps();
        [0, 1].map(|k| self.ranges[k][0] + (indices[k] + 0.5) * steps[k])
    }

    pub(super) fn indices_at(&self, position: Position) -> [f64; 2] {
        let steps = self.steps();
        [0, 1].map(|k| (position[k] - self.ranges[k][0]) / steps[k] - 0.5)
    }

    pub(super) fn covers(&self, indices: [f64; 2]) -> bool {
        (0..2).all(|k| (-0.5..=self.size[k] as f64 - 0.5).contains(&indices[k]))
    }

    pub fn positions(&self) -> Vec<Position> {
        (0..self.count()).map(|node| self.position(self.indices(node))).collect()
    }
}

/// The point this share of the way from one point to another.
pub(super) fn between(from: [f64; 2], to: [f64; 2], share: f64) -> [f64; 2] {
    [0, 1].map(|k| from[k] + share * (to[k] - from[k]))
}

pub(super) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}
