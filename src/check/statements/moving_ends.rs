//! An end of `domain` that depends on time, a parameter, an unknown or a field.
//!
//! Such a variable is solved on as the share of the way between its ends, and its name stands for the position.

use super::unknowns::declare_unknowns;
use super::variables::read_range;
use crate::check::checker::Checker;
use crate::check::sampling::sample;
use crate::check::state::{OrReported, Sink, gather};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Span};
use crate::geometry::{Place, Side};
use crate::problem::{Condition, Kind, Stretch};
use crate::symbolic::{Expr, Node, Pool, format_number};
use crate::syntax::{Content, Interval};

/// The range of each variable that is solved on.
pub fn read_ranges<'a>(
    checker: &mut Checker<'a>,
    intervals: &[&'a Interval],
) -> OrReported<Vec<(f64, f64)>> {
    let space = &intervals[checker.declared.domain.space()];
    declare_unknowns(checker, |name| {
        space.iter().any(|interval| {
            interval.low.find_name(name).or(interval.high.find_name(name)).is_some()
        })
    });
    let mut stretches = Vec::new();
    let ranges = gather(intervals.iter().enumerate().map(|(variable, interval)| {
        if variable >= space.len() {
            return read_range(checker, interval);
        }
        let [low, high] = [&interval.low, &interval.high].map(|end| checker.scalar(end));
        let ends = [low?, high?];
        // An end that depends on space is no moving one, and is refused as any other that is not constant.
        let is_of_space = |part: Expr| {
            (0..space.len())
                .any(|variable| checker.declared.is_leaf_along(&checker.pool, part, variable))
        };
        let fields = checker.pool.field_refs(&ends);
        let own = |field: usize| &checker.declared.fields[field];
        if let Some((_, reference)) = fields.iter().find(|(_, reference)| {
            own(reference.field).variables.contains(&variable) && reference.site.is_empty()
        }) {
            let (name, along) = (&own(reference.field).name, &interval.name.text);
            let message =
                format!("`{name}` is an end of `{along}`, so it cannot depend on `{along}`");
            let hint = format!(
                "list what it depends on, as in `field {name}(t)`; one number is an `unknown`"
            );
            return checker.sink.refuse(
                Code::NotConstant,
                interval.low.span.to(interval.high.span),
                message,
                hint,
            );
        }
        if ends.iter().all(|&end| checker.pool.as_number(end).is_some())
            || checker.pool.reachable(&ends).into_iter().any(is_of_space)
        {
            return read_range(checker, interval);
        }
        stretches.push(stretch(checker, variable, ends, interval.low.span.to(interval.high.span))?);
        Ok((0.0, 1.0))
    }));
    checker.declared.stretches = stretches;
    ranges
}

fn stretch(
    Checker { sink, pool, declared, .. }: &mut Checker,
    variable: usize,
    ends: [Expr; 2],
    span: Span,
) -> OrReported<Stretch> {
    let has_shapes = declared
        .statements
        .iter()
        .any(|statement| matches!(statement.content, Content::Shape(..) | Content::Geometry(_)));
    let is_odd = |part: Expr| match &pool[part] {
        Node::Field(reference) => reference.derivative.order() > 0 || !reference.site.is_empty(),
        node => matches!(node, Node::Normal(_) | Node::Datum(_)),
    };
    if has_shapes || declared.domain.variables[variable].periodic {
        let message = "an end that moves cannot be used with shapes, or along a periodic variable";
        return sink.refuse(
            Code::Incompatible,
            span,
            message,
            "keep the ends of `domain` fixed; a parameter may stand in a shape's size",
        );
    } else if pool.reachable(&ends).into_iter().any(is_odd) {
        let hint =
            "make it a field of time, as in `field s(t)`, and give it a condition on its face";
        return sink.refuse(
            Code::NotConstant,
            span,
            "an end can hold only the plain values of fields",
            hint,
        );
    }
    let fields = (0..declared.fields.len())
        .filter(|&field| declared.fields[field].variables.contains(&variable));
    Ok(Stretch { variable, ends, fields: fields.collect() })
}

/// Fails if ends are known to meet or cross: anywhere if they are known, and at the start if they are sought.
pub fn require_room(Checker { sink, pool, declared, .. }: &mut Checker, conditions: &[Condition]) {
    for stretch in declared.stretches.iter().filter(|_| declared.ranges_known) {
        let (domain, mut width) = (&declared.domain, stretch.width(pool));
        let mut points = sample(pool, domain, &Place::interior(), FINITE_PROBES);
        for end in domain
            .beyond_space()
            .flat_map(|variable| Side::BOTH.map(|side| domain.face(variable, side)))
        {
            points.append(&sample(pool, domain, &end.into(), 1));
        }
        if let Some(time) = domain.time().filter(|_| pool.has_field(width)) {
            width = at_the_start(pool, width, conditions);
            points.coordinates[time].fill(domain.variables[time].low);
        }
        if let Some(least) =
            points.evaluate(pool, width).into_iter().filter(|&width| width <= 0.0).reduce(f64::min)
        {
            let name = &domain.variables[stretch.variable].name;
            let span = declared.statements.iter().find(|statement| matches!(&statement.content, Content::Domain(all) if all.iter().any(|own| own.name.text == *name)));
            refuse_width(
                sink,
                name,
                least,
                span.map(|statement| statement.span).unwrap_or_default(),
            );
        }
    }
}

/// The expression with each field replaced by its stated initial value, if it has one.
fn at_the_start(pool: &mut Pool, mut expr: Expr, conditions: &[Condition]) -> Expr {
    for condition in conditions.iter().filter(|condition| condition.kind == Kind::Initial) {
        let [(leaf, reference)] = &pool.field_refs(&[condition.residual])[..] else { continue };
        let (slope, zero) = (pool.partial(condition.residual, *leaf), pool.number(0.0));
        if reference.derivative.order() == 0 && !pool.has_field(slope) {
            let rest = pool.define_field(condition.residual, reference.field, zero);
            let value = pool.build(-rest / slope);
            expr = pool.define_field(expr, reference.field, value);
        }
    }
    expr
}

fn refuse_width(sink: &mut Sink, name: &str, width: f64, span: Span) {
    let message = format!(
        "the ends of `{name}` meet or cross: the distance between them falls to {}",
        format_number(width)
    );
    let _: OrReported<()> = sink.refuse(
        Code::EmptyRange,
        span,
        message,
        "keep them apart; start a layer that grows from nothing with a small width",
    );
}
