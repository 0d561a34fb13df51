//! The region as the tree sees it: the planes that must be cuts, the surfaces that pass through boxes,
//! and the cells that those leave in a box.

use std::sync::Arc;

use super::faces::{Face, axis_across};
use super::quadrature::{Quadrature, Rule, Section, sign_changes};
use super::system::{Role, System};
use super::tuning::{
    FRAME_MARGIN, INWARD_SHARE, LEAST_CELL_SHARE, PROBE_POINTS, ROUGHNESS_MARGIN, SHARP_TURN,
    STEP_SEARCH_INTERVALS, SURFACE_SAMPLES,
};
use crate::analysis::survey::fixed_random;
use crate::geometry::{Domain, Mesh, Patch, Place, Points, Sampler, Shape, Support};
use crate::model::cells::{
    Cell, Frame, MOST_AXES, Point, Surface, Surfaces, Tree, as_columns, row,
};
use crate::symbolic::{Expr, Node, Pool};

/// Part of a plane across an axis, which no cell may straddle.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub axis: usize,
    pub at: f64,
    /// It matters to the boxes that touch this.
    pub extent: Frame,
}

pub struct Region {
    pub domain: Domain,
    pub whole: Frame,
    pub axes: Vec<usize>,
    pub planes: Vec<Plane>,
    pub surfaces: Arc<Surfaces>,
    /// For each surface that is an expression's zeros, some points of it with their normals.
    pub samples: Vec<Vec<[Point; 2]>>,
    /// The slanting faces of meshes, which are the first surfaces. `None` if there are too many for cells.
    pub faces: Option<Vec<Face>>,
    /// A distance within which a point of those surfaces is on its mesh.
    pub roughness: f64,
    /// For slabs, the time at which a `where` is judged.
    pub now: Option<f64>,
}

impl Region {
    pub fn new(system: &System, now: Option<f64>) -> Self {
        let domain = &system.domain;
        let mut finder = Finder {
            domain,
            whole: Frame::of(domain),
            planes: Vec::new(),
            surfaces: Vec::new(),
            pool: Pool::default(),
        };
        domain.region.iter().flat_map(Shape::solids).for_each(|solid| finder.add_solid(solid));
        let pool = &mut system.pool.clone();
        system.kinks.iter().for_each(|kink| finder.add_level(pool, kink.level, true));
        for statement in &system.statements {
            for expr in statement.residuals.iter().copied().chain(statement.place.filter) {
                let levels = pool.switches(expr);
                levels.into_iter().for_each(|level| {
                    finder.add_level(pool, level, statement.role == Role::Equation)
                });
            }
        }
        for known in system
            .matchings
            .iter()
            .flat_map(|matching| matching.tests.into_iter().chain(matching.filter))
        {
            pool.switches(known).into_iter().for_each(|level| finder.add_level(pool, level, true));
        }
        for &start in &system.starts {
            pool.switches(start).into_iter().for_each(|level| finder.add_level(pool, level, true));
        }
        let Finder { whole, planes, mut surfaces, pool, .. } = finder;
        let faces = Face::slanting(domain);
        let flat = |face: &Face| Surface::Flat { origin: face.origin, normal: face.normal };
        surfaces.splice(..0, faces.iter().flatten().map(flat));
        // Beside an edge, a plane may also reach a little past its triangles.
        let roughness = faces
            .iter()
            .flatten()
            .map(|face| ROUGHNESS_MARGIN * face.roughness())
            .fold(0.0, f64::max);
        let sample = |surface: &Surface| {
            let Surface::Zeros(function) = surface else { return Vec::new() };
            let place = Place::from(Patch::on(Support::Interface(function.clone())));
            let points =
                place.sample(domain, &pool, SURFACE_SAMPLES, Sampler::Sobol, &mut fixed_random());
            (0..points.count())
                .map(|index| [row(&points.coordinates, index), row(&points.normals, index)])
                .collect()
        };
        let samples = surfaces.iter().map(sample).collect();
        let surfaces = Arc::new(Surfaces::new(surfaces, pool, domain.dimension()));
        Region {
            domain: domain.clone(),
            whole,
            axes: (0..domain.dimension()).collect(),
            planes,
            surfaces,
            samples,
            faces,
            roughness,
            now,
        }
    }

    /// With a last column for the time, in a slab.
    pub fn as_points(&self, points: &[Point]) -> Points {
        let mut columns = as_columns(points, self.axes.len()).coordinates;
        columns.extend(self.now.map(|now| vec![now; points.len()]));
        Points::new(columns)
    }

    pub fn with_normals(&self, points: &[Point], normals: &[Point]) -> Points {
        let mut columns = self.as_points(points);
        let normals = as_columns(normals, self.axes.len()).coordinates;
        columns.normals.iter_mut().zip(normals).for_each(|(column, normals)| *column = normals);
        columns
    }

