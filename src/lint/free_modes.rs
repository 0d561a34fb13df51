//! Fields that are fixed only up to a constant or a linear function, such as a rigid motion.

use super::context::LintContext;
use super::locations::place;
use super::tuning;
use crate::analysis::LinearTerm;

use crate::diagnostic::{Code, Diagnostic, listed};
use crate::geometry::Points;
use crate::problem::Problem;
use crate::symbolic::{Expr, Program};

/// A constant added to a field, or a multiple of one variable.
#[derive(Clone, Copy, PartialEq)]
struct Shift {
    field: usize,
    along: Option<usize>,
}

impl Shift {
    /// What the shift adds to a term's reference at a point, when it is as large as the field.
    fn change(
        self,
        context: &LintContext,
        term: &LinearTerm,
        points: &Points,
        point: usize,
    ) -> f64 {
        let size = context.plan.scales.fields[self.field].size;
        let (reference, variables) = (&term.reference, &context.problem.domain.variables);
        match (self.along, reference.derivative.variables()) {
            _ if reference.field != self.field => 0.0,
            (None, []) => size,
            (Some(along), []) => {
                let at = reference.site.value_of(along).unwrap_or(points.coordinates[along][point]);
                size * (at - variables[along].low) / variables[along].length()
            }
            (Some(along), &[taken]) if along == taken => size / variables[along].length(),
            _ => 0.0,
        }
    }
}

pub fn find(context: &mut LintContext) -> Vec<Diagnostic> {
    let residuals: Vec<Expr> = context.problem.conditions.iter().map(|c| c.residual).collect();
    let pool = &mut context.problem.pool;
    let switches: Vec<Expr> =
        residuals.iter().flat_map(|&residual| pool.switches(residual)).collect();
    // A slope does not show that a field's value decides a branch.
    let decides = pool.field_refs(&switches).iter().any(|(_, r)| r.derivative.order() == 0);
    if decides || !context.is_plain() {
        return Vec::new();
    }
    let Problem { domain, fields, .. } = &context.problem;
    let mut shifts: Vec<Shift> =
        (0..fields.len()).map(|field| Shift { field, along: None }).collect();
    if fields.len() * (1 + domain.dimension()) <= tuning::MOST_SHIFTS {
        for (field, declared) in fields.iter().enumerate() {
            let bounded = declared.variables.iter().filter(|&&v| !domain.variables[v].periodic);
            shifts.extend(bounded.map(|&along| Shift { field, along: Some(along) }));
        }
    }
    let mut blamed = Vec::new();
    let mut found = Vec::new();
    let combinations = effects(context, &shifts).map_or(Vec::new(), dependent_sets);
    let modes: Vec<Vec<Shift>> =
        combinations.iter().map(|set| set.iter().map(|&index| shifts[index]).collect()).collect();
    for mode in &modes {
        if mode.iter().all(|shift| !blamed.contains(&shift.field)) {
            blamed.extend(mode.iter().map(|shift| shift.field));
            found.push(describe(context, mode));
        }
    }
    found
}

/// For each shift, how it changes each residual at many points. `None` if that is not known.
fn effects(context: &LintContext, shifts: &[Shift]) -> Option<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::new(); shifts.len()];
    for (condition, terms) in context.problem.conditions.iter().zip(context.linearisation.iter()) {
        let points = context.points_of(condition);
        let slopes: Vec<Expr> = terms.iter().map(|term| term.slope).collect();
        let program = Program::new(&context.problem.pool, &slopes);
        for trial in 0..tuning::SHIFT_TRIALS {
            let values = context.run_trial(&program, &points, trial);
            // A coefficient that is zero at every sample point may still be nonzero between them.
            let is_hidden = |(term, values): (&LinearTerm, &Vec<f64>)| {
                term.reference.derivative.order() == 0 && values.iter().all(|&value| value == 0.0)
            };
            if terms.iter().zip(&values).any(is_hidden)
                || !values.iter().flatten().all(|value| value.is_finite())
            {
                return None;
            }
            for point in 0..points.count() {
                let effect = |shift: &Shift| {
                    let parts = terms.iter().zip(&values).map(|(term, values)| {
                        values[point] * shift.change(context, term, &points, point)
                    });
                    let (sum, size) = parts.fold((0.0, 0.0), |(a, b), x| (a + x, b + x.abs()));
                    if f64::abs(sum) > tuning::SHIFT_ROUNDING * size { sum } else { 0.0 }
                };
                let row: Vec<f64> = shifts.iter().map(effect).collect();
                let largest = row.iter().fold(0.0, |largest, value| value.abs().max(largest));
                if largest > 0.0 {
                    columns.iter_mut().zip(row).for_each(|(column, x)| column.push(x / largest));
                }
            }
        }
    }
    Some(columns)
}

/// For each column that is a combination of earlier ones, those and itself, by Gram-Schmidt.
fn dependent_sets(columns: Vec<Vec<f64>>) -> Vec<Vec<usize>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (count, rows) = (columns.len(), columns.first().map_or(0, Vec::len));
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let mut sets = Vec::new();
    for (index, mut column) in columns.into_iter().enumerate() {
        let largest = column.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        column.iter_mut().for_each(|value| *value /= largest);
        // An identity matrix appended below records which of the original columns each one is a combination of.
        column.extend((0..count).map(|other| f64::from(other == index)));
        for earlier in &basis {
            let share = dot(&column[..rows], &earlier[..rows]);
            column.iter_mut().zip(earlier).for_each(|(value, other)| *value -= share * other);
        }
        let length = dot(&column[..rows], &column[..rows]).sqrt();
        if length > tuning::SHIFT_ROUNDING {
            basis.push(column.iter().map(|value| value / length).collect());
        } else {
            sets.push(
                (0..count)
                    .filter(|&other| column[rows + other].abs() > tuning::LEAST_SHIFT_SHARE)
                    .collect(),
            );
        }
    }
    sets
}

fn describe(context: &LintContext, mode: &[Shift]) -> Diagnostic {
    let domain = &context.problem.domain;
    let mut fields: Vec<usize> = mode.iter().map(|shift| shift.field).collect();
    fields.sort_unstable();
    fields.dedup();
    let (name, variables) =
        (&context.names.fields[fields[0]], &context.problem.fields[fields[0]].variables);
    let is_timeless = |&time: &usize| {
        let own =
            context.linearisation.iter().flatten().filter(|term| term.reference.field == fields[0]);
        variables.len() > 1
            && variables.contains(&time)
            && own.into_iter().all(|term| term.reference.derivative.order_in(time) == 0)
    };
    let time = domain.time().filter(is_timeless);
    let is_level = mode.iter().all(|shift| shift.along.is_none() || shift.along == time);
    let freedom = match (is_level, time) {
        (true, Some(_)) => "a function of time",
        (true, None) => "a constant",
        (false, _) => "a linear function",
    };
    let names = listed(fields.iter().map(|&field| &context.names.fields[field]), "and");
    let verb = if fields.len() == 1 { "is" } else { "are" };
    let pinned: Vec<usize> = variables.iter().copied().filter(|&v| Some(v) != time).collect();
    let hint = match is_level {
        true => {
            format!("fix it somewhere: `constraint {name} = 0 at {}`", place(domain, &pinned, 0.0))
        }
        false => "it is free to tilt or turn: fix a value at one more point, with `constraint`"
            .to_owned(),
    };
    Diagnostic::warning(Code::FreeConstant, format!("{names} {verb} fixed only up to {freedom}"))
        .at(context.declaration_of(fields[0]), "")
        .hint(hint)
}
