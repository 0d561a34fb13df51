//! Inputs for re-entrant corners, which point into the region, and for straight edges that do.

use std::f64::consts::{FRAC_PI_2, PI};

use super::distances::{diameter, offsets, value_at};
use super::wedges::{Section, Wedge};
use crate::analysis::scales::Singularity;
use crate::geometry::vector::{Vector, between, cross, direction, dot, length, minus};
use crate::geometry::{Domain, Form, Mesh, Shape};
use crate::plan::tuning;
use crate::symbolic::{Expr, Formula, Pool, Site};

const FIRST_TWO: [Vector; 2] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// Where there may be a corner. Its numbers may depend on the parameters.
struct Vertex<'a> {
    /// In the middle of the parameters.
    section: Section<'a>,
    /// Along the section's axes.
    tip: [Expr; 2],
    /// A polygon's corners before and after it.
    neighbours: Option<[[Expr; 2]; 2]>,
    /// The direction of a mesh's edge.
    along: Option<Vector>,
}

/// At a corner whose inner angle `ω` is above `π`, a solution goes like `r^(π/ω)`.
pub fn reentrant(pool: &mut Pool, domain: &Domain) -> Vec<Singularity> {
    let Some(region) = domain.region.as_ref().filter(|_| domain.space().len() >= 2) else {
        return Vec::new();
    };
    // Most vertices' numbers are never used, so they have a pool of their own.
    let own = &mut Pool::default();
    let mut vertices = planar_vertices(own, domain, region);
    for mesh in region.meshes().filter(|mesh| mesh.dimension() == 3) {
        vertices.extend(edges(own, domain, mesh));
    }
    vertices
        .retain(|vertex| vertex.section.variables().all(|index| !domain.variables[index].periodic));
    let mut wedges = Vec::from_iter(
        vertices.iter().filter_map(|vertex| Some((vertex, vertex.section.wedge()?))),
    );
    wedges.sort_by(|a, b| b.1.inner_angle.total_cmp(&a.1.inner_angle));
    let corners = wedges.into_iter().filter_map(|(vertex, wedge)| Corner::new(own, vertex, wedge));
    let corners = Vec::from_iter(corners.take(tuning::MOST_CORNERS));
    corners.iter().map(|corner| corner.singularity(pool, own)).collect()
}

/// Those of polygons, boxes and flat meshes, in the first two variables.
fn planar_vertices<'a>(pool: &mut Pool, domain: &'a Domain, region: &Shape) -> Vec<Vertex<'a>> {
    let (mut tips, mut sides) = (Vec::new(), [Vec::new(), Vec::new()]);
    for solid in region.solids() {
        match (solid, solid.numbers_in(pool)) {
            (Shape::Mesh(mesh), _) if mesh.dimension() == 2 => {
                let corners = mesh.outlines().concat().into_iter();
                tips.extend(corners.map(|corner| (corner.map(|at| pool.number(at)), None)));
            }
            (_, Some((Form::Polygon, numbers))) => {
                let corners: &[[Expr; 2]] = numbers.as_chunks().0;
                let corner = |index: usize| corners[index % corners.len()];
                let with_neighbours =
                    |index| (corner(index + 1), Some([corner(index), corner(index + 2)]));
                tips.extend((0..corners.len()).map(with_neighbours));
            }
            (_, Some((Form::Box(variables), ends))) if variables.iter().all(|&index| index < 2) => {
                variables
                    .iter()
                    .zip(ends.chunks(2))
                    .for_each(|(&index, ends)| sides[index].extend_from_slice(ends));
            }
            _ => {}
        }
    }
    // Where two boxes overlap, a corner is made of a side of each.
    sides.iter_mut().for_each(|sides| sides.truncate(tuning::MOST_BOX_SIDES));
    tips.extend(sides[0].iter().flat_map(|&x| sides[1].iter().map(move |&y| ([x, y], None))));
    let middle = domain.trials_along(&[]).remove(0);
    let vertex = |(tip, neighbours): ([Expr; 2], _)| {
        let vertex = [&tip.map(|at| value_at(pool, at, &middle)), &middle[2..]].concat();
        Vertex {
            section: Section { domain, vertex, axes: FIRST_TWO },
            tip,
            neighbours,
            along: None,
        }
    };
    let mut vertices = Vec::from_iter(tips.into_iter().map(vertex));
    vertices.sort_by(|a, b| {
        a.section.vertex.partial_cmp(&b.section.vertex).unwrap_or(std::cmp::Ordering::Equal)
    });
    vertices.dedup_by_key(|vertex| vertex.tip);
    vertices
}

