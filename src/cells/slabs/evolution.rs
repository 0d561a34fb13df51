//! A problem as a state at one end of its time, and laws that carry it to the other.

use super::delays::shortest_delay;
use super::tuning::SHORTEST_DELAY;
use crate::cells::meetings::are_separable;
use crate::geometry::{Patch, Support};
use crate::model::cells::MOST_AXES;
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::{Expr, FieldRef, Formula, Node, Pool, Site};

#[derive(Clone)]
pub struct Evolution {
    /// Without the conditions that gave the start.
    pub(super) problem: Problem,
    /// The time of the start, and the other end. A final-value problem runs backwards.
    pub(super) span: [f64; 2],
    /// Each a field, the order of a derivative in time, and its value at the start.
    pub(super) starts: Vec<(usize, usize, Expr)>,
    /// Each unknown's name, and the value that stands in its place.
    pub(super) unknowns: Vec<(String, f64)>,
    /// The least time by which any field is delayed. No slab is longer, so all that it recalls is already solved.
    pub(super) shortest_delay: f64,
}

impl Evolution {
    /// Measurements are left out, and unknowns stand at their guesses. The error says why the problem cannot be marched.
    pub fn of(problem: &Problem) -> Result<Self, &'static str> {
        if problem.domain.has_time && !are_separable(problem) {
            return Err("one of its `interface` conditions is not a sum of a part for each side");
        }
        let mut problem = problem.clone();
        let Problem { pool, domain, conditions, unknowns, kinks, fields, .. } = &mut problem;
        let time = domain.time().ok_or("it has no time")?;
        let range = domain.variables[time].clone();
        if range.periodic {
            return Err("it is periodic in time");
        } else if !domain.parameters().is_empty() {
            return Err("it has parameters");
        } else if time > MOST_AXES {
            return Err("it has more than three variables of space");
        } else if fields.iter().any(|field| !field.variables.contains(&time)) {
            return Err("one of its fields does not depend on time");
        }
        conditions.retain(|condition| condition.kind != Kind::Data);
        let unknowns: Vec<(String, f64)> =
            unknowns.drain(..).map(|unknown| (unknown.name, unknown.guess)).collect();
        let guesses: Vec<Expr> = unknowns.iter().map(|&(_, value)| pool.number(value)).collect();
        for condition in conditions.iter_mut() {
            condition.residual = pool.define_unknowns(condition.residual, &guesses);
        }
        let is_timed = |condition: &mut Condition| {
            condition.place.patches.iter().any(|patch| patch.site.value_of(time).is_some())
        };
        let timed: Vec<Condition> = conditions.extract_if(.., is_timed).collect();
        let is_at = |at: f64| {
            timed.iter().all(|condition| condition.place.patches == [Patch::at(Site::at(time, at))])
        };
        let span = [[range.low, range.high], [range.high, range.low]]
            .into_iter()
            .find(|span| is_at(span[0]));
        let span = span.ok_or(
            "its conditions at fixed times are not all at the first time or all at the last",
        )?;

        let residuals: Vec<Expr> = conditions.iter().map(|condition| condition.residual).collect();
        let references = pool.field_refs(&residuals);
        if references.iter().any(|(_, reference)| reference.site.value_of(time).is_some()) {
            return Err("it ties one time to another");
        }
        let shortest_delay = shortest_delay(pool, domain, &references);
        if shortest_delay.is_finite()
            && (shortest_delay < SHORTEST_DELAY * range.length() || span[1] < span[0])
        {
            return Err("it takes a field at a computed place that is not clearly in the past");
        }
        let is_in_space =
            |pool: &Pool, expr: Expr| (0..time).any(|axis| pool.depends_on(expr, axis));
        kinks.retain(|kink| is_in_space(pool, kink.level));
        let mut edges: Vec<Expr> = kinks.iter().map(|kink| kink.level).collect();
        for Condition { place, .. } in conditions.iter() {
            let switches = place.filter.map_or(Vec::new(), |filter| pool.switches(filter));
            edges.extend(switches.into_iter().filter(|&switch| is_in_space(pool, switch)));
            edges.extend(place.patches.iter().filter_map(|patch| match &patch.support {
                Support::Interface(function) => Some(function[0]),
                _ => None,
            }));
        }
        if edges.into_iter().any(|edge| pool.depends_on(edge, time)) {
            return Err("one of its interfaces moves");
        }

