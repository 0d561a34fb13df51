//! Where cells end: the faces that boxes share, the faces of the domain, and the surfaces through boxes.

use rayon::prelude::*;

use super::quadrature::{Quadrature, Rule, Section};
use super::region::Region;
use super::tuning::INWARD_SHARE;
use crate::geometry::Points;
use crate::model::cells::{CellId, Cut, MOST_AXES, Point, Tree};

/// One cell's view of some points.
pub struct Side {
    pub cell: CellId,
    pub points: Vec<Point>,
    /// The same, moved just into the cell, with their normals and data. Known functions are taken at these.
    pub nudged: Points,
    /// About what share of the cell, or of a cut across it, the points stand for.
    pub coverage: f64,
}

/// Points on a surface, as the cells behind it and ahead of it see them. One may be missing.
pub struct Facet {
    pub rule: Rule,
    /// From behind to ahead.
    pub normals: Vec<Point>,
    pub across: Option<usize>,
    pub sides: [Option<Side>; 2],
}

/// A surface's points as one leaf sees them, with the cell that each is in.
struct View {
    leaf: usize,
    points: Vec<Point>,
    nudged: Vec<Point>,
    cells: Vec<Option<usize>>,
}

pub struct FacetFinder<'a> {
    pub region: &'a Region,
    pub tree: &'a Tree,
    pub quadrature: Quadrature<'a>,
}

