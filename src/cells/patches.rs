//! Where rows come from: the pieces of each statement's place that lie in one cell, and the seams between cells.

use std::sync::Arc;

use rayon::prelude::*;

use super::laws::LawKey;
use super::moments::Moments;
use super::quadrature::{Quadrature, Rule, Section};
use super::region::Region;
use super::system::{Statement, System};
use super::tuning::{CURVED_EXTRA_DEGREES, EXTRA_POINTS, INWARD_SHARE};
use crate::geometry::{Patch, Points, Support};
use crate::model::cells::{CellId, Cut, Frame, MOST_AXES, Point, Tree, as_columns, row};
use crate::symbolic::Expr;

/// One cell's view of some points.
pub struct Side {
    pub cell: CellId,
    pub points: Vec<Point>,
    /// The same, moved just into the cell, with their normals and data. Known functions are taken at these.
    pub nudged: Points,
    /// About what share of the cell, or of a cut across it, the points stand for.
    pub coverage: f64,
}

/// Points with one law, in one cell or, for a seam, between two.
pub struct Piece {
    pub law: LawKey,
    pub moments: Arc<Moments>,
    pub sides: Vec<Side>,
}

/// Points on a surface, as the cells behind it and ahead of it see them. One may be missing.
struct Facet {
    rule: Rule,
    /// From behind to ahead.
    normals: Vec<Point>,
    across: Option<usize>,
    sides: [Option<Side>; 2],
}

pub struct Finder<'a> {
    system: &'a System,
    region: &'a Region,
    tree: &'a Tree,
    order: usize,
    quadrature: Quadrature<'a>,
    /// Those of a whole box, for each number of axes.
    products: Vec<Arc<Moments>>,
}

impl<'a> Finder<'a> {
    pub fn new(system: &'a System, region: &'a Region, tree: &'a Tree, order: usize) -> Self {
        let quadrature = Quadrature {
            surfaces: &region.surfaces,
            points: order + EXTRA_POINTS,
            is_thrifty: false,
        };
        let product = |count: usize| {
            let axes = &region.axes[..count];
            Arc::new(Moments::new(
                &quadrature.over(
                    &Frame { low: [0.0; MOST_AXES], high: [1.0; MOST_AXES] },
                    axes,
                    &[],
                ),
                axes,
                order,
            ))
        };
        Finder {
            system,
            region,
            tree,
            order,
            quadrature,
            products: (0..=region.axes.len()).map(product).collect(),
        }
    }

    /// `insides` has the points inside each of the `cells`.
    pub fn pieces(&self, cells: &[CellId], insides: &[Rule]) -> Vec<Piece> {
        let leaves = self.tree.leaves_of(0);
        let mut pieces: Vec<Piece> = cells
            .par_iter()
            .zip(insides)
            .flat_map_iter(|(&cell, inside)| self.inside(cell, inside))
            .collect();
        pieces.par_extend(leaves.par_iter().flat_map_iter(|&leaf| self.pinned(leaf)));
        pieces.par_extend(
            leaves
                .par_iter()
                .flat_map_iter(|&leaf| self.on_surfaces(leaf))
                .flat_map_iter(|facet| self.of_facet(facet)),
        );
        let faces = self.faces();
        pieces.par_extend(
            faces
                .par_iter()
                .flat_map_iter(|&(axis, leaves)| self.on_face(axis, leaves))
                .flat_map_iter(|facet| self.of_facet(facet)),
        );
        pieces.extend(self.measured());
        pieces
    }

    fn statements(&self) -> impl Iterator<Item = (usize, &Statement)> {
        self.system.statements.iter().enumerate()
    }

    fn moments(&self, rule: &Rule, axes: &[usize], degree: usize) -> Arc<Moments> {
        if rule.is_product {
            self.products[axes.len()].clone()
        } else {
            Arc::new(Moments::new(rule, axes, degree))
        }
    }

    fn columns(&self, points: &[Point], normals: &[Point]) -> Points {
        let dimension = self.region.axes.len();
        Points {
            normals: as_columns(normals, dimension).coordinates,
            ..as_columns(points, dimension)
        }
    }

    /// The indices of the points that a `where` keeps.
    fn passing(&self, filter: Option<Expr>, points: &Points) -> Vec<usize> {
        let values = filter.map(|filter| points.evaluate(&self.system.pool, filter));
        (0..points.count())
            .filter(|&index| values.as_ref().is_none_or(|values| values[index] != 0.0))
            .collect()
    }

