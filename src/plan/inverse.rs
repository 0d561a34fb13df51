//! What an inverse problem adds to a plan: the unknown numbers, and a prior on the unknown fields.

use crate::analysis::scales::Scales;
use crate::analysis::scales::size_of_unknown;
use crate::ansatz::Network;
use crate::problem::{Kind, Problem, Unknown};
use crate::symbolic::{Derivative, Expr, Pool, Unary};

/// Without data, the guess chooses among several solutions, as of an eigenvalue problem. So the
/// unknowns hardly move in a min-max stage that an open-ended one follows, while the fields settle near the guess.
const RELUCTANCE: f64 = 0.02;

/// A network without inputs: each output is a parameter.
pub fn network(problem: &mut Problem) -> Network {
    Network {
        features: vec![problem.pool.number(0.0)],
        hidden: Vec::new(),
        outputs: problem.unknowns.len(),
    }
}

/// Each unknown in terms of an output, which is 0 at the guess and logarithmic far from it.
pub fn definitions(
    problem: &mut Problem,
    first_output: usize,
    scales: &Scales,
) -> Vec<(String, Expr)> {
    let is_eager = problem.has_data() || !problem.settings.train.ends_openly();
    let mut definitions = Vec::new();
    for (index, Unknown { name, guess, bounds, .. }) in
        problem.unknowns.clone().into_iter().enumerate()
    {
        let size = size_of_unknown(problem, index, scales);
        let pool = &mut problem.pool;
        let output = pool.field(first_output + index);
        let output = pool.scale(if is_eager { 1.0 } else { RELUCTANCE }, output);
        let value = match bounds {
            Some((low, high)) => {
                let margin = 1e-2 * size.min(high - low);
                let start = if guess == low {
                    low + margin
                } else if guess == high {
                    high - margin
                } else {
                    guess
                };
                let falling = pool.scale(-1.0, output);
                let odds = pool.unary(Unary::Exp, falling);
                let odds = pool.scale((high - start) / (start - low), odds);
                // As a weighted mean of the bounds, it keeps its digits near either.
                let (above, below) = (pool.scale(low, odds), pool.shift(odds, 1.0));
                let above = pool.shift(above, high);
                pool.div(above, below)
            }
            None => {
                let change = pool.unary(Unary::Sinh, output);
                let change = pool.scale(size, change);
                pool.shift(change, guess)
            }
        };
        definitions.push((name, value));
    }
    definitions
}

/// The fields that data must determine, since the equations are too few: those of the lowest order.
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
                * (std::f64::consts::PI / problem.domain.variables[variable].length()).powi(2);
            let name = format!(
                "smoothness of {} along {}",
                problem.fields[field].name, problem.domain.variables[variable].name
            );
            terms.push((name, pool.scale(usual.recip(), curvature)));
        }
    }
    terms
}