    /// Whether a surface passes through a box, and does not merely touch it.
    pub fn passes_through(&self, surface: usize, frame: &Frame) -> bool {
        let inner = frame.grown(-INWARD_SHARE);
        match &self.surfaces.list[surface] {
            Surface::Sphere { centre, radius } => {
                let (mut nearest, mut farthest) = (0.0f64, 0.0f64);
                for (axis, at) in centre.iter().enumerate() {
                    let (below, above) = (inner.low[axis] - at, at - inner.high[axis]);
                    (nearest, farthest) = (
                        nearest.hypot(below.max(above).max(0.0)),
                        farthest.hypot(below.min(above)),
                    );
                }
                nearest < *radius && *radius < farthest
            }
            Surface::Edge([from, to]) => {
                // The shares of the way along the edge at which it enters and leaves the box.
                let (mut enters, mut leaves) = (0.0f64, 1.0f64);
                for axis in 0..2 {
                    let [a, b] = [inner.low[axis], inner.high[axis]]
                        .map(|end| (end - from[axis]) / (to[axis] - from[axis]));
                    (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
                }
                enters < leaves
            }
            Surface::Flat { .. } => {
                self.faces.as_ref().is_some_and(|faces| faces[surface].passes_through(&inner))
            }
            Surface::Zeros(_) => {
                let side = 2 * PROBE_POINTS + 1;
                let at = |index: usize| -> Point {
                    let share = |axis: usize| {
                        (index / side.pow(axis as u32) % side) as f64 / (side - 1) as f64
                    };
                    std::array::from_fn(|axis| inner.low[axis] + share(axis) * inner.width(axis))
                };
                let grid: Vec<Point> = (0..side.pow(self.axes.len() as u32)).map(at).collect();
                let sides = self.surfaces.sides(&[surface], &grid);
                sides.contains(&0) && sides.contains(&1)
                    || self.samples[surface].iter().any(|[point, _]| inner.contains(point))
            }
        }
    }

    /// Cuts a box, and leaves each half only the surfaces that pass through it.
    pub fn cut(&self, tree: &mut Tree, node: usize, axis: usize, at: f64) -> [usize; 2] {
        let halves = tree.cut(node, axis, at);
        for half in halves {
            let frame = tree.boxes[half].frame;
            tree.boxes[half].surfaces.retain(|&surface| self.passes_through(surface, &frame));
        }
        halves
    }

    /// The cells of a box that these surfaces pass through, without weights.
    pub fn cells(&self, frame: &Frame, surfaces: &[usize]) -> Vec<Cell> {
        let quadrature =
            Quadrature { surfaces: &self.surfaces, points: PROBE_POINTS, is_thrifty: false };
        let rule = quadrature.over(frame, &self.axes, &Section::all(surfaces));
        let pieces = Rule::grouped(&self.surfaces.sides(surfaces, &rule.points));
        let is_alone = pieces.len() == 1;
        let cell = |(sides, indices): (u64, Vec<usize>)| {
            let piece = rule.select(&indices);
            let deepest = (0..indices.len())
                .max_by(|&a, &b| piece.weights[a].total_cmp(&piece.weights[b]))?;
            let is_inside = self.domain.is_inside(&piece.points[deepest][..self.axes.len()]);
            let mut own = Frame::around(&piece.points).grown(FRAME_MARGIN).overlap(frame);
            for axis in 0..MOST_AXES {
                if is_alone || own.width(axis) <= 0.0 {
                    (own.low[axis], own.high[axis]) = (frame.low[axis], frame.high[axis]);
                }
            }
            (is_inside && piece.measure() > LEAST_CELL_SHARE * frame.volume()).then_some(Cell {
                sides,
                frame: own,
                weights: Vec::new(),
            })
        };
        pieces.into_iter().filter_map(cell).collect()
    }

    /// The points inside a cell, with so many on a line across it.
    pub fn inside(&self, cell: &Cell, surfaces: &[usize], points: usize) -> Rule {
        let quadrature = Quadrature { surfaces: &self.surfaces, points, is_thrifty: true };
        let rule = quadrature.over(&cell.frame, &self.axes, &Section::all(surfaces));
        let sides = self.surfaces.sides(surfaces, &rule.points);
        rule.select(&Vec::from_iter((0..sides.len()).filter(|&index| sides[index] == cell.sides)))
    }

    /// A distance along an axis that rounding cannot undo, and that changes no smooth function.
    pub fn nudge(&self, axis: usize) -> f64 {
        256.0 * f64::EPSILON * self.whole.low[axis].abs().max(self.whole.high[axis].abs())
    }

    /// The points, moved just inside a frame, so that a step on its faces is seen from within.
    pub fn nudged_into(&self, frame: &Frame, points: &[Point]) -> Vec<Point> {
        let inward = |point: &Point| {
            std::array::from_fn(|axis| {
                point[axis]
                    .max(frame.low[axis] + self.nudge(axis))
                    .min(frame.high[axis] - self.nudge(axis))
            })
        };
        points.iter().map(inward).collect()
    }
}

struct Finder<'a> {
    domain: &'a Domain,
    whole: Frame,
    planes: Vec<Plane>,
    surfaces: Vec<Surface>,
    /// That of the surfaces.
    pool: Pool,
}

