//! Inputs for round holes.
//!
//! Around one, a solution is a series in the inverse of the distance from its centre, plus a logarithm.
//! So each hole gives the logarithm, and the point's image under inversion in the hole's surface.

use super::distances::{diameter, offsets, value_at};
use crate::geometry::{Domain, Form, Round, Shape};
use crate::plan::tuning;
use crate::symbolic::{Expr, Formula, Pool};

/// Its numbers may depend on the parameters.
struct Ball {
    /// The variables in which it is round, each with the centre's value.
    center: Vec<(usize, Expr)>,
    radius: Expr,
    /// The variables along which its centre must be tested.
    varied: Vec<usize>,
}

pub fn inputs(pool: &mut Pool, domain: &Domain) -> Vec<Expr> {
    let Some(region) = &domain.region else { return Vec::new() };
    // Most balls' numbers are never used, so they have a pool of their own.
    let own = &mut Pool::default();
    let balls =
        Vec::from_iter(region.solids().into_iter().flat_map(|solid| balls(own, domain, solid)));
    let with_least_radius = |ball: &'_ Ball| {
        let radius_if_hole = |mut point: Vec<f64>| {
            ball.center
                .iter()
                .for_each(|&(variable, at)| point[variable] = value_at(own, at, &point));
            let radius = value_at(own, ball.radius, &point);
            (region.level_within(&point, radius) > tuning::LEAST_HOLE_DEPTH * radius)
                .then_some(radius)
        };
        let varied = [region.parameters(), ball.varied.clone()].concat();
        let mut radii = domain.trials_along(&varied).into_iter().map(radius_if_hole);
        radii.try_fold(f64::INFINITY, |least, radius| Some(least.min(radius?)))
    };
    let holes = balls.iter().filter_map(|ball| Some((ball, with_least_radius(ball)?)));
    let holes = Vec::from_iter(holes.take(tuning::MOST_HOLES));
    let mut features = Vec::new();
    for &(Ball { center, radius, .. }, least_radius) in &holes {
        let variables = || center.iter().map(|&(variable, _)| variable);
        if variables().any(|variable| domain.variables[variable].periodic) {
            continue;
        }
        let difference =
            |&(variable, at): &(usize, Expr)| Formula::Variable(variable) - pool.import(own, at);
        let (differences, radius) =
            (Vec::from_iter(center.iter().map(difference)), pool.import(own, *radius));
        let (offsets, square) = offsets(pool, differences, radius);
        let stretch = (diameter(domain, variables()) / least_radius).ln_1p().recip();
        features.push(pool.build(stretch * square.ln() - 1.0));
        if holes.len() <= tuning::MOST_HOLES_WITH_DIRECTIONS {
            features.extend(offsets.iter().map(|&offset| pool.build(offset / square)));
        }
    }
    features
}

/// The solid itself, or the round parts of a mesh.
fn balls(pool: &mut Pool, domain: &Domain, solid: &Shape) -> Vec<Ball> {
    if let Shape::Mesh(mesh) = solid {
        let ball = |Round { center, radius }| Ball {
            // A tube is a hole only if it goes right through.
            varied: domain
                .space()
                .filter(|axis| center.iter().all(|(own, _)| own != axis))
                .collect(),
            center: center.into_iter().map(|(variable, at)| (variable, pool.number(at))).collect(),
            radius: pool.number(radius),
        };
        return mesh.rounds().into_iter().map(ball).collect();
    }
    match solid.numbers_in(pool) {
        Some((Form::Ball, numbers)) if numbers.len() > 2 => {
            let (center, radius) = numbers.split_at(numbers.len() - 1);
            let center = center.iter().copied().enumerate().collect();
            vec![Ball { center, radius: radius[0], varied: Vec::new() }]
        }
        _ => Vec::new(),
    }
}
