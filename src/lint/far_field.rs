//! Faces that stand for infinity. The solution has come to rest there, so saying that its derivatives vanish adds nothing.

use faer::c64;

use super::census::Tally;
use super::context::LintContext;
use super::sampling::TRIALS;
use super::tuning;
use crate::analysis::roots;
use crate::geometry::Side;
use crate::symbolic::{Expr, FieldRef, Program};

/// How many of the conditions along a variable only say that a single field is at rest far away.
pub fn spare_conditions(context: &LintContext, tally: &Tally) -> usize {
    Side::BOTH.into_iter().filter_map(|side| spare_at(context, tally.variable, side)).sum()
}

fn spare_at(context: &LintContext, variable: usize, side: Side) -> Option<usize> {
    let (pool, domain) = (&context.problem.pool, &context.problem.domain);
    let (index, equation) = context.equations().next()?;
    let given = || {
        context
            .prescribed
            .iter()
            .filter(|given| given.across_face(domain) == Some((variable, side)))
    };
    // The lowest derivative that is given may be any constant, as the speed beyond a boundary layer is.
    let level = given().find(|given| !pool.is_zero(given.value) || given.derivative.order() == 0);
    let order = level.map_or(0, |level| level.derivative.order());
    let spare =
        given().filter(|given| given.derivative.order() > order && pool.is_zero(given.value));
    let points = context.points_on(&domain.face(variable, side)).select(&[0]);
    let terms = &context.linearisation[index];
    let outputs = Vec::from_iter(terms.iter().map(|term| term.slope).chain([equation.residual]));
    let program = Program::new(pool, &outputs);
    let settles = |trial: usize| {
        let at_rest = |leaf: Expr, reference: &FieldRef| match level {
            Some(level) if level.derivative == reference.derivative => {
                points.evaluate(pool, level.value)
            }
            _ if reference.derivative.order() >= order => vec![0.0],
            _ => vec![context.trial_value(leaf, reference, trial)],
        };
        let mut slopes = context.run(&program, &points, at_rest).concat();
        let residual = slopes.pop().unwrap_or(f64::NAN);
        let size: f64 = terms
            .iter()
            .zip(&slopes)
            .map(|(term, slope)| slope.abs() * context.size_of(&term.reference))
            .sum();
        // The rates of `exp(λ·x)` over the whole range, for the slowest changes along the other variables.
        let mut polynomial = Vec::new();
        for (term, &slope) in terms.iter().zip(&slopes) {
            let derivative = &term.reference.derivative;
            let factor = |&along: &usize| {
                let is_real = along == variable || domain.time() == Some(along);
                (if is_real { c64::ONE } else { c64::new(0.0, std::f64::consts::PI) })
                    / domain.variables[along].length()
            };
            let power = derivative.order_in(variable);
            polynomial.resize(polynomial.len().max(power + 1), c64::ZERO);
            polynomial[power] += derivative.variables().iter().map(factor).product::<c64>() * slope;
        }
        residual.abs() <= tuning::FAR_FIELD_RESIDUAL * size
            && slopes.iter().all(|slope| slope.is_finite())
            && roots(&polynomial)
                .iter()
                .any(|rate| -side.outward() * rate.re > tuning::FAR_FIELD_DECAY)
    };
    (0..TRIALS).any(settles).then(|| spare.count())
}
