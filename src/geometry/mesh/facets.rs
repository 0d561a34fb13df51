//! Triangles, or in two variables segments, with an index of where they are.

use super::topology::Corners;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::tuning::THINNEST_FACET;
use crate::geometry::vector::{Vector, cross, direction, distance_to_segment, dot, length, minus};

/// A triangle's corners. A segment has its second end twice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facet(pub [Vector; 3]);

impl Facet {
    pub fn is_segment(&self) -> bool {
        self.0[1] == self.0[2]
    }

    /// At right angles to it, and as long as its area, or as a segment is.
    fn spread(&self) -> Vector {
        let [a, b, c] = self.0;
        cross(
            minus(b, a),
            if self.is_segment() { [0.0, 0.0, 1.0] } else { minus(c, a).map(|x| x / 2.0) },
        )
    }

    pub fn area(&self) -> f64 {
        length(self.spread())
    }

    /// A unit normal, of either sign.
    pub fn normal(&self) -> Vector {
        direction(self.spread())
    }

    /// Whether it is so thin that its normal is rounding. It then only seals a seam.
    pub fn is_sliver(&self) -> bool {
        let size = self.bounds().diagonal();
        self.area() <= THINNEST_FACET * size * if self.is_segment() { 1.0 } else { size }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of_points(&self.0)
    }

    pub fn centre(&self) -> Vector {
        std::array::from_fn(|axis| self.0.iter().map(|corner| corner[axis]).sum::<f64>() / 3.0)
    }

    pub fn edges(&self) -> [[Vector; 2]; 3] {
        [0, 1, 2].map(|corner| [self.0[corner], self.0[(corner + 1) % 3]])
    }

    pub fn distance(&self, point: Vector) -> f64 {
        let spread = self.spread();
        let is_within =
            |[from, to]: [Vector; 2]| dot(cross(minus(to, from), minus(point, from)), spread) > 0.0;
        if self.edges().into_iter().all(is_within) && !self.is_sliver() {
            return dot(self.normal(), minus(point, self.0[0])).abs();
        }
        self.edges()
            .map(|edge| distance_to_segment(point, edge))
            .into_iter()
            .fold(f64::INFINITY, f64::min)
    }

    /// Where the line along the first variable through a point crosses it. A line through an edge crosses
    /// just one of the facets there, since each asks the same question of that edge and gets the same bits.
    fn crossing(&self, [_, y, z]: Vector) -> Option<f64> {
        // Where an edge has some value of a variable, if it spans that.
        let meet = |[from, to]: [Vector; 2], axis: usize, at: f64| -> Option<Vector> {
            let [low, high] = if from[axis] < to[axis] { [from, to] } else { [to, from] };
            (low[axis] <= at && at < high[axis]).then(|| {
                let share = (at - low[axis]) / (high[axis] - low[axis]);
                let along = |(a, b): (f64, f64)| (a + share * (b - a)).clamp(a.min(b), a.max(b));
                std::array::from_fn(|axis| along((low[axis], high[axis])))
            })
        };
        let mut ends = self.edges().into_iter().filter_map(|edge| meet(edge, 2, z));
        let section =
            if self.is_segment() { [self.0[0], self.0[1]] } else { [ends.next()?, ends.next()?] };
        meet(section, 1, y).map(|point| point[0])
    }
}

#[derive(Debug)]
pub struct Facets {
    pub list: Vec<Facet>,
    pub tree: BoxTree,
}

impl Facets {
    pub fn new(vertices: &[Vector], facets: &[Corners]) -> Self {
        let placed = |corners: &Corners| Facet(corners.map(|vertex| vertices[vertex as usize]));
        let list = Vec::from_iter(facets.iter().map(placed));
        Facets {
            tree: BoxTree::of_scattered(&Vec::from_iter(list.iter().map(Facet::bounds))),
            list,
        }
    }

    /// Shows `take` each facet that the ray from a point towards larger values of the first variable crosses,
    /// and where.
    pub fn cast(&self, point: Vector, mut take: impl FnMut(usize, f64)) {
        let ray = Bounds([[point[0], f64::INFINITY], [point[1]; 2], [point[2]; 2]]);
        self.tree.visit(&mut |bounds, items| {
            let meets = bounds.meets(&ray);
            if let &[item] = items
                && meets
                && let Some(at) = self.list[item].crossing(point).filter(|&at| at > point[0])
            {
                take(item, at);
            }
            meets
        });
    }

    pub fn encloses(&self, point: Vector) -> bool {
        let mut is_inside = false;
        self.cast(point, |_, _| is_inside = !is_inside);
        is_inside
    }

    /// The distance from the nearest, up to `reach`.
    pub fn distance_within(&self, point: Vector, reach: f64) -> f64 {
        self.tree.nearest(point, reach, &|item| self.list[item].distance(point))
    }
}
