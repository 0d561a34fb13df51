//! Equations and the other conditions: a residual, a place and a name for each.

use std::collections::HashMap;

use super::fixed_variables::warn_of_fixed_variable;
use super::measurements::read_measurements;
use super::meetings::{read_meeting, settle_sides};
use super::places::{at_the_last_time, implied_patches, narrow, read_filter, stated_patches};
use super::shapes::test_of_shape;
use crate::check::checker::Checker;
use crate::check::derive::without_deltas;
use crate::check::expressions::{apply, require_finite, require_normals, require_within_reach};
use crate::check::sampling::{face_of, sample};
use crate::check::state::{OrReported, Reported, Sink, Value, gather, kind_named};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place};
use crate::problem::limits::{MOST_CONDITIONS, MOST_REFERENCES, too_many_conditions};
use crate::problem::{Condition, Kind};
use crate::symbolic::Expr;
use crate::syntax::{Content, Equality, Location, Name, Operator, Statement};

/// The sound conditions, in the file's order. The faults of the others are reported.
pub fn read_conditions(checker: &mut Checker) -> Vec<Condition> {
    let mut conditions = Vec::new();
    let mut labels = HashMap::new();
    let keyword = |kind: Kind, content: &Content| match content {
        Content::Condition(equality) => equality.keyword.text.clone(),
        _ => kind.keyword().to_owned(),
    };
    let keywords = Vec::from_iter(
        checker
            .declared
            .condition_statements()
            .map(|(kind, _, statement)| keyword(kind, &statement.content)),
    );
    for (index, (kind, label, &Statement { ref content, span })) in
        checker.declared.condition_statements().enumerate()
    {
        let count =
            |among: &[String]| among.iter().filter(|other| **other == keywords[index]).count();
        let name = match label {
            Some(label) => {
                let _ = claim_label(&mut checker.sink, label, &mut labels);
                label.text.clone()
            }
            None if count(&keywords) == 1 => keywords[index].clone(),
            None => format!("{} {}", keywords[index], count(&keywords[..=index])),
        };
        conditions.extend(match content {
            Content::Condition(equality) => {
                read_condition(checker, kind, equality, &name, span).unwrap_or_default()
            }
            Content::Data(data) => {
                read_measurements(checker, data, &name, span).unwrap_or_default()
            }
            _ => Vec::new(),
        });
        if conditions.len().max(index + 1) > MOST_CONDITIONS {
            checker.sink.report(too_many_conditions(span));
            break;
        }
    }
    conditions
}

/// Fails if a label is taken, by another condition or by a key of the settings blocks.
fn claim_label<'a>(
    sink: &mut Sink,
    label: &'a Name,
    labels: &mut HashMap<&'a str, Span>,
) -> OrReported<()> {
    let text = &*label.text;
    if kind_named(text).is_some() || text == "sampler" {
        let message = format!("`{text}` already has a meaning in the settings");
        return sink.refuse(Code::Duplicate, label.span, message, "choose another label");
    }
    match labels.insert(text, label.span) {
        Some(first) => sink.duplicate(
            format!("two conditions are labelled `{text}`"),
            label.span,
            first,
            "rename one of them",
        ),
        None => Ok(()),
    }
}

