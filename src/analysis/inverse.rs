//! What an inverse problem needs of any method: its unknown numbers, and a prior on its unknown fields.

use std::f64::consts::PI;

use super::{Scales, tuning};
use crate::problem::{Kind, Problem, Unknown};
use crate::symbolic::{Derivative, Expr, Formula, Pool};

/// An unknown in terms of a trained number, the output. An output of 0 gives the guess.
/// Far from that the output acts as a logarithm, so it can cross orders of magnitude.
pub fn unknown_value(
    &Unknown { guess, bounds, .. }: &Unknown,
    size: f64,
    output: Formula,
) -> Formula {
    let Some((low, high)) = bounds else { return size * output.sinh() + guess };
    let margin = tuning::BOUND_MARGIN * size.min(high - low);
    let start = if guess == low {
        low + margin
    } else if guess == high {
        high - margin
    } else {
        guess
    };
    let odds = (high - start) / (start - low) * (-output).exp();
    // A logistic curve. Written as a weighted mean of the bounds, it keeps its digits near either.
    (low * odds.clone() + high) / (odds + 1.0)
}

/// The fields that data must determine, since there are fewer equations than fields.
///
/// They are those with the fewest variables, then the lowest derivatives, then no measurements of their own.
pub fn sought_fields(problem: &Problem) -> Vec<usize> {
    let of_kind =
        |kind: Kind| problem.conditions.iter().filter(move |condition| condition.kind == kind);
    let references = |kind| {
        problem
            .pool
            .field_refs(&of_kind(kind).map(|condition| condition.residual).collect::<Vec<_>>())
    };
    let (in_equations, in_data) = (references(Kind::Equation), references(Kind::Data));
    let rank = |&field: &usize| {
        let orders = in_equations
            .iter()
            .filter(|(_, r)| r.field == field)
            .map(|(_, r)| r.derivative.order());
        (
            problem.fields[field].variables.len(),
            orders.max(),
            in_data.iter().any(|(_, r)| r.field == field),
        )
    };
    let mut fields: Vec<usize> = (0..problem.stated_fields().len()).rev().collect();
    fields.sort_by_key(rank);
    let equations = of_kind(Kind::Equation).count() - problem.integrals.len();
    fields.truncate(if problem.has_data() { fields.len().saturating_sub(equations) } else { 0 });
    fields
}

/// The curvatures of the sought fields, each over its usual size, in terms of the problem's fields.
///
/// Noise in the data would otherwise go into these fields, magnified by the equations' derivatives.
pub fn roughness(problem: &Problem, pool: &mut Pool, scales: &Scales) -> Vec<(String, Expr)> {
    let mut terms = Vec::new();
    for field in sought_fields(problem) {
        for &variable in &problem.fields[field].variables {
            let (value, derivative) = (pool.field(field), Derivative::new(vec![variable; 2]));
            let curvature = pool.diff_by(value, &derivative);
            let usual = scales.fields[field].size
                * (PI / problem.domain.variables[variable].length()).powi(2);
            let name = format!(
                "smoothness of {} along {}",
                problem.fields[field].name, problem.domain.variables[variable].name
            );
            terms.push((name, pool.build(usual.recip() * curvature)));
        }
    }
    terms
}
