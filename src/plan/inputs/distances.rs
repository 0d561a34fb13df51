//! Distances in the first few variables, which are those that a shape is drawn in.

use crate::geometry::Domain;
use crate::symbolic::{Expr, Formula, Pool};

/// The diagonal of the box in its first so many variables.
pub fn diameter(domain: &Domain, variables: usize) -> f64 {
    domain.variables[..variables].iter().map(|variable| variable.length()).fold(0.0, f64::hypot)
}

/// The vector from a centre in lengths of `unit`, and the square of its length.
pub fn offsets(pool: &mut Pool, center: &[f64], unit: f64) -> (Vec<Expr>, Expr) {
    let offset = |(variable, &at): (usize, &f64)| {
        pool.build(unit.recip() * (Formula::Variable(variable) - at))
    };
    let offsets: Vec<Expr> = center.iter().enumerate().map(offset).collect();
    let squares: Vec<Expr> = offsets.iter().map(|offset| pool.build(offset.pow(2.0))).collect();
    (offsets, pool.sum(squares))
}

/// A point whose first coordinates are these, and whose others are in the middle of their ranges.
pub fn extended(domain: &Domain, first: &[f64]) -> Vec<f64> {
    first
        .iter()
        .copied()
        .chain(domain.variables[first.len()..].iter().map(|variable| variable.at(0.5)))
        .collect()
}
