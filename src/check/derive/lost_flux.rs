//! The warning for a stepped coefficient that stands outside the derivative.

use super::spikes::Spikes;
use super::surfaces::{Interface, interface_at};
use crate::check::state::{Declarations, Sink};
use crate::check::tuning::LOST_FLUX_STEPS;
use crate::diagnostic::{Code, Diagnostic};
use crate::problem::Condition;
use crate::symbolic::{Expr, FieldRef, Pool};

/// Warns of `k*laplacian(T)` with a stepped `k`, which keeps the slope of `T` continuous and not the flux.
pub fn warn_of_lost_flux(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    spikes: &Spikes,
    equation: &Condition,
) {
    let references = pool.field_refs(&[equation.residual]);
    let time = declared.domain.time();
    let in_space = |reference: &FieldRef| {
        reference.derivative.variables().iter().filter(|&&variable| Some(variable) != time).count()
    };
    let highest = references.iter().map(|(_, reference)| in_space(reference)).max().unwrap_or(0);
    // A wave speed usually steps because the density does, and then a continuous slope is right.
    let is_wave = |(_, reference): &(Expr, FieldRef)| {
        time.is_some_and(|time| reference.derivative.order_in(time) > 1)
    };
    if highest < 2 || references.iter().any(is_wave) || pool.steps(equation.residual).is_empty() {
        return;
    }
    for (leaf, reference) in
        references.iter().filter(|(_, reference)| in_space(reference) == highest)
    {
        let coefficient = pool.partial(equation.residual, *leaf);
        for level in pool.steps(coefficient).into_iter().take(LOST_FLUX_STEPS) {
            let interface = (!pool.has_field(level))
                .then(|| interface_at(pool, &declared.domain, level))
                .flatten();
            let is_crossed = |interface: &Interface| interface.order_across(reference) == highest;
            if interface.filter(is_crossed).is_some_and(|interface| {
                interface.is_step_of(pool, &declared.domain, spikes, coefficient)
            }) {
                let message = format!(
                    "the coefficient of `{}` has a step, and the flux will not be continuous there",
                    declared.names().field_ref(reference)
                );
                let hint =
                    "for a material property, put it inside the derivative, as in `div(k*grad(T))`";
                return sink.report(
                    Diagnostic::warning(Code::LostFlux, message).at(equation.span, "").hint(hint),
                );
            }
        }
    }
}
