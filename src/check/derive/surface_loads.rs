//! A single `delta`: a source on a surface, which makes the equation's flux jump there by its strength.

use super::deltas::Load;
use super::spikes::Spikes;
use super::surfaces::{Interface, interface_at};
use crate::check::state::{Declarations, OrReported, Sink};
use crate::diagnostic::Code;
use crate::geometry::Place;
use crate::problem::{Condition, Kind, Kink};
use crate::symbolic::{Derivative, Expr, FieldRef, Formula, Pool};

/// An equation without its deltas, though with its spikes, and the terms that held them.
pub struct Loaded {
    pub equation: Condition,
    pub loads: Vec<Load>,
}

pub struct SurfaceLoads<'c, 'a> {
    pub sink: &'c mut Sink,
    pub pool: &'c mut Pool,
    pub declared: &'c Declarations<'a>,
    pub spikes: &'c Spikes,
}

/// A surface with a load, and the equations whose fluxes must balance across it.
struct Crossing {
    interface: Interface,
    /// For each field, its highest derivative across in any equation.
    highest: Vec<usize>,
    equations: Vec<usize>,
}

impl Crossing {
    /// Whether a derivative has a spike here, if its field kinks.
    fn is_highest(&self, reference: &FieldRef) -> bool {
        let order = self.interface.order_across(reference);
        order > 0 && order == self.highest[reference.field] && reference.site.is_empty()
    }
}

