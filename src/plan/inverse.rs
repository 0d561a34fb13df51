//! What an inverse problem adds to a plan: the unknown numbers, and a prior on the unknown fields.

use std::f64::consts::PI;

use super::tuning;
use crate::analysis::Scales;
use crate::analysis::scales::size_of_unknown;
use crate::ansatz::Network;
use crate::problem::{Kind, Problem, Unknown};
use crate::symbolic::{Derivative, Expr, Formula, Pool};

/// A network without inputs: each output is a parameter.
pub fn network(pool: &mut Pool, unknowns: usize) -> Network {
    Network { features: vec![pool.number(0.0)], hidden: Vec::new(), outputs: unknowns }
}

/// Each unknown's name, and its value in terms of an output.
pub fn definitions(
    problem: &mut Problem,
    first_output: usize,
    scales: &Scales,
) -> Vec<(String, Expr)> {
    let follows_guess = !problem.has_data() && problem.settings.train.ends_openly();
    let gain = if follows_guess { tuning::UNKNOWN_GAIN_WITHOUT_DATA } else { 1.0 };
    let indices = 0..problem.unknowns.len();
    let define = |index: usize| {
        let size = size_of_unknown(problem, index, scales);
        let output = gain * problem.pool.field(first_output + index);
        let unknown = &problem.unknowns[index];
        (unknown.name.clone(), problem.pool.build(value_of(unknown, size, output)))
    };
    indices.map(define).collect()
}

/// An output of 0 gives the guess. Far from that the output acts as a logarithm, so it can cross orders of magnitude.
fn value_of(&Unknown { guess, bounds, .. }: &Unknown, size: f64, output: Formula) -> Formula {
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
fn sought_fields(problem: &Problem) -> Vec<usize> {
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
