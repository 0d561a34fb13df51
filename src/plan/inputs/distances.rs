//! Distances in the variables that a shape is drawn in.

use crate::geometry::{Domain, Points};
use crate::symbolic::{Expr, Formula, Pool};

/// The diagonal of the box in some of its variables.
pub fn diameter(domain: &Domain, variables: impl IntoIterator<Item = usize>) -> f64 {
    variables.into_iter().map(|index| domain.variables[index].length()).fold(0.0, f64::hypot)
}

/// Some differences in lengths of `unit`, and the sum of their squares.
pub fn offsets(
    pool: &mut Pool,
    differences: impl IntoIterator<Item = Formula>,
    unit: impl Into<Formula>,
) -> (Vec<Expr>, Expr) {
    let scale = pool.build(1.0 / unit.into());
    let offsets = Vec::from_iter(differences.into_iter().map(|along| pool.build(scale * along)));
    let squares: Vec<Expr> = offsets.iter().map(|offset| pool.build(offset.pow(2.0))).collect();
    (offsets, pool.sum(squares))
}

/// One of a shape's numbers, for a point's parameters.
pub fn value_at(pool: &Pool, number: Expr, point: &[f64]) -> f64 {
    pool.as_number(number).unwrap_or_else(|| {
        Points::new(point.iter().map(|&at| vec![at]).collect()).evaluate(pool, number)[0]
    })
}
