//! The conditions that an equation implies where its coefficients step.
//!
//! Nothing else in an equation can balance the spike in the derivative of a stepped flux. So the flux
//! must not jump across the interface, and the field must be free to kink there.

use std::collections::HashMap;

use super::lost_flux::warn_of_lost_flux;
use super::spikes::{Spike, Spikes};
use super::surfaces::{Interface, distinct_interfaces};
use crate::check::sampling::sample;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::diagnostic::Code;
use crate::geometry::Place;
use crate::problem::{Condition, Kind, Kink};
use crate::symbolic::{Expr, FieldRef, Pool};

const REPAIR: &str = "write the whole flux inside one `div` or `diff`, as in `div(k*grad(T))`, or smooth the step with `tanh`";

/// Takes the spikes out of the conditions, adds the conditions that keep the fluxes continuous, and
/// gives the kinks that the fields need.
pub fn derive_interfaces(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    spikes: &Spikes,
    conditions: &mut Vec<Condition>,
) -> OrReported<Vec<Kink>> {
    FluxBalance { sink, pool, declared, spikes }.derive(conditions)
}

/// The parts of the checker that balancing the fluxes needs.
struct FluxBalance<'c, 'a> {
    sink: &'c mut Sink,
    pool: &'c mut Pool,
    declared: &'c Declarations<'a>,
    spikes: &'c Spikes,
}

impl FluxBalance<'_, '_> {
    fn markers(&self, expr: Expr) -> Vec<(Expr, Spike)> {
        self.spikes.markers(self.pool, expr)
    }

    fn steps_at(&mut self, expr: Expr, interface: &Interface) -> bool {
        interface.is_step_of(self.pool, &self.declared.domain, self.spikes, expr)
    }

    fn derive(&mut self, conditions: &mut Vec<Condition>) -> OrReported<Vec<Kink>> {
        let equations: Vec<Condition> = conditions
            .iter()
            .filter(|condition| condition.kind == Kind::Equation)
            .cloned()
            .collect();
        // In a data condition a datum node is the measured value and no marker, so it stays.
        for condition in conditions.iter_mut().filter(|condition| condition.kind != Kind::Data) {
            condition.residual = self.spikes.piecewise(self.pool, condition.residual);
        }
        let plain: Vec<&Condition> = equations
            .iter()
            .filter(|equation| self.markers(equation.residual).is_empty())
            .collect();
        plain.iter().for_each(|equation| {
            warn_of_lost_flux(self.sink, self.pool, self.declared, self.spikes, equation)
        });
        let mut spikes: Vec<(Spike, usize)> = equations
            .iter()
            .flat_map(|equation| self.markers(equation.residual))
            .map(|(_, spike)| (spike, 1))
            .collect();
        // Add the spikes inside the fluxes, each with the number of derivatives taken of its flux.
        let mut next = 0;
        while let Some((spike, depth)) = spikes.get(next).cloned() {
            spikes
                .extend(self.markers(spike.flux).into_iter().map(|(_, inner)| (inner, depth + 1)));
            next += 1;
        }
        let Some(first) =
            equations.iter().find(|equation| !self.markers(equation.residual).is_empty())
        else {
            return Ok(Vec::new());
        };
        let interfaces =
            distinct_interfaces(self.sink, self.pool, &self.declared.domain, &spikes, first.span)?;

        let references = self
            .pool
            .field_refs(&equations.iter().map(|equation| equation.residual).collect::<Vec<_>>());
        let mut kinks = Vec::new();
        for interface in &interfaces {
            kinks.extend(self.kinks_at(interface, &spikes, &references));
        }
        for equation in &equations {
            conditions.extend(self.flux_conditions(equation, &interfaces, &kinks)?);
        }
        Ok(kinks)
    }

    /// The kinks at one interface. `spikes` has each spike with the number of derivatives taken of its flux.
    ///
    /// A field kinks at the order that it has in a stepped flux, if that order and those derivatives
    /// add up to its highest order among `references`, which are the equations' field references.
    fn kinks_at(
        &mut self,
        interface: &Interface,
        spikes: &[(Spike, usize)],
        references: &[(Expr, FieldRef)],
    ) -> Vec<Kink> {
        let mut orders: HashMap<usize, usize> = HashMap::new();
        for (spike, depth) in
            spikes.iter().filter(|(spike, _)| interface.variables.contains(&spike.variable))
        {
            for (_, reference) in self.pool.field_refs(&[spike.flux]) {
                let own = references.iter().filter(|(_, other)| other.field == reference.field);
                let (order, highest) = (
                    interface.order_across(&reference),
                    own.map(|(_, other)| interface.order_across(other)).max(),
                );
                if Some(order + depth) == highest && self.steps_at(spike.flux, interface) {
                    let least = orders.entry(reference.field).or_insert(order);
                    *least = order.min(*least);
                }
            }
        }
        let mut found: Vec<Kink> = orders
            .into_iter()
            .map(|(field, order)| Kink { field, level: interface.level, order })
            .collect();
        found.sort_by_key(|kink| kink.field);
        found
    }

