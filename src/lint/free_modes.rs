//! Fields that are fixed only up to a constant or a linear function, such as a rigid motion.

use super::context::LintContext;
use super::dependence::{dependent_sets, push_row};
use super::tuning;
use crate::analysis::LinearTerm;

use crate::diagnostic::{Code, Diagnostic, listed};
use crate::geometry::Points;
use crate::problem::Problem;
use crate::symbolic::Expr;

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
    if decides {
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
    for mut mode in modes {
        // An integral's fields only follow the file's own.
        mode.retain(|shift| shift.field < context.problem.stated_fields().len());
        if !mode.is_empty() && mode.iter().all(|shift| !blamed.contains(&shift.field)) {
            blamed.extend(mode.iter().map(|shift| shift.field));
            found.push(describe(context, &mode));
        }
    }
    found
}

/// For each shift, how it changes each residual at many points. `None` if that is not known.
fn effects(context: &LintContext, shifts: &[Shift]) -> Option<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::new(); shifts.len()];
    for (index, condition) in context.problem.conditions.iter().enumerate() {
        let (points, terms) = (context.points_of(condition), &context.linearisation[index]);
        for trial in 0..tuning::SHIFT_TRIALS {
            let values = context.slopes(index, &points, trial);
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
                push_row(&mut columns, shifts.iter().map(effect).collect());
            }
        }
    }
    Some(columns)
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
            format!("fix it somewhere: `constraint {name} = 0 at {}`", context.place(&pinned, 0.0))
        }
        false => "it is free to tilt or turn: fix a value at one more point, with `constraint`"
            .to_owned(),
    };
    Diagnostic::warning(Code::FreeConstant, format!("{names} {verb} fixed only up to {freedom}"))
        .at(context.declaration_of(fields[0]), "")
        .hint(hint)
}