impl SurfaceLoads<'_, '_> {
    /// Adds the kinks and the conditions on the fluxes, or extends those that steps in coefficients called for.
    pub fn balance(
        &mut self,
        all: &[Loaded],
        conditions: &mut Vec<Condition>,
        kinks: &mut Vec<Kink>,
    ) -> OrReported<()> {
        let mut crossings: Vec<Crossing> = Vec::new();
        for (index, Loaded { loads, .. }) in all.iter().enumerate() {
            for level in
                loads.iter().filter(|load| load.levels.len() == 1).map(|load| load.levels[0])
            {
                let known = crossings
                    .iter()
                    .position(|crossing| crossing.interface.level == level)
                    .unwrap_or(crossings.len());
                if known == crossings.len() {
                    crossings.push(self.crossing(all, index, level)?);
                }
                self.spread(all, index, &mut crossings[known], kinks)?;
            }
        }
        for (index, loaded @ Loaded { equation, .. }) in all.iter().enumerate() {
            let own = Vec::from_iter(
                crossings.iter().filter(|crossing| crossing.equations.contains(&index)),
            );
            if own.is_empty() {
                continue;
            }
            let (flux, name) = (self.flux(loaded, &own), format!("flux of {}", equation.name));
            let patches = own.iter().map(|crossing| crossing.interface.patch.clone());
            match conditions
                .iter_mut()
                .find(|condition| condition.is_derived && condition.name == name)
            {
                Some(condition) => {
                    condition.residual = flux;
                    condition.place.patches.extend(patches);
                }
                None => {
                    let place = Place { patches: patches.collect(), filter: equation.place.filter };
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
        Ok(())
    }

    fn crossing(&mut self, all: &[Loaded], loaded: usize, level: Expr) -> OrReported<Crossing> {
        let span = all[loaded].equation.span;
        if self.pool.has_unknown(level) {
            let message = "the place of a single `delta` cannot be an unknown";
            return self.sink.refuse(
                Code::BadDelta,
                span,
                message,
                "spread the source into a bell, whose centre can be sought",
            );
        }
        let Some(interface) = interface_at(self.pool, &self.declared.domain, level) else {
            let message = format!(
                "`delta({})` lies outside the domain or on its edge",
                self.pool.display(level, &self.declared.names())
            );
            let hint = "a load on the boundary is a condition on the flux there, and a kick at the first time is an initial value";
            return self.sink.refuse(Code::BadDelta, span, message, hint);
        };
        let mut highest = vec![0; self.declared.fields.len()];
        for (_, reference) in
            self.pool.field_refs(&Vec::from_iter(all.iter().map(|loaded| loaded.equation.residual)))
        {
            highest[reference.field] =
                interface.order_across(&reference).max(highest[reference.field]);
        }
        Ok(Crossing { interface, highest, equations: Vec::new() })
    }

    /// The loaded equation's highest derivatives have a spike, and so has every other equation that holds one of them.
    fn spread(
        &mut self,
        all: &[Loaded],
        loaded: usize,
        crossing: &mut Crossing,
        kinks: &mut Vec<Kink>,
    ) -> OrReported<()> {
        let spiked = |equation: usize| {
            let references = self.pool.field_refs(&[all[equation].equation.residual]).into_iter();
            Vec::from_iter(
                references
                    .filter(|(_, reference)| crossing.is_highest(reference))
                    .map(|(_, reference)| reference.field),
            )
        };
        let spiked = Vec::from_iter((0..all.len()).map(spiked));
        if spiked[loaded].is_empty() {
            let message =
                "no derivative in this equation crosses its `delta`, so nothing can balance it";
            return self.sink.refuse(
                Code::BadDelta,
                all[loaded].equation.span,
                message,
                "put the source in the equation with the highest derivative",
            );
        }
        let (mut pending, level) = (vec![loaded], crossing.interface.level);
        while let Some(equation) = pending.pop() {
            if crossing.equations.contains(&equation) {
                continue;
            }
            crossing.equations.push(equation);
            for &field in &spiked[equation] {
                let order = crossing.highest[field] - 1;
                if !kinks
                    .iter()
                    .any(|kink| (kink.field, kink.level) == (field, level) && kink.order <= order)
                {
                    kinks.push(Kink { field, level, order });
                }
                pending.extend((0..all.len()).filter(|&other| spiked[other].contains(&field)));
            }
        }
        Ok(())
    }

    /// What must not jump along a normal: the flux, with each load as a step.
    fn flux(&mut self, Loaded { equation, loads }: &Loaded, crossings: &[&Crossing]) -> Expr {
        let (pool, whole) = (&mut *self.pool, equation.residual);
        let spikes = self.spikes.markers(pool, whole);
        let factors =
            Vec::from_iter(spikes.iter().map(|&(marker, _)| pool.slope_by(whole, marker)));
        // A factor common to all the spikes may itself step, so it is divided out.
        let common = factors.first().copied().filter(|&first| {
            factors.iter().all(|&factor| pool.split_factor(factor).1 == pool.split_factor(first).1)
        });
        let (common, pieces, mut terms) = (
            common.unwrap_or_else(|| pool.number(1.0)),
            self.spikes.piecewise(pool, whole),
            Vec::new(),
        );
        for ((_, spike), &factor) in spikes.iter().zip(&factors) {
            let (flux, normal) =
                (self.spikes.piecewise(pool, spike.flux), pool.normal(spike.variable));
            terms.push(pool.build(factor * flux * normal));
        }
        for (leaf, reference) in pool.field_refs(&[pieces]) {
            let Some(crossing) = crossings.iter().find(|crossing| crossing.is_highest(&reference))
            else {
                continue;
            };
            let mut coefficient = pool.partial(pieces, leaf);
            for ((_, spike), &factor) in spikes.iter().zip(&factors) {
                let within = pool.partial(spike.regular, leaf);
                coefficient = pool.build(coefficient - factor * within);
            }
            let mut along = reference.derivative.variables().to_vec();
            let across = along.remove(
                along
                    .iter()
                    .position(|variable| crossing.interface.variables.contains(variable))
                    .unwrap_or(0),
            );
            let (lower, normal) = (
                pool.field_ref(FieldRef { derivative: Derivative::new(along), ..reference }),
                pool.normal(across),
            );
            terms.push(pool.build(coefficient * lower * normal));
        }
        for Load { factor, levels } in loads {
            let &[level] = &levels[..] else { continue };
            let (mut ahead, mut square) = (pool.number(0.0), pool.number(0.0));
            for variable in 0..self.declared.domain.dimension() {
                let (slope, normal) = (pool.diff(level, variable), pool.normal(variable));
                (ahead, square) =
                    (pool.build(ahead + slope * normal), pool.build(square + slope.pow(2.0)));
            }
            let (factor, step) = (
                self.spikes.piecewise(pool, *factor),
                Formula::from(0.0).is_below(level).select(0.5, -0.5),
            );
            terms.push(pool.build(factor * step * (ahead / square)));
        }
        let flux = pool.sum(terms);
        pool.div(flux, common)
    }
}