impl Finder<'_> {
    fn add_plane(&mut self, axis: usize, at: f64, extent: Frame) {
        self.planes.push(Plane { axis, at, extent: extent.pinned(axis, at) });
    }

    fn add_surface(&mut self, surface: Surface) {
        if !self.surfaces.contains(&surface) {
            self.surfaces.push(surface);
        }
    }

    fn add_solid(&mut self, solid: &Shape) {
        match solid {
            Shape::Ball { center, radius } if center.len() == 1 => [-radius, *radius]
                .into_iter()
                .for_each(|reach| self.add_plane(0, center[0] + reach, self.whole)),
            Shape::Ball { center, radius } => {
                self.add_surface(Surface::Sphere { centre: center.clone(), radius: *radius })
            }
            Shape::Box(ranges) => {
                let mut extent = self.whole;
                ranges.iter().for_each(|&(axis, [low, high])| {
                    (extent.low[axis], extent.high[axis]) = (low, high)
                });
                for &(axis, ends) in ranges {
                    ends.into_iter().for_each(|end| self.add_plane(axis, end, extent));
                }
            }
            Shape::Polygon(corners) => self.add_outline(corners),
            Shape::Mesh(mesh) if mesh.dimension() == 2 => {
                mesh.outlines().iter().for_each(|corners| self.add_outline(corners))
            }
            Shape::Mesh(mesh) => self.add_triangles(mesh),
            Shape::Varying(_) => unreachable!("cells leave such a region to the whole network"),
            Shape::Combined(_) => {
                solid.solids().into_iter().for_each(|solid| self.add_solid(solid))
            }
        }
    }

    fn add_outline(&mut self, corners: &[[f64; 2]]) {
        let corner = |index: usize| corners[index % corners.len()];
        (0..corners.len())
            .for_each(|index| self.add_corner([index, index + 1, index + 2].map(corner)));
    }

    /// Adds those that lie across an axis.
    fn add_triangles(&mut self, mesh: &Mesh) {
        for triangle in mesh.facets() {
            if let Some(axis) = axis_across(triangle, self.domain) {
                self.add_plane(axis, triangle.0[0][axis], Frame::around(&triangle.0));
            }
        }
    }

    /// Adds a polygon's corner and the edge after it. With no corner inside a box, every edge there goes
    /// right across it, so the two sides of even the thinnest slit are different cells.
    fn add_corner(&mut self, [before, at, after]: [[f64; 2]; 3]) {
        let (incoming, outgoing) =
            ([0, 1].map(|k| at[k] - before[k]), [0, 1].map(|k| after[k] - at[k]));
        let turn = (incoming[0] * outgoing[1] - incoming[1] * outgoing[0])
            .atan2(incoming[0] * outgoing[0] + incoming[1] * outgoing[1]);
        let (mut extent, steep) = (
            self.whole.pinned(0, at[0]).pinned(1, at[1]),
            usize::from(outgoing[1].abs() > outgoing[0].abs()),
        );
        // A sharp corner may be singular, and is best at a corner of its boxes too.
        for axis in (0..2).filter(|&axis| axis == steep || turn.abs() > SHARP_TURN) {
            self.add_plane(axis, at[axis], extent);
        }
        let flat = 1 - steep;
        if outgoing[flat].abs() > INWARD_SHARE * self.whole.width(flat) {
            return self.add_surface(Surface::Edge([at, after]));
        }
        (extent.low[steep], extent.high[steep]) =
            (at[steep].min(after[steep]), at[steep].max(after[steep]));
        self.add_plane(flat, at[flat], extent);
    }

    /// Adds the zeros of a known function. Curved ones matter only if they are `inside` the region.
    fn add_level(&mut self, pool: &mut Pool, level: Expr, inside: bool) {
        let is_known = |part: Expr| match pool[part] {
            Node::Field(_) | Node::Normal(_) | Node::Datum(_) | Node::Unknown(..) => false,
            Node::Variable(variable) => variable < self.domain.dimension(),
            _ => true,
        };
        if !pool.reachable(&[level]).into_iter().all(is_known) {
            return;
        }
        let dimension = self.domain.dimension();
        match Vec::from_iter((0..dimension).filter(|&axis| pool.depends_on(level, axis)))[..] {
            [] => {}
            [axis] => {
                let values =
                    |at: &[f64]| Points::new(vec![at.to_vec(); dimension]).evaluate(pool, level);
                for at in sign_changes(
                    &values,
                    [self.whole.low[axis], self.whole.high[axis]],
                    STEP_SEARCH_INTERVALS,
                ) {
                    self.add_plane(axis, at, self.whole);
                }
            }
            _ if inside => {
                let level = self.pool.import(pool, level);
                let slopes: Vec<Expr> =
                    (0..dimension).map(|axis| self.pool.diff(level, axis)).collect();
                self.add_surface(Surface::Zeros([vec![level], slopes].concat()));
            }
            _ => {}
        }
    }
}
