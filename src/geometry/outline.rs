//! A polygon's corners, with an index of its edges.

use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::box_tree::{Bounds, BoxTree};

type Edge = [[f64; 2]; 2];

/// It reads, and is stored, as the list of corners. Each edge has the index of its first corner.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<[f64; 2]>", into = "Vec<[f64; 2]>")]
pub struct Outline {
    corners: Arc<[[f64; 2]]>,
    tree: Arc<BoxTree>,
}

impl From<Vec<[f64; 2]>> for Outline {
    fn from(corners: Vec<[f64; 2]>) -> Self {
        let boxes = Vec::from_iter((0..corners.len()).map(|index| box_of(edge(&corners, index))));
        Outline { corners: corners.into(), tree: Arc::new(BoxTree::of_chain(&boxes)) }
    }
}

impl From<Outline> for Vec<[f64; 2]> {
    fn from(outline: Outline) -> Self {
        outline.to_vec()
    }
}

impl Deref for Outline {
    type Target = [[f64; 2]];

    fn deref(&self) -> &Self::Target {
        &self.corners
    }
}

impl PartialEq for Outline {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.corners, &other.corners) || self.corners == other.corners
    }
}

fn edge(corners: &[[f64; 2]], index: usize) -> Edge {
    [corners[index], corners[(index + 1) % corners.len()]]
}

fn box_of([from, to]: Edge) -> Bounds {
    Bounds::around(&from, 0.0).with(Bounds::around(&to, 0.0))
}

/// The `x` at which the line through an edge has this `y`.
fn x_at([[x0, y0], [x1, y1]]: Edge, y: f64) -> f64 {
    x0 + (y - y0) * (x1 - x0) / (y1 - y0)
}

impl Outline {
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> {
        (0..self.len()).map(|index| edge(self, index))
    }

    pub(super) fn bounds(&self) -> Bounds {
        self.tree.bounds()
    }

    /// Whether the edges from `first` to `last` cross the line at this `y` an odd number of times.
    fn spans(&self, first: usize, last: usize, y: f64) -> bool {
        (self[first][1] > y) != (edge(self, last)[1][1] > y)
    }

    /// The distance from the nearest edge, up to `reach`, and negative inside.
    pub(super) fn level_within(&self, [x, y]: [f64; 2], reach: f64) -> f64 {
        let (near, mut square, mut is_inside) =
            (Bounds::around(&[x, y], reach), f64::INFINITY, false);
        // A ray from a point inside crosses the edges an odd number of times. It runs towards larger `x`.
        self.tree.visit(&mut |bounds, edges| {
            let (first, last) = (edges[0], edges[edges.len() - 1]);
            if !bounds.meets(&near) {
                is_inside ^= x < bounds.0[0][0] && self.spans(first, last, y);
                return false;
            } else if first == last {
                let edge @ [[x0, y0], [x1, y1]] = edge(self, first);
                let (dx, dy) = (x1 - x0, y1 - y0);
                let along = (((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
                square = square.min((x - x0 - along * dx).powi(2) + (y - y0 - along * dy).powi(2));
                is_inside ^= self.spans(first, last, y) && x < x_at(edge, y);
            }
            true
        });
        let distance = square.sqrt().min(reach);
        if is_inside { -distance } else { distance }
    }

    /// Where the line at this `y` crosses the edges.
    pub(super) fn crossings(&self, y: f64) -> Vec<f64> {
        let touched = self.tree.meeting(Bounds::along([(1, [y, y])])).into_iter();
        touched
            .filter(|&index| self.spans(index, index, y))
            .map(|index| x_at(edge(self, index), y))
            .collect()
    }

    /// The first two edges that meet other than at a shared end.
    pub fn crossing_edges(&self) -> Option<(usize, usize)> {
        let turn = |[a, b]: Edge, c: [f64; 2]| {
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        };
        let straddles = |one: usize, other: usize| {
            let [first, second] = edge(self, other).map(|end| turn(edge(self, one), end));
            first.min(second) < 0.0 && first.max(second) > 0.0
        };
        (0..self.len()).find_map(|second| {
            let near = self.tree.meeting(box_of(edge(self, second))).into_iter();
            let mut earlier = near.take_while(|&first| first < second);
            Some((
                earlier.find(|&first| straddles(first, second) && straddles(second, first))?,
                second,
            ))
        })
    }
}
