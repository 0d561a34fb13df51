//! A product of deltas: a source at a point, or along a line through three variables.
//!
//! The fields become what is solved for plus the known response of the highest derivatives to the source, with their
//! coefficients frozen there. That response takes up the delta exactly, and leaves a far milder problem.

use super::deltas::Load;
use super::responses::{Offsets, Principal, of_a_pair, of_one_field};
use crate::check::sampling::sample;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::diagnostic::{Code, Span};
use crate::geometry::Place;
use crate::problem::{Condition, Kind};
use crate::symbolic::{Expr, FieldRef, Formula, Node, Pool};

pub struct PointSources<'c, 'a> {
    pub sink: &'c mut Sink,
    pub pool: &'c mut Pool,
    pub declared: &'c Declarations<'a>,
    /// As in the problem's view.
    pub definitions: &'c mut Vec<(usize, Expr)>,
}

impl PointSources<'_, '_> {
    /// Takes the load of one of the `conditions` out of them all.
    pub fn subtract(
        &mut self,
        conditions: &mut [Condition],
        loaded: usize,
        load: &Load,
    ) -> OrReported<()> {
        let span = conditions[loaded].span;
        let (place, strength) = self.locate(load, span)?;
        let variables = Vec::from_iter(place.iter().map(|&(variable, _)| variable));
        let mut rows = vec![(loaded, self.principal(conditions[loaded].residual, &place, span)?)];
        let mut fields = Vec::from_iter(rows[0].1.iter().map(|term| term.reference.field));
        fields.sort_unstable();
        fields.dedup();
        let order = rows[0].1.first().map_or(0, |term| term.reference.derivative.order());
        for (index, other) in conditions
            .iter()
            .enumerate()
            .filter(|(index, other)| *index != loaded && other.kind == Kind::Equation)
        {
            let is_spiked = |(_, own): &(Expr, FieldRef)| {
                fields.contains(&own.field) && order_along(own, &variables) == order
            };
            if other.place.filter == conditions[loaded].place.filter
                && self.pool.field_refs(&[other.residual]).iter().any(is_spiked)
            {
                rows.push((index, self.principal(other.residual, &place, span)?));
            }
        }
        let (pool, domain) = (&mut *self.pool, &self.declared.domain);
        let size = variables
            .iter()
            .map(|&variable| domain.variables[variable].length())
            .fold(0.0, f64::max);
        let offsets = Offsets {
            size,
            each: place
                .iter()
                .map(|&(variable, at)| (variable, pool.build(Formula::Variable(variable) - at)))
                .collect(),
        };
        let responses = match (&fields[..], &rows[..]) {
            ([_], [(_, terms)]) => {
                let anywhere = sample(pool, domain, &Place::interior(), 1);
                of_one_field(pool, &anywhere, terms, &offsets).map(|only| vec![only])
            }
            (&[first, second], [(_, loaded), (_, other)]) => {
                of_a_pair(pool, [first, second], [loaded, other], &offsets).map(Vec::from)
            }
            _ => None,
        };
        let Some(responses) = responses else {
            let message = "the response of this equation to a point source is not known";
            let hint = "it is known for diffusion in two or three variables, and in two for a plate and for elasticity; otherwise spread the source over a small disk";
            return self.sink.refuse(Code::BadDelta, span, message, hint);
        };
        for (&field, response) in fields.iter().zip(responses) {
            let (own, pool) = (self.pool.field(field), &mut *self.pool);
            let singular = pool.build(-strength * response);
            // These choices make cells end at the source, so that none of their points can be on it.
            let guard = |rest: Formula, &(_, offset): &(usize, Expr)| {
                Formula::from(0.0).is_below(offset.abs()).select(singular, rest)
            };
            let guarded = pool.build(offsets.each.iter().fold(0.0.into(), guard));
            for (index, condition) in conditions.iter_mut().enumerate() {
                let frozen = rows.iter().find(|row| row.0 == index).map_or(&[][..], |row| &row.1);
                condition.residual =
                    with_response(pool, condition.residual, field, guarded, frozen);
            }
            match self.definitions.iter_mut().find(|definition| definition.0 == field) {
                Some((_, definition)) => *definition = pool.add(*definition, singular),
                None => self.definitions.push((field, pool.add(own, singular))),
            }
        }
        Ok(())
    }

