//! Derivatives of fluxes with stepped coefficients, and the conditions that they imply at the steps.
//!
//! The derivative of a flux with a step is its derivative piece by piece, plus a spike at the step in
//! proportion to the jump of the flux. Nothing else in an equation can balance a spike, so the flux
//! must not jump, and the field must be free to kink. A *marker* stands for each spike in an
//! expression until the equation is whole.

use std::collections::HashMap;

use super::checker::{Checker, Outcome, Reported};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::{Patch, Place, Points, Support};
use crate::problem::{Condition, Kind, Kink};
use crate::symbolic::{Expr, FieldRef, Node, Program};

const PROBES: usize = 64;
const MOST_INTERFACES: usize = 200;
const REPAIR: &str = "write the whole flux inside one `div` or `diff`, as in `div(k*grad(T))`, or smooth the step with `tanh`";

/// What a marker stands for.
#[derive(Clone)]
pub struct Spike {
    /// It may hold markers itself.
    flux: Expr,
    variable: usize,
    /// The derivative piece by piece.
    regular: Expr,
}

/// A surface in the domain where a coefficient steps.
struct Interface {
    level: Expr,
    patch: Patch,
    points: Points,
    /// Those that the level depends on.
    variables: Vec<usize>,
}

impl Interface {
    fn order_across(&self, reference: &FieldRef) -> usize {
        let crosses = |variable: &&usize| {
            self.variables.contains(variable) && reference.site.value_of(**variable).is_none()
        };
        reference.derivative.variables().iter().filter(crosses).count()
    }
}