/// One for each line that holds a sharp edge.
fn edges<'a>(pool: &mut Pool, domain: &'a Domain, mesh: &Mesh) -> Vec<Vertex<'a>> {
    let (mut lines, middle) = (Vec::<(Vector, Vector)>::new(), domain.trials_along(&[]).remove(0));
    for [from, to] in mesh.sharp_edges(tuning::LEAST_TURN) {
        let holds = |&(origin, along): &(Vector, Vector)| {
            [from, to]
                .iter()
                .all(|&end| length(cross(along, minus(end, origin))) <= mesh.rounding())
        };
        if lines.len() < tuning::MOST_EDGE_LINES && !lines.iter().any(holds) {
            lines.push((between(from, to, 0.5), direction(minus(to, from))));
        }
    }
    let vertex = |(origin, along): (Vector, Vector)| {
        let least = (0..3).min_by(|&a, &b| along[a].abs().total_cmp(&along[b].abs())).unwrap_or(0);
        let second = direction(cross(along, std::array::from_fn(|axis| f64::from(axis == least))));
        // Without this, rounding would bring the third variable into the inputs of an edge along it.
        let axes = [cross(second, along), second]
            .map(|axis| axis.map(|part| if part.abs() < tuning::TIP_SHIFT { 0.0 } else { part }));
        let section = Section { domain, vertex: [&origin, &middle[3..]].concat(), axes };
        let tip = axes.map(|axis| pool.number(dot(axis, origin)));
        Vertex { section, tip, neighbours: None, along: Some(along) }
    };
    lines.into_iter().map(vertex).collect()
}

impl Vertex<'_> {
    /// The inner angle and the direction outwards. A polygon's follow its corners.
    fn angles(&self, pool: &mut Pool, wedge: Wedge) -> [Expr; 2] {
        let probed = [wedge.inner_angle, wedge.outwards].map(|angle| pool.number(angle));
        let Some([before, after]) = self.neighbours else { return probed };
        let [[a, b], [c, d]] = [[before, self.tip], [self.tip, after]]
            .map(|[from, to]| [0, 1].map(|axis| pool.build(to[axis] - from[axis])));
        let (heading, turn) =
            (pool.build(b.atan2(a)), pool.build((a * d - b * c).atan2(a * c + b * d)));
        let usual = value_at(pool, turn, &self.section.vertex);
        let is_fixed = [heading, turn].iter().all(|&angle| pool.as_number(angle).is_some());
        // Another solid may meet the polygon here, and make a different corner.
        if is_fixed || (PI + usual.abs() - wedge.inner_angle).abs() > tuning::SAME_ANGLE {
            return probed;
        }
        let side = usual.signum();
        [PI + side * turn, heading + 0.5 * turn + side * FRAC_PI_2].map(|angle| pool.build(angle))
    }

    /// Its sections for other parameters, or all along the line of a mesh's edge.
    fn other_sections(&self, pool: &Pool) -> Vec<Section<'_>> {
        let Section { domain, vertex, axes } = &self.section;
        let mut vertices = domain.trials_of_region().split_off(1);
        for trial in &mut vertices {
            match self.along {
                Some(_) => trial[..3].copy_from_slice(&vertex[..3]),
                None => (0..2).for_each(|axis| trial[axis] = value_at(pool, self.tip[axis], trial)),
            }
        }
        let (reach, count) = (diameter(domain, domain.space()), tuning::SECTIONS_OF_AN_EDGE);
        for (along, step) in
            self.along.iter().flat_map(|along| (0..count).map(move |step| (along, step)))
        {
            let distance =
                reach * (2.0 * (step as f64 + tuning::PROBE_OFFSET) / count as f64 - 1.0);
            let mut moved = vertex.clone();
            moved.iter_mut().zip(along).for_each(|(at, part)| *at += distance * part);
            vertices.push(moved);
        }
        vertices.into_iter().map(|vertex| Section { domain, vertex, axes: *axes }).collect()
    }
}

