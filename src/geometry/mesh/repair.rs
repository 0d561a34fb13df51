//! Closing the gaps that rounding and careless writers leave in a surface. No vertex moves further than
//! the file's own rounding.

use super::topology::{Corners, Ridge, components, facets_of};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::tuning::{FLUSH_SHARE, MOST_MENDED_RIDGES};
use crate::geometry::vector::{Vector, distance_to_segment, dot, length, minus};

/// The different positions, and for each node the index of its own.
pub fn merge_equal(nodes: &[Vector]) -> (Vec<Vector>, Vec<u32>) {
    // Adding zero turns -0 into 0.
    let key = |node: usize| nodes[node].map(|at| (at + 0.0).to_bits());
    let mut order = Vec::from_iter((0..nodes.len()).map(|node| (key(node), node)));
    order.sort_unstable();
    let (mut vertices, mut indices) = (Vec::new(), vec![0; nodes.len()]);
    for same in order.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|&(_, node)| indices[node] = vertices.len() as u32);
        vertices.push(same[0].0.map(f64::from_bits));
    }
    (vertices, indices)
}

/// Where the mesh ends within rounding of a face of the box, moves that end onto the face. Otherwise its
/// side could lie just outside, and take no condition.
pub fn snap(vertices: &mut [Vector], ranges: &[[f64; 2]], rounding: f64) {
    let extent = Bounds::of_points(vertices);
    let flush = FLUSH_SHARE * rounding;
    for (axis, faces) in ranges.iter().enumerate() {
        for (end, &face) in extent.0[axis].into_iter().zip(faces) {
            if (end - face).abs() <= rounding {
                let on_end = vertices.iter_mut().filter(|at| (at[axis] - end).abs() <= flush);
                on_end.for_each(|vertex| vertex[axis] = face);
            }
        }
    }
}

/// The ends of some open ridges, with an index of them.
pub struct Rim<'a> {
    vertices: &'a [Vector],
    ridges: &'a [Ridge],
    ends: Vec<u32>,
    tree: BoxTree,
    rounding: f64,
}

impl<'a> Rim<'a> {
    /// There is none if there is nothing to mend, or too much.
    pub fn new(vertices: &'a [Vector], ridges: &'a [Ridge], rounding: f64) -> Option<Self> {
        (1..=MOST_MENDED_RIDGES).contains(&ridges.len()).then_some(())?;
        let mut ends = ridges.as_flattened().to_vec();
        ends.sort_unstable();
        ends.dedup();
        let boxes = ends.iter().map(|&end| Bounds::around(&vertices[end as usize], rounding));
        let tree = BoxTree::of_scattered(&Vec::from_iter(boxes));
        Some(Rim { vertices, ridges, ends, tree, rounding })
    }

    fn near(&self, points: &[Vector]) -> impl Iterator<Item = u32> {
        self.tree.meeting(Bounds::of_points(points)).into_iter().map(|index| self.ends[index])
    }

    /// For every vertex, the one that takes its place once ends within rounding of each other are one.
    pub fn welded(&self) -> Vec<u32> {
        let links = |&end: &u32| {
            self.near(&[self.vertices[end as usize]]).map(move |to| [end, to]).collect::<Vec<_>>()
        };
        components(self.vertices.len(), self.ends.iter().flat_map(links))
    }

    /// Triangles without area, which close each seam where a long edge faces several short ones.
    pub fn seals(&self) -> Vec<Corners> {
        let mut seals = Vec::new();
        for &[first, last] in self.ridges {
            let edge @ [from, to] = [first, last].map(|end| self.vertices[end as usize]);
            let along = |end: u32| dot(minus(self.vertices[end as usize], from), minus(to, from));
            let lies_on = |&end: &u32| {
                0.0 < along(end)
                    && along(end) < along(last)
                    && distance_to_segment(self.vertices[end as usize], edge) <= self.rounding
            };
            let mut chain = Vec::from_iter(self.near(&edge).filter(lies_on));
            chain.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
            chain.extend((length(minus(to, from)) > 0.0).then_some(last));
            seals.extend(chain.windows(2).flat_map(|pair| facets_of(&[first, pair[0], pair[1]])));
        }
        seals
    }
}
