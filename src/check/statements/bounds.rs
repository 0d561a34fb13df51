//! `constraint u >= limit`: an obstacle.

use super::places::read_filter;
use crate::check::checker::Checker;
use crate::check::derive::Bound;
use crate::check::expressions::{require_finite, require_normals};
use crate::check::sampling::sample;
use crate::check::state::{OrReported, Reported};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Span};
use crate::geometry::Place;
use crate::syntax::{Content, Expression};

pub fn read_bounds(checker: &mut Checker) -> Vec<Bound> {
    let mut bounds = Vec::new();
    for statement in checker.declared.statements {
        if let Content::Bound(bound) = &statement.content {
            for sides in bound.falling.windows(2) {
                bounds.extend(read_bound(checker, sides, bound.filter.as_ref(), statement.span));
            }
        }
    }
    bounds
}

fn read_bound<'a>(
    checker: &mut Checker<'a>,
    sides: &'a [Expression],
    filter: Option<&'a Expression>,
    span: Span,
) -> OrReported<Bound> {
    let (larger, smaller) = (checker.scalar(&sides[0]), checker.scalar(&sides[1]));
    let filter = filter.map(|test| read_filter(checker, test)).transpose();
    let (larger, smaller, filter, Checker { sink, pool, declared, derived, .. }) =
        (larger?, smaller?, filter?, checker);
    declared.ranges_known.then_some(()).ok_or(Reported)?;
    let gap = pool.sub(larger, smaller);
    let stated = 0..derived.integrals.stated_fields(declared);
    let only = stated.into_iter().find_map(|field| {
        let own = pool.field(field);
        let slope = pool.partial(gap, own);
        let is_alone = pool.field_refs(&[gap]).iter().all(|(leaf, _)| *leaf == own);
        Some((field, pool.as_number(slope).filter(|slope| is_alone && slope.is_normal())?))
    });
    let Some((field, slope)) = only else {
        let hint =
            "write it as in `constraint u >= 1 - x^2`, with no derivative and no other field";
        return sink.refuse(
            Code::MisplacedField,
            span,
            "a bound compares one field with a known function",
            hint,
        );
    };
    let zero = pool.number(0.0);
    let rest = pool.define_field(gap, field, zero);
    let (limit, place) = (pool.scale(-slope.recip(), rest), Place { filter, ..Place::interior() });
    let points = sample(pool, &declared.domain, &place, FINITE_PROBES);
    require_normals(sink, pool, &declared.domain, limit, &place, span)?;
    require_finite(sink, pool, declared, limit, &points, span)?;
    Ok(Bound { field, limit, side: slope.signum(), filter, span })
}
