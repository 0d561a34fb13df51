//! Interfaces, the surfaces on which a coefficient steps, and what differs between their two sides.

use std::collections::HashMap;

use super::spikes::{Spike, Spikes};
use crate::check::sampling::sample;
use crate::check::state::{OrReported, Sink};
use crate::check::tuning::{
    INTERFACE_PROBES, MOST_INTERFACES, SMALLEST_JUMP, TRIAL_FIELD_MEAN, TRIAL_FIELD_SPREAD,
};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Domain, Patch, Points, Support};
use crate::symbolic::{Expr, FieldRef, Pool, Program};

pub struct Interface {
    /// The interface is where this is zero.
    pub level: Expr,
    pub patch: Patch,
    /// A sample of its points, with their normals.
    pub points: Points,
    /// The variables that the level depends on, which are those that cross the interface.
    pub variables: Vec<usize>,
}

impl Interface {
    /// The order of a field's derivative along the variables that cross the interface.
    pub fn order_across(&self, reference: &FieldRef) -> usize {
        let crosses = |variable: &&usize| {
            self.variables.contains(variable) && reference.site.value_of(**variable).is_none()
        };
        reference.derivative.variables().iter().filter(crosses).count()
    }

    /// Whether two expressions differ anywhere on the interface, by more than rounding.
    pub fn tells_apart(&self, pool: &Pool, pair: [Expr; 2]) -> bool {
        let values = self.trial_values(pool, &pair);
        let differ = |(a, b): (&f64, &f64)| (a - b).abs() > SMALLEST_JUMP * a.abs().max(b.abs());
        values[0].iter().zip(&values[1]).any(differ)
    }

    /// Whether the expression steps here, even if the fields and their derivatives do not.
    pub fn is_step_of(
        &self,
        pool: &mut Pool,
        domain: &Domain,
        spikes: &Spikes,
        expr: Expr,
    ) -> bool {
        let pieces = spikes.piecewise(pool, expr);
        let sides = both_sides(pool, domain, pieces);
        self.tells_apart(pool, sides)
    }

    /// The values of expressions at the points, with made-up values for the fields.
    fn trial_values(&self, pool: &Pool, roots: &[Expr]) -> Vec<Vec<f64>> {
        let made_up = |(order, (leaf, _)): (usize, (Expr, FieldRef))| {
            let value = TRIAL_FIELD_MEAN + TRIAL_FIELD_SPREAD * (1.0 + order as f64).sin();
            (leaf, vec![value; self.points.count()])
        };
        let fields: HashMap<Expr, Vec<f64>> =
            pool.field_refs(roots).into_iter().enumerate().map(made_up).collect();
        self.points.run_with(pool, &Program::new(pool, roots), |leaf| &fields[&leaf])
    }
}

/// The interface where `level` is zero, if any of it is in the domain.
pub fn interface_at(pool: &mut Pool, domain: &Domain, level: Expr) -> Option<Interface> {
    let all = 0..domain.dimension();
    let function =
        [level].into_iter().chain(all.clone().map(|variable| pool.diff(level, variable))).collect();
    let patch = Patch::on(Support::Interface(function));
    let points = sample(pool, domain, &patch.clone().into(), INTERFACE_PROBES);
    let variables = all.filter(|&variable| pool.depends_on(level, variable)).collect();
    (points.count() > 0).then_some(Interface { level, patch, points, variables })
}

/// The distinct interfaces on which the fluxes step. One that is part of another is left out.
pub fn distinct_interfaces(
    sink: &mut Sink,
    pool: &mut Pool,
    domain: &Domain,
    spikes: &[(Spike, usize)],
    span: Span,
) -> OrReported<Vec<Interface>> {
    let mut levels: Vec<Expr> =
        spikes.iter().flat_map(|(spike, _)| pool.steps(spike.flux)).collect();
    levels.sort_unstable();
    levels.dedup();
    levels.retain(|&level| !pool.has_field(level));
    if levels.iter().any(|&level| pool.has_unknown(level)) {
        let message = "the place of a step in a flux cannot be an unknown";
        return sink.refuse(Code::DifferentiatedJump, span, message, "smooth the step with `tanh`");
    }
    if levels.len() > MOST_INTERFACES {
        let message = format!("the coefficients have more than {MOST_INTERFACES} steps");
        return sink.refuse(
            Code::TooLarge,
            span,
            message,
            "write layers that repeat with `floor` or `sign(sin(...))`",
        );
    }
    let mut interfaces: Vec<Interface> = Vec::new();
    for level in levels {
        let Some(new) = interface_at(pool, domain, level) else { continue };
        // `wider` covers `other` if its level changes sign across every point of `other`.
        let mut covers = |wider: &Interface, other: &Interface| {
            let sign = pool.build(wider.level.sign());
            let [behind, ahead] =
                both_sides(pool, domain, sign).map(|side| other.points.evaluate(pool, side));
            behind.iter().zip(ahead).all(|(behind, ahead)| *behind != ahead)
        };
        if !interfaces.iter().any(|old| covers(old, &new)) {
            interfaces.retain(|old| !covers(&new, old));
            interfaces.push(new);
        }
    }
    Ok(interfaces)
}

/// The expression with its steps judged just behind a surface, and just ahead of it.
pub fn both_sides(pool: &mut Pool, domain: &Domain, expr: Expr) -> [Expr; 2] {
    [-1.0, 1.0].map(|side| domain.beside(pool, expr, side))
}
