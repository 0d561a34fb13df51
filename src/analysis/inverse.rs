//! What an inverse problem needs of any method: its unknown numbers, and a prior on its unknown fields.

use std::f64::consts::PI;

use super::linearisation::linearise;
use super::{Scales, tuning};
use crate::geometry::Points;
use crate::problem::{Kind, Problem, Unknown};
use crate::symbolic::{Derivative, Expr, Formula, Node, Pool};

/// The column of measurements' `data` that holds their standard deviations, if the file states any.
pub const DEVIATIONS: usize = 1;

/// The standard deviation which, if all the measurements had it, would make their mean as precise as the
/// stated ones do.
pub fn stated_noise(measured: &Points) -> Option<f64> {
    let deviations = measured.data.get(DEVIATIONS)?;
    let least = deviations.iter().copied().fold(f64::INFINITY, f64::min);
    let weights: f64 = deviations.iter().map(|deviation| (least / deviation).powi(2)).sum();
    Some(least * (deviations.len() as f64 / weights).sqrt())
}

/// The divisor of a misfit whose quantity has this size. Only stated deviations make it differ between rows.
pub(super) fn divisor_of_misfit(pool: &mut Pool, measured: &Points, size: f64) -> Expr {
    let Some(noise) = stated_noise(measured) else { return pool.number(size) };
    let deviation = pool.datum(DEVIATIONS);
    pool.build(size / noise * deviation)
}

/// A factor for the equations' residuals, if unknowns scale what is measured. It is 1 at their guesses.
///
/// With `c·u` measured, a change of `u` that is `1/c` as large fits the same noise, and leaves a residual
/// `1/c` as large. So the loss would fall for ever as `c` grows, unless the residuals grow with it.
pub fn leverage(problem: &Problem, pool: &mut Pool, scales: &Scales) -> Option<Expr> {
    let mut squares = Vec::new();
    for condition in &problem.conditions {
        let Some(measured) = condition.place.measured() else { continue };
        let middle = measured.select(&[measured.count() / 2]);
        for term in linearise(pool, condition.residual) {
            if !pool.has_unknown(term.slope) {
                continue;
            }
            let gain = pool.substitute(term.slope, |pool, node| match node {
                Node::Variable(index) => Some(pool.number(middle.coordinates[*index][0])),
                Node::Field(reference) => {
                    let (centre, radius) = scales.trial_range(reference);
                    Some(pool.number(centre + radius))
                }
                _ => None,
            });
            let guessed = middle.evaluate(pool, gain)[0];
            if guessed.is_normal() {
                squares.push(pool.build((guessed.recip() * gain).pow(2.0)));
            }
        }
    }
    let (count, sum) = (squares.len() as f64, pool.sum(squares));
    (count > 0.0).then(|| pool.build(((sum + count) / (2.0 * count)).sqrt()))
}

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
    let mut fields: Vec<usize> = (0..problem.stated_fields().len())
        .rev()
        .filter(|&field| !problem.view.is_an_end(field))
        .collect();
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
