//! Inputs for what a shape does to a solution: holes, and corners that point into the region.

use std::f64::consts::{PI, TAU};

use crate::analysis::scales::Singularity;
use crate::geometry::{Domain, Shape};
use crate::problem::Problem;
use crate::symbolic::{Binary, Expr, Pool, Site, Unary};

const MOST_HOLES: usize = 24;
/// With more, each gets only its distance.
const MOST_HOLES_WITH_DIRECTIONS: usize = 6;
const MOST_CORNERS: usize = 12;
/// A corner that turns less, as those of a polygon that stands for a curve do, is hardly singular.
const LEAST_TURN: f64 = 0.4;
const PROBES: usize = 720;

fn diameter(domain: &Domain, variables: usize) -> f64 {
    domain.variables[..variables].iter().map(|variable| variable.length()).fold(0.0, f64::hypot)
}

fn offsets(pool: &mut Pool, center: &[f64], unit: f64) -> (Vec<Expr>, Expr) {
    let offset = |(variable, &at): (usize, &f64)| {
        let coordinate = pool.variable(variable);
        let offset = pool.shift(coordinate, -at);
        pool.scale(unit.recip(), offset)
    };
    let offsets: Vec<Expr> = center.iter().enumerate().map(offset).collect();
    let squares: Vec<Expr> = offsets.iter().map(|&offset| pool.power(offset, 2.0)).collect();
    (offsets, pool.sum(squares))
}

/// A point whose first coordinates are these, and whose others are in the middle of their ranges.
fn extended(domain: &Domain, first: &[f64]) -> Vec<f64> {
    first
        .iter()
        .copied()
        .chain(domain.variables[first.len()..].iter().map(|variable| variable.at(0.5)))
        .collect()
}

/// Around a round hole a solution is a series in the inverse of the distance from its centre, plus
/// a logarithm. So each hole gives the logarithm, and the point's image inside the hole.
pub fn holes(problem: &mut Problem) -> Vec<Expr> {
    let Problem { pool, domain, .. } = problem;
    let Some(region) = &domain.region else { return Vec::new() };
    let as_hole = |solid: &Shape| match solid {
        Shape::Ball { center, radius }
            if center.len() > 1 && region.level(&extended(domain, center)) > 0.5 * radius =>
        {
            Some((center.clone(), *radius))
        }
        _ => None,
    };
    let holes: Vec<(Vec<f64>, f64)> =
        region.solids().into_iter().filter_map(as_hole).take(MOST_HOLES).collect();
    let mut features = Vec::new();
    for (center, radius) in &holes {
        if domain.variables[..center.len()].iter().any(|variable| variable.periodic) {
            continue;
        }
        let (offsets, square) = offsets(pool, center, *radius);
        let logarithm = pool.unary(Unary::Log, square);
        let stretched =
            pool.scale((diameter(domain, center.len()) / radius).ln_1p().recip(), logarithm);
        features.push(pool.shift(stretched, -1.0));
        if holes.len() <= MOST_HOLES_WITH_DIRECTIONS {
            features.extend(offsets.iter().map(|&offset| pool.div(offset, square)));
        }
    }
    features
}