/// One condition, or one for each component of a vector equation.
fn read_condition<'a>(
    checker: &mut Checker<'a>,
    kind: Kind,
    equality: &'a Equality,
    name: &str,
    span: Span,
) -> OrReported<Vec<Condition>> {
    let residuals = read_residuals(checker, equality);
    let stated = read_place(checker, kind, equality);
    let (residuals, StatedPlace { patches: stated, filter, sides: tests }) = (residuals?, stated?);
    if !checker.declared.ranges_known {
        return Err(Reported);
    }
    let sides = equality.left.span.to(equality.right.span);
    let mut conditions = Vec::new();
    for (component, residual) in residuals {
        if checker.pool.field_refs(&[residual]).len() > MOST_REFERENCES {
            let message =
                format!("this holds more than {MOST_REFERENCES} values and derivatives of fields");
            let hint = "shorten the sum, or make a part a field with an equation of its own";
            return checker.sink.refuse(Code::TooLarge, sides, message, hint);
        }
        let Checker { sink, pool, declared, scope, .. } = checker;
        let patches = match &stated {
            Some(patches) => patches.clone(),
            None => implied_patches(sink, pool, declared, scope, kind, equality, residual)?,
        };
        let place = Place { patches, filter: None };
        sink.spend(pool, place.patches.len() * declared.domain.dimension(), span)?;
        let (mut place, mut points) = match filter {
            Some((filter, span)) => narrow(checker, place, filter, true, span)?,
            None => (
                place.clone(),
                sample(&checker.pool, &checker.declared.domain, &place, FINITE_PROBES),
            ),
        };
        if let Some(exists) =
            where_fields_exist(checker, residual, &place).filter(|_| tests.is_none())
        {
            let filter = place.filter.map_or(exists, |stated| {
                if stated == exists { stated } else { checker.pool.mul(stated, exists) }
            });
            (place, points) = narrow(checker, place, filter, false, sides)?;
        }
        let Checker { sink, pool, declared, data, derived, .. } = checker;
        require_normals(sink, pool, &declared.domain, residual, &place, sides)?;
        let mut pieces = derived.spikes.piecewise(pool, residual);
        if kind == Kind::Equation {
            pieces = without_deltas(pool, pieces);
        }
        require_finite(sink, pool, declared, pieces, &points, sides)?;
        require_within_reach(sink, pool, declared, pieces, &points, sides)?;
        data.tables.warn_if_short(sink, pool, pieces, &points);
        let label = equality.label.as_ref().map(|label| label.text.clone());
        let name = component
            .as_ref()
            .map_or_else(|| name.to_owned(), |component| format!("{name}[{component}]"));
        let mut condition =
            Condition { label, ..Condition::new(kind, name, residual, place, span) };
        if let Some(tests) = tests {
            settle_sides(checker, &mut condition, tests)?;
        }
        if component.is_none() && checker.declared.stretches.is_empty() {
            warn_of_fixed_variable(checker, &condition, &equality.right, &points);
        }
        conditions.push(condition);
    }
    Ok(conditions)
}

/// What a condition says of where it holds.
struct StatedPlace {
    patches: Option<Vec<Patch>>,
    filter: Option<(Expr, Span)>,
    /// For an interface, the test of each of its shapes.
    sides: Option<[Expr; 2]>,
}

fn read_place<'a>(
    checker: &mut Checker<'a>,
    kind: Kind,
    equality: &'a Equality,
) -> OrReported<StatedPlace> {
    let filter = equality
        .filter
        .as_ref()
        .map(|test| read_filter(checker, test).map(|filter| (filter, test.span)))
        .transpose();
    let is_final = equality.keyword.text == "final";
    let mut place = StatedPlace { patches: None, filter: filter.unwrap_or_default(), sides: None };
    match &equality.location {
        None => {}
        Some((Location::Between(names), span)) => {
            let (patch, tests) = read_meeting(checker, names, *span)?;
            (place.patches, place.sides) = (Some(vec![patch]), Some(tests));
        }
        // What holds over a volume is `on` the inside of a shape.
        Some((Location::On(names), span))
            if matches!(kind, Kind::Equation | Kind::Initial) || is_final =>
        {
            let tests = gather(names.iter().map(|name| Ok(test_of_shape(checker, name)?.1)))?;
            let pool = &mut checker.pool;
            let inside =
                tests.into_iter().reduce(|a, b| pool.build(a + b - a * b)).ok_or(Reported)?;
            place.filter = Some(
                place
                    .filter
                    .map_or((inside, *span), |(filter, span)| (pool.mul(filter, inside), span)),
            );
        }
        Some((location, span)) => {
            place.patches = Some(stated_patches(checker, kind, location, *span)?)
        }
    }
    if is_final {
        place.patches = Some(at_the_last_time(
            &mut checker.sink,
            &checker.declared,
            place.patches,
            equality.keyword.span,
        )?);
    }
    filter.map(|_| place)
}

