//! Inputs for the surfaces `s = 0` across which an equation's known terms jump or kink.
//!
//! There the solution's highest derivative jumps, and so does that of `max(s, 0)` to the equation's order.

use crate::analysis::survey;
use crate::geometry::Place;
use crate::plan::tuning;
use crate::problem::{Kind, Problem};
use crate::symbolic::{Expr, FieldRef, Formula};

pub fn inputs(problem: &mut Problem) -> Vec<Expr> {
    let Problem { pool, domain, conditions, .. } = problem;
    let points = survey::points(pool, domain, &Place::interior());
    let mut creases = Vec::new();
    for equation in conditions.iter().filter(|condition| condition.kind == Kind::Equation) {
        let references = pool.field_refs(&[equation.residual]);
        let exprs = equation.place.filter.into_iter().chain([equation.residual]);
        let switches: Vec<Expr> = exprs.flat_map(|expr| pool.switches(expr)).collect();
        for switch in switches {
            let across = |r: &FieldRef| {
                r.derivative.variables().iter().filter(|&&v| pool.depends_on(switch, v)).count()
            };
            let order =
                references.iter().map(|(_, reference)| across(reference)).max().unwrap_or(0);
            let Some((middle, half)) = survey::spread(points.evaluate(pool, switch)) else {
                continue;
            };
            let changes_sign = middle.abs() < half;
            if order > 0 && changes_sign {
                let crease = pool.build(crease(switch, (middle, half), order));
                if !creases.contains(&crease) && creases.len() < tuning::MOST_CREASES {
                    creases.push(crease);
                }
            }
        }
    }
    creases
}

/// `max(switch, 0)^order`, scaled to rise to 1 if the switch stays within `half` of `middle`.
fn crease(switch: Expr, (middle, half): (f64, f64), order: usize) -> Formula {
    let positive_part = (half.recip() * switch).at_least(0.0);
    (1.0 + middle / half).powi(-(order as i32)) * positive_part.pow(order as f64)
}