    /// One condition for an equation's flux, and one for each flux nested in that.
    fn flux_conditions(
        &mut self,
        equation: &Condition,
        interfaces: &[Interface],
        kinks: &[Kink],
    ) -> OrReported<Vec<Condition>> {
        for interface in interfaces {
            self.require_kink(equation, interface, kinks)?;
        }
        let is_kinked =
            |interface: &&Interface| kinks.iter().any(|kink| kink.level == interface.level);
        let interfaces: Vec<&Interface> = interfaces.iter().filter(is_kinked).collect();
        let (mut conditions, mut whole) = (Vec::new(), equation.residual);
        loop {
            let spikes = self.markers(whole);
            let mut factors: Vec<Expr> =
                spikes.iter().map(|&(marker, _)| self.pool.slope_by(whole, marker)).collect();
            // The equation must be linear in its spikes, so no factor may hold one.
            if factors.iter().any(|&factor| !self.markers(factor).is_empty()) {
                return underivable(
                    self.sink,
                    equation,
                    "it multiplies derivatives of steps together, or takes a function of one",
                );
            }
            for interface in &interfaces {
                self.require_no_stray_spike(equation, whole, &spikes, &factors, interface, kinks)?;
            }
            let Some(&first) = factors.first().filter(|_| !interfaces.is_empty()) else {
                return Ok(conditions);
            };
            // A factor common to all the spikes, such as a heat capacity that divides them, cancels.
            let (common, rest) = self.pool.split_factor(first);
            if factors.iter().all(|&factor| self.pool.split_factor(factor).1 == rest) {
                factors = factors
                    .iter()
                    .map(|&factor| self.pool.number(self.pool.split_factor(factor).0 / common))
                    .collect();
            }
            // A factor that may itself jump at an interface would change the jump of the flux.
            let mut is_rough = |factor: Expr| {
                self.pool
                    .field_refs(&[factor])
                    .iter()
                    .any(|(_, reference)| reference.derivative.order() > 0)
                    || interfaces.iter().any(|interface| self.steps_at(factor, interface))
            };
            if factors.iter().any(|&factor| is_rough(factor)) {
                return underivable(
                    self.sink,
                    equation,
                    "its fluxes' derivatives have different factors, which step too",
                );
            }
            let mut terms = Vec::new();
            for ((_, spike), factor) in spikes.iter().zip(factors) {
                let flux = self.pool.build(factor * spike.flux);
                let normal = self.pool.normal(spike.variable);
                terms.push(self.pool.build(flux * normal));
            }
            whole = self.pool.sum(terms);
            let mut place = Place {
                patches: interfaces.iter().map(|interface| interface.patch.clone()).collect(),
                filter: None,
            };
            place.patches.retain(|patch| {
                let part = Place { patches: vec![patch.clone()], filter: equation.place.filter };
                sample(self.pool, &self.declared.domain, &part, 1).count() > 0
            });
            place.filter = equation.place.filter;
            let name = format!("{}flux of {}", "inner ".repeat(conditions.len()), equation.name);
            if !place.patches.is_empty() {
                let flux = self.spikes.piecewise(self.pool, whole);
                conditions.push(Condition::derived(
                    Kind::Constraint,
                    name,
                    flux,
                    place,
                    equation.span,
                ));
            }
        }
    }

    /// Fails if a flux steps, and no field in the equation's fluxes can kink to make up for it.
    fn require_kink(
        &mut self,
        equation: &Condition,
        interface: &Interface,
        kinks: &[Kink],
    ) -> OrReported<()> {
        let crossing = self.markers(equation.residual).into_iter().map(|(_, spike)| spike);
        let fluxes: Vec<Expr> = crossing
            .filter(|spike| interface.variables.contains(&spike.variable))
            .map(|spike| spike.flux)
            .collect();
        let can_jump = |(_, reference): &(Expr, FieldRef)| {
            kinks.iter().any(|kink| {
                (kink.field, kink.level) == (reference.field, interface.level)
                    && interface.order_across(reference) >= kink.order
            })
        };
        let is_balanced = self.pool.field_refs(&fluxes).iter().any(can_jump);
        if !is_balanced && fluxes.iter().any(|&flux| self.steps_at(flux, interface)) {
            return underivable(
                self.sink,
                equation,
                "its highest derivative is outside the stepped flux",
            );
        }
        Ok(())
    }

    /// Fails if a field that kinks is differentiated past its kink outside the fluxes, which makes a
    /// spike that no marker accounts for.
    fn require_no_stray_spike(
        &mut self,
        equation: &Condition,
        whole: Expr,
        spikes: &[(Expr, Spike)],
        factors: &[Expr],
        interface: &Interface,
        kinks: &[Kink],
    ) -> OrReported<()> {
        let pieces = self.spikes.piecewise(self.pool, whole);
        for (leaf, reference) in self.pool.field_refs(&[pieces]) {
            let is_past = |kink: &Kink| {
                (kink.field, kink.level) == (reference.field, interface.level)
                    && interface.order_across(&reference) > kink.order
            };
            if !kinks.iter().any(is_past) {
                continue;
            }
            let mut within = Vec::new();
            for ((_, spike), &factor) in spikes.iter().zip(factors) {
                let slope = self.pool.partial(spike.regular, leaf);
                within.push(self.pool.build(factor * slope));
            }
            let pair = [self.pool.partial(pieces, leaf), self.pool.sum(within)];
            if interface.tells_apart(self.pool, pair) {
                let shown = self.declared.names().field_ref(&reference);
                return underivable(
                    self.sink,
                    equation,
                    &format!(
                        "`{shown}` has a spike there, and is not the derivative of a stepped flux"
                    ),
                );
            }
        }
        Ok(())
    }
}

fn underivable<T>(sink: &mut Sink, equation: &Condition, reason: &str) -> OrReported<T> {
    let message =
        format!("the conditions at the step cannot be derived for this equation: {reason}");
    sink.refuse(Code::DifferentiatedJump, equation.span, message, REPAIR)
}
