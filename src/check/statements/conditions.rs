//! Equations and the other conditions: a residual, a place and a name for each.

use std::collections::HashMap;

use super::fixed_variables::warn_of_fixed_variable;
use super::measurements::read_measurements;
use super::places::{implied_patches, narrow, read_filter, stated_patches};
use crate::check::checker::Checker;
use crate::check::expressions::{apply, require_finite, require_normals};
use crate::check::sampling::sample;
use crate::check::state::{OrReported, Reported, Sink, Value, kind_named};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Span};
use crate::geometry::Place;
use crate::problem::limits::{MOST_CONDITIONS, MOST_REFERENCES, too_many_conditions};
use crate::problem::{Condition, Kind};
use crate::symbolic::Expr;
use crate::syntax::{Content, Equality, Name, Operator, Statement};

/// The sound conditions, in the file's order. The faults of the others are reported.
pub fn read_conditions(checker: &mut Checker) -> Vec<Condition> {
    let mut conditions = Vec::new();
    let mut labels = HashMap::new();
    let totals = Kind::ALL.map(|kind| {
        checker.declared.condition_statements().filter(|(other, ..)| *other == kind).count()
    });
    let mut counts = [0; Kind::ALL.len()];
    for (index, (kind, label, &Statement { ref content, span })) in
        checker.declared.condition_statements().enumerate()
    {
        counts[kind as usize] += 1;
        let name = match label {
            Some(label) => {
                let _ = claim_label(&mut checker.sink, label, &mut labels);
                label.text.clone()
            }
            None if totals[kind as usize] == 1 => kind.keyword().to_owned(),
            None => format!("{} {}", kind.keyword(), counts[kind as usize]),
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
    let stated = equality
        .location
        .as_ref()
        .map(|(location, span)| stated_patches(checker, kind, location, *span))
        .transpose();
    let filter = equality
        .filter
        .as_ref()
        .map(|test| read_filter(checker, test).map(|filter| (filter, test.span)))
        .transpose();
    let (residuals, stated, filter) = (residuals?, stated?, filter?);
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
        let (place, points) = match filter {
            Some((filter, span)) => narrow(checker, place, filter, span)?,
            None => (
                place.clone(),
                sample(&checker.pool, &checker.declared.domain, &place, FINITE_PROBES),
            ),
        };
        let Checker { sink, pool, declared, data, derived, .. } = checker;
        require_normals(sink, pool, &declared.domain, residual, &place, sides)?;
        let pieces = derived.spikes.piecewise(pool, residual);
        require_finite(sink, pool, declared, pieces, &points, sides)?;
        data.tables.warn_if_short(sink, pool, pieces, &points);
        let label = equality.label.as_ref().map(|label| label.text.clone());
        let name =
            component.map_or_else(|| name.to_owned(), |index| format!("{name}[{}]", index + 1));
        let condition = Condition { label, ..Condition::new(kind, name, residual, place, span) };
        if component.is_none() {
            warn_of_fixed_variable(checker, &condition, &equality.right, &points);
        }
        conditions.push(condition);
    }
    Ok(conditions)
}

/// Left side minus right side, with the index of each component if they are vectors.
fn read_residuals<'a>(
    checker: &mut Checker<'a>,
    equality: &'a Equality,
) -> OrReported<Vec<(Option<usize>, Expr)>> {
    let span = equality.left.span.to(equality.right.span);
    let (left, right) = (checker.quantity(&equality.left), checker.quantity(&equality.right));
    let difference = match (left?, right?) {
        // Zero serves as a vector of any length.
        (vector @ Value::Vector(_), Value::Scalar(zero)) if checker.pool.is_zero(zero) => vector,
        (Value::Scalar(zero), vector @ Value::Vector(_)) if checker.pool.is_zero(zero) => {
            vector.try_map(|expr| Ok(checker.pool.build(-expr)))?
        }
        (left, right) => {
            apply(&mut checker.sink, &mut checker.pool, Operator::Subtract, &left, &right, span)?
        }
    };
    let is_vector = !matches!(difference, Value::Scalar(_));
    let components = difference
        .components()
        .iter()
        .enumerate()
        .filter(|&(_, &expr)| !checker.pool.is_zero(expr));
    let residuals: Vec<_> =
        components.map(|(index, &expr)| (is_vector.then_some(index), expr)).collect();
    let fieldless = residuals.iter().find(|(_, expr)| !checker.pool.has_field(*expr));
    let message = match fieldless {
        None if !residuals.is_empty() => return Ok(residuals),
        // A file that declares no field is reported once, and not for each condition.
        _ if checker.declared.fields.is_empty() => return Err(Reported),
        Some((Some(index), _)) => {
            format!("component {} of this condition says nothing about any field", index + 1)
        }
        _ => "this condition says nothing about any field".to_owned(),
    };
    let hint = "a field must appear in it and not cancel; a place goes after it, as in `boundary u = 0 at x = 1`";
    checker.sink.refuse(Code::NoField, span, message, hint)
}
