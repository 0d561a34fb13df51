//! Solutions that nobody wants: zero, and those that differ by a constant or a rigid motion.

use super::subject::{Subject, Term};
use crate::analysis::prescribed::on_patch;
use crate::diagnostic::{Code, Diagnostic, listed};
use crate::geometry::{Domain, Points};
use crate::problem::Problem;
use crate::symbolic::{Expr, Program, format_number};

/// With more fields times variables than this, only constants are tried.
const MOST_SHIFTS: usize = 40;
/// The trial states in which a shift must change nothing: those of the expected size.
const STATES: usize = 2;
const ROUNDING: f64 = 1e-11;

pub fn zero_solution(subject: &mut Subject) -> Option<Diagnostic> {
    if subject.problem.has_data() || !subject.problem.integrals.is_empty() {
        return None;
    }
    let Problem { pool, domain, conditions, fields, .. } = &mut subject.problem;
    let zeros = vec![pool.number(0.0); fields.len()];
    for condition in conditions.iter() {
        let source = pool.define_fields(condition.residual, &zeros);
        for patch in &condition.place.patches {
            let source = on_patch(pool, domain, source, patch);
            if !pool.is_zero(source) {
                return None;
            }
        }
    }
    let first = &subject.names.fields[0];
    let hint = match domain.has_time {
        true => "give an initial value, a boundary value or a source that is not zero".to_owned(),
        false if domain.region.is_some() => {
            format!("to find another solution, rule zero out: `constraint integral({first}^2) = 1`")
        }
        false => format!(
            "to find another solution, rule zero out: `constraint {first} = 1 at {}`",
            place(domain, &fields[0].variables, 0.5)
        ),
    };
    let zeros = listed(subject.names.fields.iter().map(|name| format!("{name} = 0")), "with");
    let message = format!("{zeros} satisfies every condition, so training will find that");
    Some(
        Diagnostic::warning(Code::ZeroSolution, message)
            .at(subject.declaration_of(0), "")
            .hint(hint),
    )
}

/// `x = 0 and y = 0`, at this share of each range.
fn place(domain: &Domain, variables: &[usize], share: f64) -> String {
    let pin = |&index: &usize| {
        let range = &domain.variables[index];
        format!("{} = {}", range.name, format_number(range.at(share)))
    };
    variables.iter().map(pin).collect::<Vec<_>>().join(" and ")
}

/// A constant added to a field, or a multiple of one variable.
#[derive(Clone, Copy, PartialEq)]
struct Shift {
    field: usize,
    along: Option<usize>,
}

impl Shift {
    /// What the shift adds to a term's reference at a point, when it is as large as the field.
    fn change(self, subject: &Subject, term: &Term, points: &Points, point: usize) -> f64 {
        let size = subject.plan.scales.fields[self.field].size;
        let (reference, variables) = (&term.reference, &subject.problem.domain.variables);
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

pub fn free_modes(subject: &mut Subject) -> Vec<Diagnostic> {
    let residuals: Vec<Expr> = subject.problem.conditions.iter().map(|c| c.residual).collect();
    let pool = &mut subject.problem.pool;
    let switches: Vec<Expr> =
        residuals.iter().flat_map(|&residual| pool.switches(residual)).collect();
    // A slope does not show that a field's value decides a branch.
    let decides = pool.field_refs(&switches).iter().any(|(_, r)| r.derivative.order() == 0);
    if decides || !subject.is_plain() {
        return Vec::new();
    }
    let Problem { domain, fields, .. } = &subject.problem;
    let mut shifts: Vec<Shift> =
        (0..fields.len()).map(|field| Shift { field, along: None }).collect();
    if fields.len() * (1 + domain.dimension()) <= MOST_SHIFTS {
        for (field, declared) in fields.iter().enumerate() {
            let bounded = declared.variables.iter().filter(|&&v| !domain.variables[v].periodic);
            shifts.extend(bounded.map(|&along| Shift { field, along: Some(along) }));
        }
    }
    let mut blamed = Vec::new();
    let mut found = Vec::new();
    let combinations = effects(subject, &shifts).map_or(Vec::new(), dependent_sets);
    let modes: Vec<Vec<Shift>> =
        combinations.iter().map(|set| set.iter().map(|&index| shifts[index]).collect()).collect();
    for mode in &modes {
        if mode.iter().all(|shift| !blamed.contains(&shift.field)) {
            blamed.extend(mode.iter().map(|shift| shift.field));
            found.push(describe(subject, mode));
        }
    }
    found
}

/// For each shift, how it changes each residual at many points. `None` if that is not known.
fn effects(subject: &Subject, shifts: &[Shift]) -> Option<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::new(); shifts.len()];
    for (condition, terms) in subject.problem.conditions.iter().zip(&subject.terms) {
        let points = subject.points_of(condition);
        let slopes: Vec<Expr> = terms.iter().map(|term| term.slope).collect();
        let program = Program::new(&subject.problem.pool, &slopes);
        for trial in 0..STATES {
            let values = subject.run_trial(&program, &points, trial);
            // A coefficient that is zero at every sample may be something between them.
            let is_hidden = |(term, values): (&Term, &Vec<f64>)| {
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
                        values[point] * shift.change(subject, term, &points, point)
                    });
                    let (sum, size) = parts.fold((0.0, 0.0), |(a, b), x| (a + x, b + x.abs()));
                    if f64::abs(sum) > ROUNDING * size { sum } else { 0.0 }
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
        // Below its rows, a column records what it is made of.
        column.extend((0..count).map(|other| f64::from(other == index)));
        for earlier in &basis {
            let share = dot(&column[..rows], &earlier[..rows]);
            column.iter_mut().zip(earlier).for_each(|(value, other)| *value -= share * other);
        }
        let length = dot(&column[..rows], &column[..rows]).sqrt();
        if length > ROUNDING {
            basis.push(column.iter().map(|value| value / length).collect());
        } else {
            sets.push((0..count).filter(|&other| column[rows + other].abs() > 1e-6).collect());
        }
    }
    sets
}

fn describe(subject: &Subject, mode: &[Shift]) -> Diagnostic {
    let domain = &subject.problem.domain;
    let mut fields: Vec<usize> = mode.iter().map(|shift| shift.field).collect();
    fields.sort_unstable();
    fields.dedup();
    let (name, variables) =
        (&subject.names.fields[fields[0]], &subject.problem.fields[fields[0]].variables);
    let is_timeless = |&time: &usize| {
        let own = subject.terms.iter().flatten().filter(|term| term.reference.field == fields[0]);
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
    let names = listed(fields.iter().map(|&field| &subject.names.fields[field]), "and");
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
        .at(subject.declaration_of(fields[0]), "")
        .hint(hint)
}
