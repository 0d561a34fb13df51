//! Radial problems. At `r = 0` smoothness takes the place of half of the conditions.

use super::census::{Census, Row, Tally};
use super::subject::{Subject, moved};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Side;
use crate::symbolic::{Derivative, Expr, Node, Program, Site};

/// The share of the range from the axis at which the coefficients are read.
const NEAR: f64 = 1e-6;

/// An equation that near the axis is a power of `u_rr + m·u_r/r`, with `m` at least 1.
struct Radial {
    order: usize,
    /// Whether another term grows like `1/r²`, as for waves round the axis, which vanish on it.
    has_barrier: bool,
}

pub fn miscounted(subject: &Subject, census: &Census) -> Option<Diagnostic> {
    census.tallies.iter().find_map(|tally| {
        let Radial { order, has_barrier } = radial(subject, tally.variable)?;
        if has_barrier {
            None
        } else {
            too_few(subject, tally, order).or_else(|| pinned(subject, tally, order))
        }
    })
}

fn radial(subject: &Subject, variable: usize) -> Option<Radial> {
    // At one distance, a thin boundary layer has the same coefficients.
    radial_at(subject, variable, Side::Low, 1e-3 * NEAR)?;
    // A polar angle has an axis at both ends, and no rim.
    let has_rim = radial_at(subject, variable, Side::High, NEAR).is_none();
    radial_at(subject, variable, Side::Low, NEAR).filter(|_| has_rim)
}

fn radial_at(subject: &Subject, variable: usize, side: Side, share: f64) -> Option<Radial> {
    let (problem, range) = (&subject.problem, &subject.problem.domain.variables[variable]);
    let is_candidate = range.low == 0.0 && problem.domain.time() != Some(variable);
    (is_candidate && problem.fields.len() == 1 && subject.equations().count() == 1).then_some(())?;
    let (equation, highest) = subject.highest_term(variable, |_| true)?;
    let (terms, order) =
        (&subject.terms[equation], highest.reference.derivative.order_in(variable));
    let radius = -side.outward() * share * range.high;
    let points =
        moved(&subject.interior.select(&[0]), &Site::at(variable, range.end(side) + radius));
    let slopes: Vec<Expr> = terms.iter().map(|term| term.slope).collect();
    let values = subject.run_trial(&Program::new(&problem.pool, &slopes), &points, 0).concat();
    let coefficient = |order: usize| {
        let wanted = Derivative::new(vec![variable; order]);
        Some(values[terms.iter().position(|term| term.reference.derivative == wanted)?])
    };
    let leading = coefficient(order).filter(|_| order > 0 && order % 2 == 0)?;
    (0.99..100.0).contains(&(radius * coefficient(order - 1)? / leading)).then_some(())?;
    let has_barrier = terms.iter().zip(&values).any(|(term, value)| {
        let derivative = &term.reference.derivative;
        let is_in_time = problem.domain.time().is_some_and(|time| derivative.order_in(time) > 0);
        let size = (radius.powi(order as i32) * value / leading).abs();
        derivative.order_in(variable) == 0 && !is_in_time && (size > 0.01 || size.is_nan())
    });
    Some(Radial { order, has_barrier })
}

fn is_on_axis(row: &Row) -> bool {
    row.side == Some(Side::Low)
}

fn too_few(subject: &Subject, tally: &Tally, order: usize) -> Option<Diagnostic> {
    // Every smooth solution has no slope on the axis, so saying so chooses none of them.
    let chooses = |row: &&Row| !is_on_axis(row) || row.quantities.iter().any(|q| q.1 % 2 == 0);
    let (given, needed) = (tally.rows.iter().filter(chooses).count(), order / 2);
    let (equation, term) = subject.highest_term(tally.variable, |_| true)?;
    let rim = subject.names.site(&subject.problem.domain.face(tally.variable, Side::High).site);
    (given < needed).then(|| {
        let message = format!("the rim {rim} has {given} of the {needed} conditions that it needs");
        Diagnostic::warning(Code::MissingCondition, message)
            .at(subject.span_in(equation, term.leaf), "")
            .hint(format!("add a condition `at {rim}`; a zero slope on the axis does not count"))
    })
}

/// A value on the axis, in a second-order problem that the rim determines already.
fn pinned(subject: &Subject, tally: &Tally, order: usize) -> Option<Diagnostic> {
    let problem = &subject.problem;
    let gives_value = |row: &&Row| matches!(row.quantities[..], [(_, 0, _)]);
    let axis = tally.rows.iter().filter(gives_value).find(|row| is_on_axis(row))?;
    let mut rim = tally.rows.iter().filter(|row| row.side == Some(Side::High));
    let is_homogeneous = subject.equations().all(|(_, equation)| subject.is_homogeneous(equation));
    // One value may fix the level under a given flux, or the height of an eigenfunction.
    let is_determined = match problem.domain.has_time {
        true => rim.next().is_some(),
        false => {
            rim.any(|row| gives_value(&row) && (!is_homogeneous || row.condition == axis.condition))
        }
    };
    (order == 2 && is_determined && problem.unknowns.is_empty()).then(|| {
        let (name, field) = (&subject.names.variables[tally.variable], &subject.names.fields[0]);
        let rim = subject.names.site(&problem.domain.face(tally.variable, Side::High).site);
        let message = format!("`{name} = 0` is an axis, where `{field}` cannot be given a value");
        Diagnostic::warning(Code::TooManyConditions, message)
            .at(problem.conditions[axis.condition].span, "")
            .hint(format!(
                "a condition without `at` holds on the axis too; keep it to the rim with `at {rim}`"
            ))
    })
}

/// `laplacian` and `div` over a variable named `r`, with no coefficient that makes up for it.
pub fn cartesian_radius(subject: &Subject) -> Option<Diagnostic> {
    let (problem, span) = (&subject.problem, subject.annotations.divergence?);
    let is_radius = |&index: &usize| {
        let variable = &problem.domain.variables[index];
        variable.name == "r" && variable.low >= 0.0
    };
    let radius = problem.domain.space().find(is_radius)?;
    let terms = subject.equations().flat_map(|(index, _)| &subject.terms[index]);
    let slopes =
        terms.filter(|term| term.reference.derivative.order_in(radius) > 0).map(|term| term.slope);
    let parts = problem.pool.reachable(&slopes.collect::<Vec<_>>());
    let is_flat = parts.iter().all(|&part| problem.pool[part] != Node::Variable(radius));
    is_flat.then(|| {
        Diagnostic::warning(Code::CartesianOperator, "this takes `r` for a Cartesian coordinate")
            .at(span, "")
            .hint("write the radial part out: `u_rr + u_r/r` in a cylinder, `u_rr + 2*u_r/r` in a sphere")
    })
}
