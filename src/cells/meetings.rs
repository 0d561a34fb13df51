//! An `interface` condition as something that must not jump at a seam.
//!
//! A cell knows only its own side's fields. So the condition must be a part in the first side's fields plus a part in the
//! second's, and then the first part on one side is matched with minus the second on the other.

use crate::problem::{Condition, Meeting, Problem};
use crate::symbolic::{Expr, Node, Pool};

pub struct Matching {
    /// Its normal points from the first shape into the second.
    pub quantity: Expr,
    pub tests: [Expr; 2],
    pub filter: Option<Expr>,
}

/// Whether every `interface` condition is such a sum.
pub fn are_separable(problem: &Problem) -> bool {
    problem.conditions.iter().all(|Condition { residual, meeting, .. }| {
        let Some(Meeting { fields, .. }) = meeting else { return true };
        let pool = &mut problem.pool.clone();
        let of_side = |pool: &Pool, expr: Expr, side: usize| {
            let own = pool
                .field_refs(&[expr])
                .into_iter()
                .filter(|(_, reference)| fields[side].contains(&reference.field));
            Vec::from_iter(own.map(|(leaf, _)| leaf))
        };
        let slopes = Vec::from_iter(
            of_side(pool, *residual, 0).into_iter().map(|leaf| pool.partial(*residual, leaf)),
        );
        let mixes =
            |part: Expr| !of_side(pool, part, 0).is_empty() && !of_side(pool, part, 1).is_empty();
        slopes.into_iter().all(|slope| of_side(pool, slope, 1).is_empty())
            && !pool
                .reachable(&[*residual])
                .into_iter()
                .any(|part| pool[part].is_step() && mixes(part))
    })
}

impl Matching {
    /// `resting` has a value for each field at which the residual is finite.
    pub fn new(
        pool: &mut Pool,
        residual: Expr,
        Meeting { tests, fields }: &Meeting,
        filter: Option<Expr>,
        resting: &[f64],
    ) -> Self {
        let mut without = |expr: Expr, side: usize| {
            pool.substitute(expr, |pool, node| match node {
                Node::Field(own) if fields[side].contains(&own.field) => {
                    Some(pool.number(if own.derivative.order() == 0 {
                        resting[own.field]
                    } else {
                        0.0
                    }))
                }
                _ => None,
            })
        };
        let (first, second) = (without(residual, 1), without(residual, 0));
        let neither = without(first, 0);
        Matching {
            quantity: pool.build(tests[0].select(first, neither - second)),
            tests: *tests,
            filter,
        }
    }

    /// For a seam whose normal points the other way.
    pub fn reversed(&self, pool: &mut Pool) -> Expr {
        pool.substitute(self.quantity, |pool, node| match *node {
            Node::Normal(axis) => {
                let normal = pool.normal(axis);
                Some(pool.build(-normal))
            }
            _ => None,
        })
    }
}
