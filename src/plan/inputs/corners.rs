//! Inputs for re-entrant corners, which point into the region.

use std::f64::consts::{PI, TAU};

use super::distances::{diameter, extended, offsets};
use crate::analysis::scales::Singularity;
use crate::geometry::{Domain, Shape};
use crate::plan::tuning;
use crate::symbolic::{Pool, Site};

/// At a corner whose inner angle `ω` is above `π`, a solution goes like `r^(π/ω)`.
pub fn reentrant(pool: &mut Pool, domain: &Domain) -> Vec<Singularity> {
    let is_planar = domain.space().len() >= 2
        && domain.variables[..2].iter().all(|variable| !variable.periodic);
    let Some(region) = domain.region.as_ref().filter(|_| is_planar) else { return Vec::new() };
    let mut vertices: Vec<[f64; 2]> = Vec::new();
    let mut sides: [Vec<f64>; 2] = Default::default();
    for solid in region.solids() {
        match solid {
            Shape::Polygon(corners) => vertices.extend(corners.iter()),
            Shape::Box(ranges) if ranges.iter().all(|&(variable, _)| variable < 2) => {
                ranges.iter().for_each(|(variable, ends)| sides[*variable].extend(ends));
            }
            _ => {}
        }
    }
    // Where two boxes overlap, a corner is made of a side of each.
    vertices.extend(
        sides[0]
            .iter()
            .take(tuning::MOST_BOX_SIDES)
            .flat_map(|&x| sides[1].iter().take(tuning::MOST_BOX_SIDES).map(move |&y| [x, y])),
    );
    vertices.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    vertices.dedup();
    let mut wedges: Vec<Wedge> =
        vertices.into_iter().filter_map(|vertex| Wedge::at(domain, vertex)).collect();
    wedges.sort_by(|a, b| b.inner_angle.total_cmp(&a.inner_angle));
    wedges
        .iter()
        .take(tuning::MOST_CORNERS)
        .map(|wedge| wedge.singularity(pool, diameter(domain, 2)))
        .collect()
}

struct Wedge {
    tip: [f64; 2],
    inner_angle: f64,
    /// A point outside the region, with none of the region between it and the tip.
    anchor: [f64; 2],
}

impl Wedge {
    /// The re-entrant corner at a vertex, if there is one. Its sides are found by probing a small circle around it.
    fn at(domain: &Domain, tip: [f64; 2]) -> Option<Self> {
        let towards = |angle: f64, distance: f64| {
            [tip[0] + distance * angle.cos(), tip[1] + distance * angle.sin()]
        };
        let is_inside = |angle: f64, distance: f64| {
            domain.is_inside(&extended(domain, &towards(angle, distance)))
        };
        let (reach, angle) = (diameter(domain, 2), |probe: usize| {
            TAU * (probe as f64 + tuning::PROBE_OFFSET) / tuning::CORNER_PROBES as f64
        });
        let near =
            tuning::PROBE_RADIUS * domain.variables[0].length().min(domain.variables[1].length());
        // Most vertices of a finely drawn curve are nearly straight, which a few of the probes show.
        let few = (0..tuning::CORNER_PROBES).step_by(tuning::FIRST_PROBES_STRIDE);
        let inside = few.filter(|&probe| is_inside(angle(probe), near)).count();
        let widest = TAU * ((inside + 1) * tuning::FIRST_PROBES_STRIDE) as f64
            / tuning::CORNER_PROBES as f64;
        (widest > PI + tuning::LEAST_TURN).then_some(())?;
        let around: Vec<bool> =
            (0..tuning::CORNER_PROBES).map(|probe| is_inside(angle(probe), near)).collect();
        let changes: Vec<usize> = (0..tuning::CORNER_PROBES)
            .filter(|&probe| around[probe] != around[(probe + 1) % tuning::CORNER_PROBES])
            .collect();
        let [first, second] = changes[..] else { return None };
        let edge = |probe: usize| {
            let (mut low, mut high) = (angle(probe), angle(probe + 1));
            for _ in 0..tuning::ANGLE_BISECTIONS {
                let middle = low.midpoint(high);
                *(if is_inside(middle, near) == around[probe] { &mut low } else { &mut high }) =
                    middle;
            }
            low
        };
        let (leaves, enters) = if around[first] {
            (edge(first), edge(second))
        } else {
            (edge(second), edge(first) + TAU)
        };
        let (inner_angle, outwards) = (TAU - (enters - leaves), leaves.midpoint(enters));
        // Going outwards along the bisector, how far it is until the region starts again.
        let farthest = tuning::FARTHEST_ANCHOR_SEARCH * reach;
        let mut distances = (0..tuning::ANCHOR_STEPS)
            .rev()
            .map(|step| farthest * tuning::ANCHOR_STEP_RATIO.powi(step));
        let free = distances.find(|&distance| is_inside(outwards, distance)).unwrap_or(farthest);
        (inner_angle > PI + tuning::LEAST_TURN).then(|| Wedge {
            tip,
            inner_angle,
            anchor: towards(outwards, 0.5 * free),
        })
    }

    /// The real and imaginary parts of `w^(π/ω)`, with `w = (z - tip)/(z - anchor)`. Its branch cut runs from the
    /// tip to the anchor, and so never through the region, as a ray from the corner of a hole would.
    fn singularity(&self, pool: &mut Pool, reach: f64) -> Singularity {
        let gap = (self.anchor[0] - self.tip[0]).hypot(self.anchor[1] - self.tip[1]);
        // Just outside the region, so that the angle is defined at the corner itself.
        let tip = [0, 1]
            .map(|axis| self.tip[axis] + tuning::TIP_SHIFT * (self.anchor[axis] - self.tip[axis]));
        let ((near, near_square), (far, far_square)) =
            (offsets(pool, &tip, gap), offsets(pool, &self.anchor, gap));
        let real = near[0] * far[0] + near[1] * far[1];
        let imaginary = near[1] * far[0] - near[0] * far[1];
        let exponent = PI / self.inner_angle;
        let angle = pool.build(exponent * imaginary.atan2(real));
        let gain = (1.0 + 2.0 * gap / reach).powf(exponent);
        let size = pool.build(gain * (near_square / far_square).pow(0.5 * exponent));
        let features = [size * angle.cos(), size * angle.sin()].map(|part| pool.build(part));
        let sharpness = pool.build(gap.recip() * near_square.pow(-0.5));
        let site = Site::at(0, self.tip[0]).and(&Site::at(1, self.tip[1]));
        Singularity {
            site,
            features: features.into(),
            wavenumbers: [(0, sharpness), (1, sharpness)],
        }
    }
}
