//! The flat faces of a mesh in three variables. A box that a slanting one passes through holds a cell for
//! each side of its whole plane.

use super::tuning::{INWARD_SHARE, MOST_SLANTING_FACES};
use crate::geometry::vector::{Vector, between, dot, minus};
use crate::geometry::{Domain, Facet, Shape};
use crate::model::cells::{Frame, MOST_AXES};

/// The triangles that lie in one plane.
pub struct Face {
    pub origin: Vector,
    pub normal: Vector,
    triangles: Vec<Facet>,
}

impl Face {
    /// Those of the region's meshes that lie across no axis. `None` if there are too many.
    pub fn slanting(domain: &Domain) -> Option<Vec<Face>> {
        let (meshes, mut triangles) = (domain.region.iter().flat_map(Shape::meshes), Vec::new());
        for mesh in meshes.filter(|mesh| mesh.dimension() == MOST_AXES) {
            let slanting = mesh.facets().filter(|triangle| axis_across(triangle, domain).is_none());
            triangles.extend(slanting.map(|&triangle| (triangle, mesh.rounding())));
        }
        // The largest triangle has the truest normal.
        triangles.sort_by(|a, b| b.0.area().total_cmp(&a.0.area()));
        let mut faces: Vec<Face> = Vec::new();
        for (triangle, rounding) in triangles {
            match faces.iter().position(|face| face.distance(&triangle) <= rounding) {
                Some(face) => faces[face].triangles.push(triangle),
                None if faces.len() == MOST_SLANTING_FACES => return None,
                None => faces.push(Face {
                    origin: triangle.centre(),
                    normal: triangle.normal(),
                    triangles: vec![triangle],
                }),
            }
        }
        Some(faces)
    }

    /// Of a triangle's farthest corner from the plane.
    fn distance(&self, triangle: &Facet) -> f64 {
        let heights = triangle.0.map(|corner| dot(self.normal, minus(corner, self.origin)).abs());
        heights.into_iter().fold(0.0, f64::max)
    }

    /// How far its triangles are from the plane.
    pub fn roughness(&self) -> f64 {
        self.triangles.iter().map(|triangle| self.distance(triangle)).fold(0.0, f64::max)
    }

    pub fn passes_through(&self, frame: &Frame) -> bool {
        let reaches = |triangle: &Facet| {
            let overlap = Frame::around(&triangle.0).overlap(frame);
            (0..MOST_AXES).all(|axis| overlap.width(axis) >= 0.0) && {
                let mut polygon = triangle.0.to_vec();
                for axis in 0..MOST_AXES {
                    polygon = clipped(&polygon, |corner| corner[axis] - frame.low[axis]);
                    polygon = clipped(&polygon, |corner| frame.high[axis] - corner[axis]);
                }
                !polygon.is_empty()
            }
        };
        self.triangles.iter().any(reaches)
    }
}

/// The axis along which a triangle has no width, if there is one.
pub fn axis_across(triangle: &Facet, domain: &Domain) -> Option<usize> {
    let extent = Frame::around(&triangle.0);
    (0..MOST_AXES)
        .find(|&axis| extent.width(axis) <= INWARD_SHARE * domain.variables[axis].length())
}

/// The part of a convex polygon where a linear function is positive.
fn clipped(polygon: &[Vector], height: impl Fn(Vector) -> f64) -> Vec<Vector> {
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (start, end) = (height(from), height(to));
        kept.extend((start > 0.0).then_some(from));
        kept.extend(
            ((start > 0.0) != (end > 0.0)).then(|| between(from, to, start / (start - end))),
        );
    }
    kept
}