        let starts = solved_for_starts(pool, &timed, time, span[0])
            .ok_or("its start is not stated as values of its fields")?;
        for field in 0..fields.len() {
            let own = references.iter().filter(|(_, reference)| reference.field == field);
            let order =
                own.map(|(_, reference)| reference.derivative.order_in(time)).max().unwrap_or(0);
            let given = starts.iter().filter(|start| start.0 == field);
            // A value for a field without a derivative in time does no harm, and is the first guess at it.
            if given.clone().any(|start| start.1 >= order.max(1)) || given.count() < order {
                return Err("its start does not give each field and its lower derivatives in time");
            }
        }
        Ok(Evolution { problem, span, starts, unknowns, shortest_delay })
    }

    /// The variable of time, which is also the number of variables of space.
    pub fn axes(&self) -> usize {
        self.problem.domain.space().len()
    }

    /// Cuts the span short.
    pub(super) fn end_at(&mut self, end: f64) {
        let (time, start) = (self.axes(), self.span[0]);
        let range = &mut self.problem.domain.variables[time];
        (range.low, range.high, self.span[1]) = (start.min(end), start.max(end), end);
    }

    /// The size of the whole span.
    pub(super) fn duration(&self) -> f64 {
        (self.span[1] - self.span[0]).abs()
    }

    /// How far a time is from the start, as a share of the span.
    pub(super) fn share_at(&self, time: f64) -> f64 {
        (time - self.span[0]) / (self.span[1] - self.span[0])
    }
}

/// Each condition must be linear in one value that no other gives, though conditions with a `where` may share one.
fn solved_for_starts(
    pool: &mut Pool,
    conditions: &[Condition],
    time: usize,
    at: f64,
) -> Option<Vec<(usize, usize, Expr)>> {
    let site = Site::at(time, at);
    let mut pending: Vec<(Expr, Option<Expr>)> = conditions
        .iter()
        .map(|condition| {
            (
                pool.pin(condition.residual, &site),
                condition.place.filter.map(|filter| pool.pin(filter, &site)),
            )
        })
        .collect();
    let mut starts = Vec::new();
    while !pending.is_empty() {
        let only = |pool: &Pool, residual: Expr| {
            <[_; 1]>::try_from(pool.field_refs(&[residual])).ok().map(|[only]| only)
        };
        let is_plain = |reference: &FieldRef| {
            reference.site == site
                && reference.derivative.order() == reference.derivative.order_in(time)
        };
        let (leaf, sought) = pending
            .iter()
            .filter_map(|entry| only(pool, entry.0))
            .find(|(_, reference)| is_plain(reference))?;
        let giving: Vec<_> = pending
            .extract_if(.., |entry| only(pool, entry.0).is_some_and(|only| only.0 == leaf))
            .collect();
        // Where no condition holds, the start has no value, and the march fails at once.
        let mut value = pool.number(f64::NAN);
        for (index, &(residual, filter)) in giving.iter().enumerate() {
            let slope = pool.partial(residual, leaf);
            let rest = pool.substitute(residual, |pool, node| {
                matches!(node, Node::Field(_)).then(|| pool.number(0.0))
            });
            let own = -Formula::from(rest) / slope;
            value = match filter {
                _ if pool.has_field(slope) => return None,
                Some(filter) => pool.build(Formula::from(filter).select(own, value)),
                None if index == 0 => pool.build(own),
                None => return None,
            };
        }
        let rate = sought.derivative.order();
        for (residual, _) in &mut pending {
            *residual = pool.substitute(*residual, |pool, node| {
                let Node::Field(reference) = node else { return None };
                (reference.field == sought.field
                    && reference.derivative.order_in(time) == rate
                    && reference.site.value_of(time) == Some(at))
                .then(|| {
                    let in_space =
                        reference.derivative.variables().iter().filter(|&&axis| axis != time);
                    let derivative = in_space.fold(value, |value, &axis| pool.diff(value, axis));
                    pool.pin(derivative, &reference.site)
                })
            });
        }
        starts.push((sought.field, rate, value));
    }
    Some(starts)
}