impl FacetFinder<'_> {
    pub fn all(&self) -> Vec<Facet> {
        let (leaves, faces) = (self.tree.leaves_of(0), self.faces());
        let on_surfaces = leaves.par_iter().flat_map_iter(|&leaf| self.on_surfaces(leaf));
        on_surfaces
            .chain(faces.par_iter().flat_map_iter(|&(axis, leaves)| self.on_face(axis, leaves)))
            .collect()
    }

    /// Each pair of leaves that meet across an axis, and each leaf on a face of the box, with nothing beyond.
    fn faces(&self) -> Vec<(usize, [Option<usize>; 2])> {
        let (boxes, whole) = (&self.tree.boxes, &self.region.whole);
        let mut pending: Vec<(usize, usize, usize)> = boxes
            .iter()
            .filter_map(|node| node.cut)
            .map(|Cut { axis, low }| (axis, low, low + 1))
            .collect();
        let mut faces = Vec::new();
        for (axis, variable) in self.region.domain.variables.iter().enumerate() {
            if variable.periodic {
                pending.push((axis, 0, 0));
            } else if self.region.domain.space().contains(&axis) {
                for leaf in self.tree.leaves_of(0) {
                    faces.extend(
                        (boxes[leaf].frame.low[axis] == whole.low[axis])
                            .then_some((axis, [None, Some(leaf)])),
                    );
                    faces.extend(
                        (boxes[leaf].frame.high[axis] == whole.high[axis])
                            .then_some((axis, [Some(leaf), None])),
                    );
                }
            }
        }
        while let Some((axis, behind, ahead)) = pending.pop() {
            let (a, b) = (&boxes[behind], &boxes[ahead]);
            let overlap = a.frame.overlap(&b.frame);
            let is_shared = |k: usize| {
                k == axis
                    || overlap.width(k) > INWARD_SHARE * a.frame.width(k).min(b.frame.width(k))
            };
            match (a.cut, b.cut) {
                _ if !(0..MOST_AXES).all(is_shared) => {}
                (Some(cut), _) => pending.extend(
                    (cut.low + usize::from(cut.axis == axis)..cut.low + 2)
                        .map(|half| (axis, half, ahead)),
                ),
                (_, Some(cut)) => pending.extend(
                    (cut.low..cut.low + 2 - usize::from(cut.axis == axis))
                        .map(|half| (axis, behind, half)),
                ),
                (None, None) => faces.push((axis, [Some(behind), Some(ahead)])),
            }
        }
        faces
    }

    fn on_face(&self, axis: usize, leaves: [Option<usize>; 2]) -> Vec<Facet> {
        let nodes = leaves.map(|leaf| leaf.map(|leaf| &self.tree.boxes[leaf]));
        let shared = nodes
            .iter()
            .flatten()
            .fold(self.region.whole, |shared, node| shared.overlap(&node.frame));
        // Across a periodic variable's ends the two sides are at different values.
        let at = [0, 1].map(|side| {
            nodes[side].map_or(0.0, |node| [node.frame.high, node.frame.low][side][axis])
        });
        let mut sections = Vec::new();
        for (side, node) in nodes.iter().enumerate() {
            let within = at[side] + [-1.0, 1.0][side] * self.region.nudge(axis);
            sections.extend(
                node.iter()
                    .flat_map(|node| Section::all(&node.surfaces))
                    .map(|section| section.pinned(axis, within)),
            );
        }
        let others: Vec<usize> =
            self.region.axes.iter().copied().filter(|&other| other != axis).collect();
        let rule = self.quadrature.over(&shared, &others, &sections);
        let normals = vec![std::array::from_fn(|k| f64::from(k == axis)); rule.points.len()];
        let view = |side: usize| {
            let (leaf, mut points) = (leaves[side]?, rule.points.clone());
            points.iter_mut().for_each(|point| point[axis] = at[side]);
            let nudged = self.region.nudged_into(&self.tree.boxes[leaf].frame, &points);
            let cells = self.tree.cells_in(leaf, &self.region.surfaces, &nudged);
            Some(View { leaf, points, nudged, cells })
        };
        self.facets(&rule, &normals, Some(axis), [0, 1].map(view))
    }

    fn on_surfaces(&self, leaf: usize) -> Vec<Facet> {
        let (node, surfaces) = (&self.tree.boxes[leaf], &self.region.surfaces);
        let (sections, mut facets) = (Section::all(&node.surfaces), Vec::new());
        for (bit, &surface) in node.surfaces.iter().enumerate().filter(|_| !node.cells.is_empty()) {
            let rule =
                self.quadrature.on_surface(&node.frame, &self.region.axes, surface, &sections);
            let normals: Vec<Point> =
                rule.points.iter().map(|point| surfaces.normal(surface, point)).collect();
            let reach =
                self.region.axes.iter().map(|&axis| self.region.nudge(axis)).fold(0.0, f64::max);
            let view = |side: u64| {
                let step = if side == 0 { -reach } else { reach };
                let moved = |(point, normal): (&Point, &Point)| {
                    std::array::from_fn(|axis| point[axis] + step * normal[axis])
                };
                let nudged: Vec<Point> = rule.points.iter().zip(&normals).map(moved).collect();
                let cell = |sides: u64| {
                    node.cells
                        .iter()
                        .position(|cell| cell.sides == sides & !(1 << bit) | side << bit)
                };
                let cells = surfaces.sides(&node.surfaces, &nudged).into_iter().map(cell).collect();
                Some(View { leaf, points: rule.points.clone(), nudged, cells })
            };
            facets.extend(self.facets(&rule, &normals, None, [0, 1].map(view)));
        }
        facets
    }

    /// Sorts a surface's points by the pair of cells that they lie between.
    fn facets(
        &self,
        rule: &Rule,
        normals: &[Point],
        across: Option<usize>,
        views: [Option<View>; 2],
    ) -> Vec<Facet> {
        let pair = |index: usize| {
            views.each_ref().map(|view| view.as_ref().and_then(|view| view.cells[index]))
        };
        let pairs: Vec<[Option<usize>; 2]> = (0..rule.points.len()).map(pair).collect();
        let facet = |(cells, indices): ([Option<usize>; 2], Vec<usize>)| {
            let pick =
                |points: &[Point]| Vec::from_iter(indices.iter().map(|&index| points[index]));
            let (rule, normals) = (rule.select(&indices), pick(normals));
            let side = |side: usize| {
                let (view, cell) = views[side].as_ref().zip(cells[side])?;
                let frame = &self.tree.cell((view.leaf, cell)).frame;
                let thickness = |normal: &Point| {
                    (0..MOST_AXES)
                        .map(|axis| normal[axis].abs() / frame.width(axis))
                        .sum::<f64>()
                        .recip()
                };
                let swept: f64 = rule
                    .weights
                    .iter()
                    .zip(&normals)
                    .filter(|(weight, _)| **weight > 0.0)
                    .map(|(weight, normal)| weight * thickness(normal))
                    .sum();
                let nudged = self.region.with_normals(&pick(&view.nudged), &normals);
                Some(Side {
                    cell: (view.leaf, cell),
                    points: pick(&view.points),
                    nudged,
                    coverage: swept / frame.volume(),
                })
            };
            Facet { sides: [0, 1].map(side), rule, normals, across }
        };
        Rule::grouped(&pairs)
            .into_iter()
            .map(facet)
            .filter(|facet| facet.rule.measure() > 0.0)
            .collect()
    }
}