impl Checker<'_> {
    /// The expression without its spikes, which is its value anywhere but at a step.
    pub fn piecewise(&mut self, expr: Expr) -> Expr {
        if self.spikes.is_empty() {
            return expr;
        }
        self.pool
            .substitute(expr, |pool, node| matches!(node, Node::Datum(_)).then(|| pool.number(0.0)))
    }

    pub fn markers(&self, expr: Expr) -> Vec<(Expr, Spike)> {
        let spike = |part: Expr| match self.pool[part] {
            Node::Datum(index) => Some((part, self.spikes.get(index)?.clone())),
            _ => None,
        };
        if self.spikes.is_empty() {
            Vec::new()
        } else {
            self.pool.reachable(&[expr]).into_iter().filter_map(spike).collect()
        }
    }

    /// The derivative of a flux that has a known step or a spike.
    pub fn spiked_derivative(&mut self, flux: Expr, variable: usize, span: Span) -> Outcome<Expr> {
        let inner = self.markers(flux);
        if !inner.is_empty()
            && (self.domain.space().len() > 1
                || inner.iter().any(|(_, spike)| spike.variable != variable))
        {
            let message = "the conditions at a step can be derived for a second derivative of its flux only along a line";
            let hint =
                "make the inner derivative a field of its own, with an equation that defines it";
            return self.refuse(Code::DifferentiatedJump, span, message, hint);
        }
        let pieces = self.piecewise(flux);
        let regular = self.pool.diff(pieces, variable);
        let regular = self.restrict_fields(regular);
        let marker = self.pool.datum(self.spikes.len());
        self.spikes.push(Spike { flux, variable, regular });
        Ok(self.pool.add(regular, marker))
    }

    /// Takes the spikes out of the conditions, and adds those that hold at the steps.
    pub fn derive_interfaces(&mut self, conditions: &mut Vec<Condition>) -> Outcome<Vec<Kink>> {
        let equations: Vec<Condition> = conditions
            .iter()
            .filter(|condition| condition.kind == Kind::Equation)
            .cloned()
            .collect();
        // In a data term, what looks like a marker is the measurement.
        for condition in conditions.iter_mut().filter(|condition| condition.kind != Kind::Data) {
            condition.residual = self.piecewise(condition.residual);
        }
        let plain: Vec<&Condition> = equations
            .iter()
            .filter(|equation| self.markers(equation.residual).is_empty())
            .collect();
        plain.iter().for_each(|equation| self.warn_of_lost_flux(equation));
        let mut spikes: Vec<(Spike, usize)> = equations
            .iter()
            .flat_map(|equation| self.markers(equation.residual))
            .map(|(_, spike)| (spike, 1))
            .collect();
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
        let interfaces = self.interfaces(&spikes, first.span)?;

        // A field kinks if a flux holds its highest derivative but for those taken of the flux.
        let references = self
            .pool
            .field_refs(&equations.iter().map(|equation| equation.residual).collect::<Vec<_>>());
        let mut kinks = Vec::new();
        for interface in &interfaces {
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
            kinks.extend(found);
        }
        for equation in &equations {
            conditions.extend(self.flux_conditions(equation, &interfaces, &kinks)?);
        }
        Ok(kinks)
    }

    fn interface(&mut self, level: Expr) -> Option<Interface> {
        let all = 0..self.domain.dimension();
        let function = [level]
            .into_iter()
            .chain(all.clone().map(|variable| self.pool.diff(level, variable)))
            .collect();
        let patch = Patch::on(Support::Interface(function));
        let points = self.sample(&patch.clone().into(), PROBES);
        let variables = all.filter(|&variable| self.pool.depends_on(level, variable)).collect();
        (points.count() > 0).then_some(Interface { level, patch, points, variables })
    }

    /// The distinct surfaces on which the fluxes step.
    fn interfaces(&mut self, spikes: &[(Spike, usize)], span: Span) -> Outcome<Vec<Interface>> {
        let mut levels: Vec<Expr> =
            spikes.iter().flat_map(|(spike, _)| self.pool.steps(spike.flux)).collect();
        levels.sort_unstable();
        levels.dedup();
        levels.retain(|&level| !self.pool.has_field(level));
        if levels.iter().any(|&level| self.pool.has_unknown(level)) {
            let message = "the place of a step in a flux cannot be an unknown";
            return self.refuse(
                Code::DifferentiatedJump,
                span,
                message,
                "smooth the step with `tanh`",
            );
        }
        if levels.len() > MOST_INTERFACES {
            let message = format!("the coefficients have more than {MOST_INTERFACES} steps");
            return self.refuse(
                Code::TooLarge,
                span,
                message,
                "write layers that repeat with `floor` or `sign(sin(...))`",
            );
        }
        let mut interfaces: Vec<Interface> = Vec::new();
        for level in levels {
            let Some(new) = self.interface(level) else { continue };
            let covers = |checker: &mut Self, wider: &Interface, other: &Interface| {
                let sign = checker.pool.unary(crate::symbolic::Unary::Sign, wider.level);
                let [behind, ahead] =
                    checker.both_sides(sign).map(|side| other.points.evaluate(&checker.pool, side));
                behind.iter().zip(ahead).all(|(behind, ahead)| *behind != ahead)
            };
            if !interfaces.iter().any(|old| covers(self, old, &new)) {
                interfaces.retain(|old| !covers(self, &new, old));
                interfaces.push(new);
            }
        }
        Ok(interfaces)
    }

    /// Whether a known function differs by more than `gap` across a step that the variable crosses.
    pub fn jumps_at_a_step(&mut self, expr: Expr, variable: usize, gap: f64) -> bool {
        let range = self.domain.variables[variable].clone();
        let inside = range.low + range.hair()..range.high - range.hair();
        let sides = self.both_sides(expr);
        self.pool.steps(expr).into_iter().take(MOST_INTERFACES).any(|level| {
            self.interface(level).is_some_and(|Interface { points, .. }| {
                let [behind, ahead] = sides.map(|side| points.evaluate(&self.pool, side));
                (0..points.count()).any(|point| {
                    points.normals[variable][point] != 0.0
                        && inside.contains(&points.coordinates[variable][point])
                        && (behind[point] - ahead[point]).abs() > gap
                })
            })
        })
    }

    fn both_sides(&mut self, expr: Expr) -> [Expr; 2] {
        [-1.0, 1.0].map(|side| self.domain.beside(&mut self.pool, expr, side))
    }

    /// The values of expressions at an interface's points, with made-up values for the fields.
    fn trial(&self, roots: &[Expr], interface: &Interface) -> Vec<Vec<f64>> {
        let made_up = |(order, (leaf, _)): (usize, (Expr, FieldRef))| {
            (leaf, vec![0.6 + 0.3 * (1.0 + order as f64).sin(); interface.points.count()])
        };
        let fields: HashMap<Expr, Vec<f64>> =
            self.pool.field_refs(roots).into_iter().enumerate().map(made_up).collect();
        interface
            .points
            .run_with(&self.pool, &Program::new(&self.pool, roots), |leaf| &fields[&leaf])
    }

    fn differ(&self, pair: [Expr; 2], interface: &Interface) -> bool {
        let values = self.trial(&pair, interface);
        values[0].iter().zip(&values[1]).any(|(a, b)| (a - b).abs() > 1e-6 * a.abs().max(b.abs()))
    }

    fn steps_at(&mut self, expr: Expr, interface: &Interface) -> bool {
        let pieces = self.piecewise(expr);
        let sides = self.both_sides(pieces);
        self.differ(sides, interface)
    }

    /// One condition for an equation's flux, and one for each flux within that.
    fn flux_conditions(
        &mut self,
        equation: &Condition,
        interfaces: &[Interface],
        kinks: &[Kink],
    ) -> Outcome<Vec<Condition>> {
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
            // A marker inside a flux is that flux's own.
            if factors.iter().any(|&factor| !self.markers(factor).is_empty()) {
                return self.underivable(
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
            // A factor common to all, such as a heat capacity that divides them, has no part in the balance.
            let (common, rest) = self.pool.split_factor(first);
            if factors.iter().all(|&factor| self.pool.split_factor(factor).1 == rest) {
                factors = factors
                    .iter()
                    .map(|&factor| self.pool.number(self.pool.split_factor(factor).0 / common))
                    .collect();
            }
            let is_rough = |checker: &mut Self, factor: Expr| {
                checker
                    .pool
                    .field_refs(&[factor])
                    .iter()
                    .any(|(_, reference)| reference.derivative.order() > 0)
                    || interfaces.iter().any(|interface| checker.steps_at(factor, interface))
            };
            if factors.iter().any(|&factor| is_rough(self, factor)) {
                return self.underivable(
                    equation,
                    "its fluxes' derivatives have different factors, which step too",
                );
            }
            let mut terms = Vec::new();
            for ((_, spike), factor) in spikes.iter().zip(factors) {
                let (flux, normal) =
                    (self.pool.mul(factor, spike.flux), self.pool.normal(spike.variable));
                terms.push(self.pool.mul(flux, normal));
            }
            whole = self.pool.sum(terms);
            let mut place = Place {
                patches: interfaces.iter().map(|interface| interface.patch.clone()).collect(),
                filter: None,
            };
            place.patches.retain(|patch| {
                self.sample(
                    &Place { patches: vec![patch.clone()], filter: equation.place.filter },
                    1,
                )
                .count()
                    > 0
            });
            place.filter = equation.place.filter;
            let name = format!("{}flux of {}", "inner ".repeat(conditions.len()), equation.name);
            if !place.patches.is_empty() {
                let flux = self.piecewise(whole);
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
    ) -> Outcome<()> {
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
            return self
                .underivable(equation, "its highest derivative is outside the stepped flux");
        }
        Ok(())
    }

    /// Fails if a field that kinks is differentiated past its kink outside the fluxes.
    fn require_no_stray_spike(
        &mut self,
        equation: &Condition,
        whole: Expr,
        spikes: &[(Expr, Spike)],
        factors: &[Expr],
        interface: &Interface,
        kinks: &[Kink],
    ) -> Outcome<()> {
        let pieces = self.piecewise(whole);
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
                within.push(self.pool.mul(factor, slope));
            }
            let pair = [self.pool.partial(pieces, leaf), self.pool.sum(within)];
            if self.differ(pair, interface) {
                let shown = self.names().field_ref(&reference);
                return self.underivable(
                    equation,
                    &format!(
                        "`{shown}` has a spike there, and is not the derivative of a stepped flux"
                    ),
                );
            }
        }
        Ok(())
    }

    fn underivable<T>(&mut self, equation: &Condition, reason: &str) -> Outcome<T> {
        let message =
            format!("the conditions at the step cannot be derived for this equation: {reason}");
        self.report(
            Diagnostic::error(Code::DifferentiatedJump, message).at(equation.span, "").hint(REPAIR),
        );
        Err(Reported)
    }

    /// `k*laplacian(T)` with a stepped `k` keeps the slope of `T` continuous, and not the flux.
    fn warn_of_lost_flux(&mut self, equation: &Condition) {
        let references = self.pool.field_refs(&[equation.residual]);
        let time = self.domain.time();
        let in_space = |reference: &FieldRef| {
            reference
                .derivative
                .variables()
                .iter()
                .filter(|&&variable| Some(variable) != time)
                .count()
        };
        let highest =
            references.iter().map(|(_, reference)| in_space(reference)).max().unwrap_or(0);
        // A wave speed usually steps with the density, and then the slope is what is continuous.
        let is_wave = |(_, reference): &(Expr, FieldRef)| {
            time.is_some_and(|time| reference.derivative.order_in(time) > 1)
        };
        if highest < 2
            || references.iter().any(is_wave)
            || self.pool.steps(equation.residual).is_empty()
        {
            return;
        }
        for (leaf, reference) in
            references.iter().filter(|(_, reference)| in_space(reference) == highest)
        {
            let coefficient = self.pool.partial(equation.residual, *leaf);
            for level in self.pool.steps(coefficient).into_iter().take(4) {
                let interface =
                    (!self.pool.has_field(level)).then(|| self.interface(level)).flatten();
                let is_crossed =
                    |interface: &Interface| interface.order_across(reference) == highest;
                if interface
                    .filter(is_crossed)
                    .is_some_and(|interface| self.steps_at(coefficient, &interface))
                {
                    let message = format!(
                        "the coefficient of `{}` has a step, and the flux will not be continuous there",
                        self.names().field_ref(reference)
                    );
                    let hint = "for a material property, put it inside the derivative, as in `div(k*grad(T))`";
                    return self.report(
                        Diagnostic::warning(Code::LostFlux, message)
                            .at(equation.span, "")
                            .hint(hint),
                    );
                }
            }
        }
    }
}