    /// A statement on those of a side's points that are `kept`, unless there are none.
    fn narrowed(
        &self,
        statement: usize,
        side: &Side,
        rule: &Rule,
        kept: &[usize],
        moments: impl FnOnce(&Rule) -> Arc<Moments>,
    ) -> Option<Piece> {
        let part = rule.select(kept);
        (part.measure() > 0.0).then(|| {
            let coverage = side.coverage * part.measure() / rule.measure();
            let side = Side {
                cell: side.cell,
                nudged: side.nudged.select(kept),
                coverage,
                points: part.points.clone(),
            };
            Piece { law: LawKey::Statement(statement), moments: moments(&part), sides: vec![side] }
        })
    }

    fn inside(&self, cell: CellId, rule: &Rule) -> Vec<Piece> {
        let (axes, coverage) =
            (&self.region.axes, rule.measure() / self.tree.cell(cell).frame.volume());
        let side = Side {
            cell,
            points: rule.points.clone(),
            nudged: as_columns(&rule.points, axes.len()),
            coverage,
        };
        let is_everywhere = |patch: &Patch| patch.is_pinned() && patch.site.is_empty();
        let holding = self
            .statements()
            .filter(|(_, statement)| statement.place.patches.iter().any(is_everywhere));
        let piece = |(index, statement): (usize, &Statement)| {
            let kept = self.passing(statement.place.filter, &side.nudged);
            self.narrowed(index, &side, rule, &kept, |part| self.moments(part, axes, self.order))
        };
        holding.filter_map(piece).collect()
    }

    /// The statements on faces of the box, and on planes, lines and points.
    fn pinned(&self, leaf: usize) -> Vec<Piece> {
        let (Region { domain, surfaces, axes, .. }, node) = (self.region, &self.tree.boxes[leaf]);
        let mut pieces = Vec::new();
        for (index, statement) in self.statements() {
            for patch in statement
                .place
                .patches
                .iter()
                .filter(|patch| patch.is_pinned() && !patch.site.is_empty())
            {
                let frame =
                    patch.site.pins().fold(node.frame, |frame, (axis, at)| frame.pinned(axis, at));
                if node.cells.is_empty() || !node.frame.contains(&frame.centre()) {
                    continue;
                }
                let (free, normal) = (patch.free_variables(domain), patch.face(domain));
                let normal: Point = std::array::from_fn(|axis| {
                    normal.filter(|face| face.0 == axis).map_or(0.0, |face| face.1.outward())
                });
                let rule = self.quadrature.over(&frame, &free, &Section::all(&node.surfaces));
                let is_on_faces = patch
                    .site
                    .pins()
                    .all(|(axis, at)| domain.variables[axis].side_at(at).is_some());
                let cells = if is_on_faces && !free.is_empty() {
                    self.tree.cells_in(
                        leaf,
                        surfaces,
                        &self.region.nudged_into(&node.frame, &rule.points),
                    )
                } else {
                    // A point on a cut is in two boxes, and only one may take it.
                    let reach = std::array::from_fn(|axis| {
                        if axes.contains(&axis) { domain.variables[axis].hair() } else { 0.0 }
                    });
                    let own = |point: &Point| {
                        self.tree
                            .cell_near(surfaces, point, &reach)
                            .filter(|id| id.0 == leaf)
                            .map(|id| id.1)
                    };
                    rule.points.iter().map(own).collect()
                };
                for (cell, indices) in Rule::grouped(&cells) {
                    let (Some(cell), rule) = (cell, rule.select(&indices)) else { continue };
                    let extent: f64 =
                        free.iter().map(|&axis| node.cells[cell].frame.width(axis)).product();
                    let nudged = self.columns(&rule.points, &vec![normal; indices.len()]);
                    let side = Side {
                        cell: (leaf, cell),
                        points: rule.points.clone(),
                        nudged,
                        coverage: rule.measure() / extent,
                    };
                    let kept = self.passing(statement.place.filter, &side.nudged);
                    pieces.extend(self.narrowed(index, &side, &rule, &kept, |part| {
                        self.moments(part, &free, self.order)
                    }));
                }
            }
        }
        pieces
    }