/// At a corner whose inner angle `ω` is above `π`, a solution goes like `r^(π/ω)`.
pub fn reentrant(problem: &mut Problem) -> Vec<Singularity> {
    let Problem { pool, domain, .. } = problem;
    let is_planar = domain.space().len() >= 2
        && domain.variables[..2].iter().all(|variable| !variable.periodic);
    let Some(region) = domain.region.as_ref().filter(|_| is_planar) else { return Vec::new() };
    let mut vertices: Vec<[f64; 2]> = Vec::new();
    let mut sides: [Vec<f64>; 2] = Default::default();
    for solid in region.solids() {
        match solid {
            Shape::Polygon(corners) => vertices.extend(corners),
            Shape::Box(ranges) if ranges.iter().all(|&(variable, _)| variable < 2) => {
                ranges.iter().for_each(|(variable, ends)| sides[*variable].extend(ends));
            }
            _ => {}
        }
    }
    // Where two boxes overlap, a corner is made of a side of each.
    vertices.extend(
        sides[0].iter().take(32).flat_map(|&x| sides[1].iter().take(32).map(move |&y| [x, y])),
    );
    vertices.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    vertices.dedup();
    let mut wedges: Vec<Wedge> =
        vertices.into_iter().filter_map(|vertex| Wedge::at(domain, vertex)).collect();
    wedges.sort_by(|a, b| b.inner_angle.total_cmp(&a.inner_angle));
    wedges
        .iter()
        .take(MOST_CORNERS)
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
    fn at(domain: &Domain, tip: [f64; 2]) -> Option<Self> {
        let towards = |angle: f64, distance: f64| {
            [tip[0] + distance * angle.cos(), tip[1] + distance * angle.sin()]
        };
        let is_inside = |angle: f64, distance: f64| {
            domain.is_inside(&extended(domain, &towards(angle, distance)))
        };
        let (reach, angle) =
            (diameter(domain, 2), |probe: usize| TAU * (probe as f64 + 0.37) / PROBES as f64);
        let near = 1e-5 * domain.variables[0].length().min(domain.variables[1].length());
        let around: Vec<bool> = (0..PROBES).map(|probe| is_inside(angle(probe), near)).collect();
        let changes: Vec<usize> =
            (0..PROBES).filter(|&probe| around[probe] != around[(probe + 1) % PROBES]).collect();
        let [first, second] = changes[..] else { return None };
        let edge = |probe: usize| {
            let (mut low, mut high) = (angle(probe), angle(probe + 1));
            for _ in 0..30 {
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
        let mut distances = (0..400).map(|step| 4.0 * reach * 0.97f64.powi(399 - step));
        let free = distances.find(|&distance| is_inside(outwards, distance)).unwrap_or(4.0 * reach);
        (inner_angle > PI + LEAST_TURN).then(|| Wedge {
            tip,
            inner_angle,
            anchor: towards(outwards, 0.5 * free),
        })
    }

    /// The two parts of `w^(π/ω)`, with `w = (z - tip)/(z - anchor)`. Its cut runs from the tip to the
    /// anchor, and so never through the region, as a ray from the corner of a hole would.
    fn singularity(&self, pool: &mut Pool, reach: f64) -> Singularity {
        let gap = (self.anchor[0] - self.tip[0]).hypot(self.anchor[1] - self.tip[1]);
        // A hair outside, so that the tip itself has a direction.
        let tip = [0, 1].map(|axis| self.tip[axis] + 1e-10 * (self.anchor[axis] - self.tip[axis]));
        let ((near, near_square), (far, far_square)) =
            (offsets(pool, &tip, gap), offsets(pool, &self.anchor, gap));
        let products = [[0, 0], [1, 1], [1, 0], [0, 1]].map(|[a, b]| pool.mul(near[a], far[b]));
        let (real, imaginary) =
            (pool.add(products[0], products[1]), pool.sub(products[2], products[3]));
        let exponent = PI / self.inner_angle;
        let (angle, ratio) =
            (pool.binary(Binary::Atan2, imaginary, real), pool.div(near_square, far_square));
        let (angle, size) = (pool.scale(exponent, angle), pool.power(ratio, 0.5 * exponent));
        let size = pool.scale((1.0 + 2.0 * gap / reach).powf(exponent), size);
        let features = [Unary::Cos, Unary::Sin].map(|wave| {
            let wave = pool.unary(wave, angle);
            pool.mul(size, wave)
        });
        let sharpness = pool.power(near_square, -0.5);
        let sharpness = pool.scale(gap.recip(), sharpness);
        let site = Site::at(0, self.tip[0]).and(&Site::at(1, self.tip[1]));
        Singularity {
            site,
            features: features.into(),
            wavenumbers: [(0, sharpness), (1, sharpness)],
        }
    }
}
