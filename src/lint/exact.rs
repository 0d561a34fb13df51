//! An `exact` solution that is not one. Scores against it would blame the training.

use std::collections::HashMap;

use super::subject::{Subject, Term, moved};
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Points;
use crate::problem::{Condition, Kind, Reference};
use crate::symbolic::{Derivative, Expr, FieldRef, Program, format_number};

/// The share of its terms by which a condition may be missed: constants are rounded, and far fields cut off.
const TOLERANCE: f64 = 1e-3;
/// A series cut short ripples, so it is judged by its typical miss, and leniently.
const SERIES_TOLERANCE: f64 = 0.1;
/// A derivative with more parts than this is not differentiated again.
const MOST_PARTS: usize = 20_000;
/// A formula may change branch on a face, so it is also read this share of the range inside.
const NUDGE: f64 = 1e-9;

/// The derivatives of the exact fields.
type Solution = HashMap<(usize, Derivative), Expr>;

pub fn misses(subject: &mut Subject, references: &[Reference]) -> Vec<Diagnostic> {
    let mut solution = Solution::new();
    for reference in references {
        if let Reference::Exact { field, value } = *reference {
            solution.insert((field, Derivative::default()), value);
        }
    }
    let formulas: Vec<Expr> = solution.values().copied().collect();
    let pool = &subject.problem.pool;
    let is_sum =
        |part: Expr| pool.as_number(part).is_none() && subject.annotations.series.contains(&part);
    let is_series = pool.reachable(&formulas).into_iter().any(is_sum);
    let mut missed = Vec::new();
    for index in 0..subject.terms.len() {
        // Measurements have noise, an unknown has only its guess, and on an interface a formula has two values.
        let Condition { place, residual, kind, .. } = &subject.problem.conditions[index];
        let is_checkable = *kind != Kind::Data
            && !place.is_interface()
            && !subject.problem.pool.has_unknown(*residual);
        if is_checkable && differentiate(subject, index, &mut solution).is_some() {
            missed.extend(miss(subject, index, &solution, is_series).map(|miss| (index, miss)));
        }
    }
    // One wrong formula misses many conditions.
    let Some(&(first, (size, share))) = missed.first() else { return Vec::new() };
    let conditions = &subject.problem.conditions;
    let message = format!(
        "the exact solution does not satisfy `{}`: the residual is about {}, or {}% of the terms",
        conditions[first].name,
        format_number(survey::round(size)),
        format_number(survey::round(100.0 * share.min(1.0)))
    );
    let statement =
        |term: &Term| subject.annotations.exact.get(&subject.names.fields[term.reference.field]);
    let span = subject.terms[first].iter().find_map(statement).copied().unwrap_or_default();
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
fn differentiate(subject: &mut Subject, condition: usize, solution: &mut Solution) -> Option<()> {
    let pool = &mut subject.problem.pool;
    for Term { reference: FieldRef { field, derivative, .. }, .. } in &subject.terms[condition] {
        let mut taken = Derivative::default();
        let mut expr = *solution.get(&(*field, taken.clone()))?;
        for &variable in derivative.variables() {
            taken = taken.then(variable);
            expr = match solution.get(&(*field, taken.clone())) {
                Some(&known) => known,
                None if pool.reachable(&[expr]).len() > MOST_PARTS => return None,
                None => pool.diff(expr, variable),
            };
            solution.insert((*field, taken.clone()), expr);
        }
    }
    Some(())
}

/// The residual's size and its share of the terms, if that is too large.
fn miss(
    subject: &Subject,
    index: usize,
    solution: &Solution,
    is_series: bool,
) -> Option<(f64, f64)> {
    let pool = &subject.problem.pool;
    let (condition, terms) = (&subject.problem.conditions[index], &subject.terms[index]);
    let points = subject.points_of(condition);
    let slopes = terms.iter().map(|term| term.slope);
    let program = Program::new(pool, &Vec::from_iter(slopes.chain([condition.residual])));
    let formula = |reference: &FieldRef| solution[&(reference.field, reference.derivative.clone())];
    let read = |is_nudged: bool| {
        subject.run(&program, &points, |_, reference| {
            let mut points = moved(&points, &reference.site);
            if is_nudged {
                nudge_inwards(subject, &mut points);
            }
            points.evaluate(pool, formula(reference))
        })
    };
    let mut slopes = read(false);
    let mut residuals = slopes.pop()?;
    if residuals.iter().all(|&residual| residual == 0.0) {
        return None;
    }
    // Each term of a series meets an equation without a source, so only the series' own spikes could hide a miss.
    let is_strict =
        is_series && condition.kind == Kind::Equation && subject.is_homogeneous(condition);
    let typical = |values: &[f64]| {
        if is_strict { survey::quantile(values, 0.5) } else { survey::rms(values) }
    };
    let term_size = |(term, slopes): (&Term, &Vec<f64>)| {
        let FieldRef { field, derivative, site } = &term.reference;
        let mut places = moved(&points, site);
        places.append(&subject.interior);
        let values = places.evaluate(pool, formula(&term.reference));
        // A derivative that should vanish is all rounding, and a value's offset says nothing of its size.
        let level = subject.plan.scales.fields[*field].offset.abs();
        let floor = 1e-6
            * (subject.size_of(&term.reference) + level * subject.plan.scales.growth(derivative));
        let size = match derivative.order() {
            0 => survey::spread(values).map_or(0.0, |(_, half)| half),
            _ => typical(&values),
        };
        typical(slopes) * size.max(floor)
    };
    let size: f64 = terms.iter().zip(&slopes).map(term_size).sum();
    let judge = |residuals: &[f64]| {
        let (miss, allowed) = match is_series {
            true => (survey::quantile(residuals, 0.5), SERIES_TOLERANCE),
            false => (survey::rms(residuals), TOLERANCE),
        };
        (miss > allowed * size).then_some((miss, miss / size))
    };
    judge(&residuals)?;
    for (residual, inside) in residuals.iter_mut().zip(read(true).pop()?) {
        *residual = residual.abs().min(inside.abs());
    }
    judge(&residuals)
}

fn nudge_inwards(subject: &Subject, points: &mut Points) {
    for (range, column) in subject.problem.domain.variables.iter().zip(&mut points.coordinates) {
        let margin = NUDGE * range.length();
        column.iter_mut().for_each(|at| *at = at.max(range.low + margin).min(range.high - margin));
    }
}