/// The test that keeps a place to where a residual's fields exist. A single point is left alone, since it may be on an edge.
fn where_fields_exist(
    Checker { pool, declared, .. }: &mut Checker,
    residual: Expr,
    place: &Place,
) -> Option<Expr> {
    let (exists, domain) = (declared.where_fields_exist(pool, residual)?, &declared.domain);
    let is_on_the_boundary = |patch: &Patch| patch.is_surface() || face_of(domain, patch).is_some();
    let is_a_point = |patch: &Patch| {
        domain.space().len() > 1 && domain.space().all(|variable| patch.site.sets(variable))
    };
    (!place.patches.iter().all(is_a_point))
        .then(|| domain.inwards(pool, exists, place.patches.iter().all(is_on_the_boundary)))
}

/// Left side minus right side, with a name for each component if they are vectors or complex.
fn read_residuals<'a>(
    checker: &mut Checker<'a>,
    equality: &'a Equality,
) -> OrReported<Vec<(Option<String>, Expr)>> {
    let span = equality.left.span.to(equality.right.span);
    let (left, right) = (checker.quantity(&equality.left), checker.quantity(&equality.right));
    let (left, right, pool) = (left?, right?, &mut checker.pool);
    let is_zero = |value: &Value| matches!(value, Value::Scalar(zero) if pool.is_zero(*zero));
    let difference = match [&left, &right].map(is_zero) {
        // Zero serves as a vector of any length.
        [_, true] if !matches!(left, Value::Gradient(_)) => left,
        [true, _] if !matches!(right, Value::Gradient(_)) => right.map(|expr| pool.build(-expr)),
        _ => apply(&mut checker.sink, pool, Operator::Subtract, &left, &right, span)?,
    };
    let is_complex = difference.is_complex();
    let parts = match difference {
        Value::Complex(parts) => ["re", "im"].map(Some).into_iter().zip(*parts).collect(),
        real => vec![(None, real)],
    };
    let mut residuals = Vec::new();
    for (part, value) in parts {
        for (index, expr) in
            value.components().into_iter().enumerate().filter(|&(_, expr)| !pool.is_zero(expr))
        {
            let number = (!matches!(value, Value::Scalar(_))).then(|| (index + 1).to_string());
            let words = Vec::from_iter(part.map(str::to_owned).into_iter().chain(number));
            residuals.push(((!words.is_empty()).then(|| words.join(" ")), expr));
        }
    }
    let fieldless = residuals.iter().find(|(_, expr)| !checker.pool.has_field(*expr));
    // Its two parts would be two conditions on one real field.
    let is_overfull = is_complex && residuals.len() > 1 && checker.declared.fields.len() == 1;
    let message = match fieldless {
        None if !residuals.is_empty() && !is_overfull => return Ok(residuals),
        // A file that declares no field is reported once, and not for each condition.
        _ if checker.declared.fields.is_empty() => return Err(Reported),
        _ if is_overfull || fieldless.is_some_and(|(part, _)| part.as_deref() == Some("im")) => {
            let hint = "declare the field with `complex field`";
            return checker.sink.refuse(
                Code::NoField,
                span,
                "this condition is complex, but its fields are real",
                hint,
            );
        }
        Some((Some(component), _)) => {
            format!("component {component} of this condition says nothing about any field")
        }
        _ => "this condition says nothing about any field".to_owned(),
    };
    let hint = "a field must appear in it and not cancel; a place goes after it, as in `boundary u = 0 at x = 1`";
    checker.sink.refuse(Code::NoField, span, message, hint)
}
