//! An `exact` solution that is not one. Scores against it would blame the training.

use std::collections::HashMap;

use super::context::LintContext;
use super::tuning;
use crate::analysis::LinearTerm;
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Points;
use crate::problem::{Condition, Kind, Reference, View};
use crate::symbolic::{Derivative, Expr, FieldRef, Program, format_number};

/// The derivatives of the exact fields.
type Solution = HashMap<(usize, Derivative), Expr>;

pub fn misses(context: &mut LintContext, references: &[Reference]) -> Vec<Diagnostic> {
    // With a moving end, a point source or a bound, the conditions are no longer about the fields as they were written.
    let View { stretches, definitions, .. } = &*context.problem.view;
    if !stretches.is_empty() || !definitions.is_empty() {
        return Vec::new();
    }
    let mut solution = Solution::new();
    for reference in references {
        if let Reference::Exact { field, value } = *reference {
            solution.insert((field, Derivative::default()), value);
        }
    }
    let formulas: Vec<Expr> = solution.values().copied().collect();
    let pool = &context.problem.pool;
    let is_sum =
        |part: Expr| pool.as_number(part).is_none() && context.annotations.series.contains(&part);
    let is_series = pool.reachable(&formulas).into_iter().any(is_sum);
    let mut missed = Vec::new();
    for index in 0..context.problem.conditions.len() {
        // Measurements have noise, an unknown has only its guess, and on an interface a formula has two values.
        let Condition { place, residual, kind, .. } = &context.problem.conditions[index];
        let is_checkable = *kind != Kind::Data
            && !place.is_interface()
            && !context.problem.pool.has_unknown(*residual);
        if is_checkable && differentiate(context, index, &mut solution).is_some() {
            missed.extend(miss(context, index, &solution, is_series).map(|miss| (index, miss)));
        }
    }
    // One wrong formula misses many conditions.
    let Some(&(first, (size, share))) = missed.first() else { return Vec::new() };
    let conditions = &context.problem.conditions;
    let message = format!(
        "the exact solution does not satisfy `{}`: the residual is about {}, or {}% of the terms",
        conditions[first].name,
        format_number(survey::round(size)),
        format_number(survey::round(100.0 * share.min(1.0)))
    );
    let statement = |term: &LinearTerm| {
        context.annotations.exact.get(&context.names.fields[term.reference.field])
    };
    let span = context.linearisation[first].iter().find_map(statement).copied().unwrap_or_default();
    let mut warning = Diagnostic::warning(Code::WrongExact, message)
        .at(span, "")
        .hint("correct the formula or the condition: errors are measured against this formula");
    let mut spans: Vec<_> = missed.iter().map(|&(index, _)| conditions[index].span).collect();
    spans.dedup();
    for span in spans {
        warning = warning.at(span, "not satisfied");
    }
    vec![warning]
}

/// Adds the derivatives that a condition needs. `None` if a field has no formula, or too long a one.
fn differentiate(
    context: &mut LintContext,
    condition: usize,
    solution: &mut Solution,
) -> Option<()> {
    let pool = &mut context.problem.pool;
    for LinearTerm { reference: FieldRef { field, derivative, .. }, .. } in
        &context.linearisation[condition]
    {
        let mut taken = Derivative::default();
        let mut expr = *solution.get(&(*field, taken.clone()))?;
        for &variable in derivative.variables() {
            taken = taken.then(variable);
            expr = match solution.get(&(*field, taken.clone())) {
                Some(&known) => known,
                None if pool.reachable(&[expr]).len() > tuning::MOST_PARTS => return None,
                None => pool.diff(expr, variable),
            };
            solution.insert((*field, taken.clone()), expr);
        }
    }
    Some(())
}

/// The residual's size and its share of the terms, if that is too large.
fn miss(
    context: &LintContext,
    index: usize,
    solution: &Solution,
    is_series: bool,
) -> Option<(f64, f64)> {
    let pool = &context.problem.pool;
    let (condition, terms) = (&context.problem.conditions[index], &context.linearisation[index]);
    let points = context.points_of(condition);
    let slopes = terms.iter().map(|term| term.slope);
    let program = Program::new(pool, &Vec::from_iter(slopes.chain([condition.residual])));
    let formula = |reference: &FieldRef| solution[&(reference.field, reference.derivative.clone())];
    let read = |is_nudged: bool| {
        context.run(&program, &points, |_, reference| {
            let mut points = points.moved(&reference.site);
            if is_nudged {
                nudge_inwards(context, &mut points);
            }
            points.evaluate(pool, formula(reference))
        })
    };
    let mut slopes = read(false);
    let mut residuals = slopes.pop()?;
    if residuals.iter().all(|&residual| residual == 0.0) {
        return None;
    }
    // Each term of a series satisfies a homogeneous equation by itself, so the sum should too. The median
    // keeps the spikes in the series' derivatives from inflating the size that a miss is measured against.
    let is_strict =
        is_series && condition.kind == Kind::Equation && context.is_homogeneous(condition);
    let typical = |values: &[f64]| {
        if is_strict { survey::median(values) } else { survey::rms(values) }
    };
    let term_size = |(term, slopes): (&LinearTerm, &Vec<f64>)| {
        let FieldRef { field, derivative, site } = &term.reference;
        let mut places = points.moved(site);
        places.append(&context.interior);
        let values = places.evaluate(pool, formula(&term.reference));
        // A derivative that should vanish is all rounding, and a value's offset says nothing of its size.
        let level = context.plan.scales.fields[*field].offset.abs();
        let floor = tuning::LEAST_TERM_SHARE
            * (context.size_of(&term.reference) + level * context.plan.scales.growth(derivative));
        let size = match derivative.order() {
            0 => survey::spread(values).map_or(0.0, |(_, half)| half),
            _ => typical(&values),
        };
        typical(slopes) * size.max(floor)
    };
    let size: f64 = terms.iter().zip(&slopes).map(term_size).sum();
    let judge = |residuals: &[f64]| {
        let (miss, allowed) = match is_series {
            true => (survey::median(residuals), tuning::SERIES_TOLERANCE),
            false => (survey::rms(residuals), tuning::EXACT_TOLERANCE),
        };
        (miss > allowed * size).then_some((miss, miss / size))
    };
    judge(&residuals)?;
    for (residual, inside) in residuals.iter_mut().zip(read(true).pop()?) {
        *residual = residual.abs().min(inside.abs());
    }
    judge(&residuals)
}

fn nudge_inwards(context: &LintContext, points: &mut Points) {
    for (range, column) in context.problem.domain.variables.iter().zip(&mut points.coordinates) {
        let margin = tuning::NUDGE * range.length();
        column.iter_mut().for_each(|at| *at = at.max(range.low + margin).min(range.high - margin));
    }
}
