//! Inputs for round holes.
//!
//! Around one, a solution is a series in the inverse of the distance from its centre, plus a logarithm.
//! So each hole gives the logarithm, and the point's image under inversion in the hole's surface.

use super::distances::{diameter, extended, offsets};
use crate::geometry::{Domain, Shape};
use crate::plan::tuning;
use crate::symbolic::{Expr, Pool};

pub fn inputs(pool: &mut Pool, domain: &Domain) -> Vec<Expr> {
    let Some(region) = &domain.region else { return Vec::new() };
    let as_hole = |solid: &Shape| match solid {
        Shape::Ball { center, radius }
            if center.len() > 1
                && region.level_within(&extended(domain, center), *radius)
                    > tuning::LEAST_HOLE_DEPTH * radius =>
        {
            Some((center.clone(), *radius))
        }
        _ => None,
    };
    let holes: Vec<(Vec<f64>, f64)> =
        region.solids().into_iter().filter_map(as_hole).take(tuning::MOST_HOLES).collect();
    let mut features = Vec::new();
    for (center, radius) in &holes {
        if domain.variables[..center.len()].iter().any(|variable| variable.periodic) {
            continue;
        }
        let (offsets, square) = offsets(pool, center, *radius);
        let stretch = (diameter(domain, center.len()) / radius).ln_1p().recip();
        features.push(pool.build(stretch * square.ln() - 1.0));
        if holes.len() <= tuning::MOST_HOLES_WITH_DIRECTIONS {
            features.extend(offsets.iter().map(|&offset| pool.build(offset / square)));
        }
    }
    features
}