    fn measured(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (index, statement) in self.statements() {
            let Some(rows) = statement.place.measured() else { continue };
            let points: Vec<Point> =
                (0..rows.count()).map(|index| row(&rows.coordinates, index)).collect();
            let cells: Vec<_> = points
                .iter()
                .map(|point| self.tree.nearest_cell(&self.region.surfaces, point))
                .collect();
            for (cell, indices) in Rule::grouped(&cells) {
                let Some(cell) = cell else { continue };
                let coverage = indices.len() as f64 / rows.count() as f64;
                let side = Side {
                    cell,
                    points: indices.iter().map(|&index| points[index]).collect(),
                    nudged: rows.select(&indices),
                    coverage,
                };
                pieces.push(Piece {
                    law: LawKey::Statement(index),
                    moments: Arc::new(Moments::pointwise(indices.len())),
                    sides: vec![side],
                });
            }
        }
        pieces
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
                let nudged = self.columns(&pick(&view.nudged), &normals);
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

    /// A seam if there are cells on both sides, and otherwise the conditions on that part of the boundary.
    fn of_facet(&self, Facet { rule, normals, across, sides }: Facet) -> Vec<Piece> {
        // The polynomials are in the axes that the surface is most nearly parallel to.
        let facing = |&axis: &usize| normals.iter().map(|normal| normal[axis].abs()).sum::<f64>();
        let steepest =
            self.region.axes.iter().copied().max_by(|a, b| facing(a).total_cmp(&facing(b)));
        let axes: Vec<usize> =
            self.region.axes.iter().copied().filter(|&axis| Some(axis) != steepest).collect();
        let degree = self.order + if across.is_some() { 0 } else { CURVED_EXTRA_DEGREES };
        let side = match sides {
            [Some(behind), Some(ahead)] => {
                let law = self.seam_law(across, [&behind, &ahead]);
                return vec![Piece {
                    law,
                    moments: self.moments(&rule, &axes, degree),
                    sides: vec![behind, ahead],
                }];
            }
            [Some(behind), None] => behind,
            [None, Some(mut ahead)] => {
                ahead
                    .nudged
                    .normals
                    .iter_mut()
                    .flatten()
                    .for_each(|component| *component = -*component);
                ahead
            }
            [None, None] => return Vec::new(),
        };
        let rule = Rule { points: side.points.clone(), ..rule };
        let reach = self
            .region
            .domain
            .space()
            .map(|axis| {
                64.0 * self.region.nudge(axis) + INWARD_SHARE * self.region.whole.width(axis)
            })
            .fold(0.0, f64::max);
        let piece = |(index, statement): (usize, &Statement)| {
            let is_on = |patch: &Patch, point: &Point| matches!(&patch.support, Support::Boundary(_, shape) if shape.level(point).abs() <= reach);
            let is_on_shapes = |&index: &usize| {
                statement.place.patches.iter().any(|patch| is_on(patch, &side.points[index]))
            };
            statement
                .place
                .patches
                .iter()
                .find(|patch| matches!(patch.support, Support::Boundary(..)))?;
            let mut kept = self.passing(statement.place.filter, &side.nudged);
            kept.retain(is_on_shapes);
            self.narrowed(index, &side, &rule, &kept, |part| self.moments(part, &axes, degree))
        };
        self.statements().filter_map(piece).collect()
    }

    fn seam_law(&self, across: Option<usize>, sides: [&Side; 2]) -> LawKey {
        let System { pool, kinks, fluxes, .. } = self.system;
        let [behind, ahead] = sides.map(|side| side.nudged.select(&[side.points.len() / 2]));
        let is_positive = |points: &Points, expr: Expr| points.evaluate(pool, expr)[0] > 0.0;
        let is_crossed = |&kink: &usize| {
            is_positive(&behind, kinks[kink].level) != is_positive(&ahead, kinks[kink].level)
        };
        let kinks: Vec<usize> = (0..kinks.len()).filter(is_crossed).collect();
        let holds = |&flux: &usize| {
            fluxes[flux]
                .1
                .is_none_or(|filter| is_positive(&behind, filter) && is_positive(&ahead, filter))
        };
        let fluxes = (0..fluxes.len()).filter(|_| !kinks.is_empty()).filter(holds).collect();
        LawKey::Seam { across, kinks, fluxes }
    }
}

/// A surface's points as one leaf sees them, with the cell that each is in.
struct View {
    leaf: usize,
    points: Vec<Point>,
    nudged: Vec<Point>,
    cells: Vec<Option<usize>>,
}