    /// Each variable that the source is narrow in with its value there, and the source's strength.
    fn locate(&mut self, load: &Load, span: Span) -> OrReported<(Vec<(usize, Expr)>, Expr)> {
        let (pool, domain) = (&mut *self.pool, &self.declared.domain);
        if !self.declared.stretches.is_empty() {
            let message = "a point source cannot be used where an end moves";
            return self.sink.refuse(
                Code::Incompatible,
                span,
                message,
                "fix the ends, or spread the source over a small disk",
            );
        }
        let (mut place, mut strength) = (Vec::<(usize, Expr)>::new(), load.factor);
        for &level in &load.levels {
            let only = <[usize; 1]>::try_from(Vec::from_iter(
                domain.space().filter(|&variable| pool.mentions(level, variable)),
            ));
            let line = only
                .ok()
                .filter(|[variable]| place.iter().all(|own| own.0 != *variable))
                .and_then(|[variable]| {
                    let slope = pool.diff(level, variable);
                    Some((variable, pool.as_number(slope)?))
                });
            let Some((variable, slope)) = line else {
                let message =
                    "in a product of deltas, each must be along its own variable of space";
                let hint = "write `delta(x - a)*delta(y - b)`; start a release at one instant from a narrow bell";
                return self.sink.refuse(Code::BadDelta, span, message, hint);
            };
            let zero = pool.number(0.0);
            let rest = pool.define_variable(level, variable, zero);
            place.push((variable, pool.scale(-slope.recip(), rest)));
            strength = pool.scale(slope.abs().recip(), strength);
        }
        let mut point = sample(pool, domain, &Place::interior(), 1);
        place
            .iter()
            .for_each(|&(variable, at)| point.coordinates[variable] = point.evaluate(pool, at));
        let is_within = |&(variable, _): &(usize, Expr)| !domain.variables[variable].periodic;
        let is_clear = |step: f64| {
            domain.is_inside(&Vec::from_iter(
                point
                    .point(0)
                    .iter()
                    .zip(&domain.variables)
                    .map(|(at, range)| at + step * range.hair()),
            ))
        };
        if !place.iter().all(is_within) {
            let message = "a point source cannot lie along a periodic variable";
            return self.sink.refuse(
                Code::Incompatible,
                span,
                message,
                "spread the source over a small disk, or solve in Cartesian coordinates",
            );
        } else if place.len() == domain.space().len() && !(is_clear(1.0) && is_clear(-1.0))
            || !domain.contains(&point.point(0)) && domain.region.is_none()
        {
            let message = "this point source lies outside the region or on its boundary";
            return self.sink.refuse(Code::BadDelta, span, message, "mirror the region so that the source is inside, or give the flux on a small part of the boundary");
        }
        Ok((place.clone(), self.frozen(strength, &place, span)?))
    }

    /// An expression at the source. A field that the source makes infinite has no value there.
    fn frozen(&mut self, expr: Expr, place: &[(usize, Expr)], span: Span) -> OrReported<Expr> {
        let is_across = |(_, reference): &(Expr, FieldRef)| {
            place.iter().any(|(variable, _)| {
                self.declared.fields[reference.field].variables.contains(variable)
                    && !reference.site.sets(*variable)
            })
        };
        if self.pool.field_refs(&[expr]).iter().any(is_across) {
            let message = "neither a point source nor the coefficients of the highest derivatives beside it can depend on a field there";
            return self.sink.refuse(
                Code::BadDelta,
                span,
                message,
                "the field is infinite at the source; spread the source over a small disk",
            );
        }
        Ok(place
            .iter()
            .fold(expr, |expr, &(variable, at)| self.pool.define_variable(expr, variable, at)))
    }

    /// The highest derivatives along the source's variables.
    fn principal(
        &mut self,
        residual: Expr,
        place: &[(usize, Expr)],
        span: Span,
    ) -> OrReported<Vec<Principal>> {
        let (variables, references) =
            (Vec::from_iter(place.iter().map(|own| own.0)), self.pool.field_refs(&[residual]));
        let highest = references
            .iter()
            .map(|(_, reference)| order_along(reference, &variables))
            .max()
            .unwrap_or(0);
        let mut terms = Vec::new();
        for (leaf, reference) in references
            .into_iter()
            .filter(|(_, reference)| order_along(reference, &variables) == highest)
        {
            let slope = self.pool.partial(residual, leaf);
            terms.push(Principal {
                coefficient: self.frozen(slope, place, span)?,
                slope,
                reference,
            });
        }
        Ok(terms)
    }
}

fn order_along(reference: &FieldRef, variables: &[usize]) -> usize {
    variables
        .iter()
        .filter(|_| reference.site.is_empty())
        .map(|&variable| reference.derivative.order_in(variable))
        .sum()
}

/// The residual with the response added to a field. In the `frozen` terms it cancels the source, and only what the freezing left out remains.
fn with_response(
    pool: &mut Pool,
    residual: Expr,
    field: usize,
    response: Expr,
    frozen: &[Principal],
) -> Expr {
    let own = pool.field(field);
    let whole = pool.add(own, response);
    let mut terms = vec![pool.substitute(residual, |pool, node| match node {
        Node::Field(reference) if frozen.iter().all(|term| term.reference != *reference) => {
            let leaf = pool.field_ref(reference.clone());
            Some(pool.define_field(leaf, field, whole))
        }
        _ => None,
    })];
    for Principal { reference, slope, coefficient } in
        frozen.iter().filter(|term| term.reference.field == field)
    {
        let derivative = pool.diff_by(response, &reference.derivative);
        terms.push(pool.build((*slope - *coefficient) * derivative));
    }
    pool.sum(terms)
}