struct Corner<'a> {
    vertex: &'a Vertex<'a>,
    /// In the middle of the parameters.
    usual_angle: f64,
    inner_angle: Expr,
    /// From the tip to a point outside the region, with none of the region between.
    to_anchor: [Expr; 2],
    gap: f64,
}

impl<'a> Corner<'a> {
    /// There is none if no anchor suits all the parameters, or if an edge does not go right across the region.
    fn new(pool: &mut Pool, vertex: &'a Vertex, wedge: Wedge) -> Option<Self> {
        let [inner_angle, outwards] = vertex.angles(pool, wedge);
        let (rough, usual) =
            (vertex.section.rough_angle(), vertex.section.free_distance(wedge.outwards));
        let free = vertex.other_sections(pool).iter().try_fold(usual, |least, section| {
            let angle = section.rough_angle();
            (vertex.along.is_none() || angle == 0 || angle.abs_diff(rough) <= 1).then_some(())?;
            let free = section.free_distance(value_at(pool, outwards, &section.vertex));
            (free > tuning::LEAST_FREE_SHARE * usual).then(|| least.min(free))
        })?;
        let gap = 0.5 * free;
        let to_anchor = [gap * outwards.cos(), gap * outwards.sin()].map(|part| pool.build(part));
        Some(Corner { vertex, usual_angle: wedge.inner_angle, inner_angle, to_anchor, gap })
    }

    /// The real and imaginary parts of `w^(π/ω)`, with `w = (z - tip)/(z - anchor)`. Its branch cut runs from the
    /// tip to the anchor, and so never through the region, as a ray from the corner of a hole would.
    fn singularity(&self, pool: &mut Pool, own: &Pool) -> Singularity {
        let (section, gap) = (&self.vertex.section, self.gap);
        // The tip is moved just outside the region, so that the angle is defined at the corner itself.
        let [(near, near_square), (far, far_square)] = [tuning::TIP_SHIFT, 1.0].map(|share| {
            let differences = [0, 1].map(|axis| {
                let term = |variable: usize| {
                    pool.build(section.axes[axis][variable] * Formula::Variable(variable))
                };
                let terms = Vec::from_iter(section.variables().map(term));
                let [tip, step] =
                    [self.vertex.tip, self.to_anchor].map(|pair| pool.import(own, pair[axis]));
                pool.sum(terms) - (tip + share * step)
            });
            offsets(pool, differences, gap)
        });
        let real = near[0] * far[0] + near[1] * far[1];
        let imaginary = near[1] * far[0] - near[0] * far[1];
        let exponent = PI / pool.import(own, self.inner_angle);
        let angle = pool.build(exponent.clone() * imaginary.atan2(real));
        let gain = (1.0 + 2.0 * gap / section.reach()).powf(PI / self.usual_angle);
        let size = pool.build(gain * (near_square / far_square).pow(0.5 * exponent));
        let features = [size * angle.cos(), size * angle.sin()].map(|part| pool.build(part));
        let sharpness = pool.build(gap.recip() * near_square.pow(-0.5));
        // The two variables that lie most nearly across it.
        let (mut across, along) = ([0, 1, 2], cross(section.axes[0], section.axes[1]));
        across.sort_by(|&a, &b| along[a].abs().total_cmp(&along[b].abs()));
        let [first, second] =
            [across[0], across[1]].map(|index| Site::at(index, section.vertex[index]));
        Singularity {
            site: first.and(&second),
            features: features.into(),
            wavenumbers: [(across[0], sharpness), (across[1], sharpness)],
        }
    }
}
