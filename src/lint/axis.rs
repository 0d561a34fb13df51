//! Radial problems. At `r = 0` smoothness takes the place of half of the conditions.

use super::census::{Census, Row, Tally};
use super::context::LintContext;
use super::{measured, tuning};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Side;
use crate::symbolic::{Derivative, Node, Site};

/// An equation that near the axis is a power of `u_rr + m·u_r/r`, with `m` at least 1.
struct Radial {
    order: usize,
    /// Whether another term grows like `1/r²`, as for a mode that varies round the axis and so vanishes on it.
    has_barrier: bool,
}

pub fn miscounted(context: &LintContext, census: &Census) -> Option<Diagnostic> {
    census.tallies.iter().find_map(|tally| {
        let Radial { order, has_barrier } = radial(context, tally.variable)?;
        if has_barrier {
            None
        } else {
            too_few(context, tally, order).or_else(|| pinned(context, tally, order))
        }
    })
}

fn radial(context: &LintContext, variable: usize) -> Option<Radial> {
    // A thin boundary layer has such coefficients at one distance, but only an axis has them at two.
    radial_at(context, variable, Side::Low, tuning::NEARER_AXIS)?;
    // A polar angle has an axis at both ends, and no rim.
    let has_rim = radial_at(context, variable, Side::High, tuning::NEAR_AXIS).is_none();
    radial_at(context, variable, Side::Low, tuning::NEAR_AXIS).filter(|_| has_rim)
}

fn radial_at(context: &LintContext, variable: usize, side: Side, share: f64) -> Option<Radial> {
    let (problem, range) = (&context.problem, &context.problem.domain.variables[variable]);
    let is_candidate = range.low == 0.0 && problem.domain.time() != Some(variable);
    (is_candidate && problem.stated_fields().len() == 1 && context.equations().count() == 1)
        .then_some(())?;
    let (equation, highest) = context.highest_term(variable, |_| true)?;
    let (terms, order) =
        (&context.linearisation[equation], highest.reference.derivative.order_in(variable));
    let radius = -side.outward() * share * range.high;
    let points = context.interior.select(&[0]).moved(&Site::at(variable, range.end(side) + radius));
    let values = context.slopes(equation, &points, 0).concat();
    let coefficient = |order: usize| {
        let wanted = Derivative::new(vec![variable; order]);
        Some(values[terms.iter().position(|term| term.reference.derivative == wanted)?])
    };
    let leading = coefficient(order).filter(|_| order > 0 && order % 2 == 0)?;
    tuning::RADIAL_FACTORS.contains(&(radius * coefficient(order - 1)? / leading)).then_some(())?;
    let has_barrier = terms.iter().zip(&values).any(|(term, value)| {
        let derivative = &term.reference.derivative;
        let is_in_time = problem.domain.time().is_some_and(|time| derivative.order_in(time) > 0);
        let size = (radius.powi(order as i32) * value / leading).abs();
        derivative.order_in(variable) == 0
            && !is_in_time
            && (size > tuning::LEAST_BARRIER || size.is_nan())
    });
    Some(Radial { order, has_barrier })
}

fn is_on_axis(row: &Row) -> bool {
    row.side == Some(Side::Low)
}

fn too_few(context: &LintContext, tally: &Tally, order: usize) -> Option<Diagnostic> {
    // Every smooth solution has no slope on the axis, so a Neumann condition there does not narrow them down.
    let chooses = |row: &&Row| !is_on_axis(row) || row.quantities.iter().any(|q| q.1 % 2 == 0);
    let (given, needed) = (tally.rows.iter().filter(chooses).count(), order / 2);
    let (equation, term) = context.highest_term(tally.variable, |_| true)?;
    let rim = context.names.site(&context.problem.domain.face(tally.variable, Side::High).site);
    (given.saturating_add(measured::conditions_supplied(context)) < needed).then(|| {
        let message = format!("the rim {rim} has {given} of the {needed} conditions that it needs");
        Diagnostic::warning(Code::MissingCondition, message)
            .at(context.span_in(equation, term.leaf), "")
            .hint(format!("add a condition `at {rim}`; a zero slope on the axis does not count"))
    })
}

/// A value on the axis, in a second-order problem that the rim determines already.
fn pinned(context: &LintContext, tally: &Tally, order: usize) -> Option<Diagnostic> {
    let problem = &context.problem;
    let gives_value = |row: &&Row| matches!(row.quantities[..], [(_, 0, _)]);
    let axis = tally.rows.iter().filter(gives_value).find(|row| is_on_axis(row))?;
    let mut rim = tally.rows.iter().filter(|row| row.side == Some(Side::High));
    let is_homogeneous = context.equations().all(|(_, equation)| context.is_homogeneous(equation));
    // One value may fix the level under a given flux, or the height of an eigenfunction.
    let is_determined = match problem.domain.has_time {
        true => rim.next().is_some(),
        false => {
            rim.any(|row| gives_value(&row) && (!is_homogeneous || row.condition == axis.condition))
        }
    };
    (order == 2 && is_determined && problem.unknowns.is_empty()).then(|| {
        let (name, field) = (&context.names.variables[tally.variable], &context.names.fields[0]);
        let rim = context.names.site(&problem.domain.face(tally.variable, Side::High).site);
        let message = format!("`{name} = 0` is an axis, where `{field}` cannot be given a value");
        Diagnostic::warning(Code::TooManyConditions, message)
            .at(problem.conditions[axis.condition].span, "")
            .hint(format!(
                "a condition without `at` holds on the axis too; keep it to the rim with `at {rim}`"
            ))
    })
}

/// `laplacian` and `div` over a variable named `r`, with no coefficient that makes up for it.
pub fn cartesian_radius(context: &LintContext) -> Option<Diagnostic> {
    let (problem, span) = (&context.problem, context.annotations.divergence?);
    problem.domain.coordinates.is_none().then_some(())?;
    let is_radius = |&index: &usize| {
        let variable = &problem.domain.variables[index];
        variable.name == "r" && variable.low >= 0.0
    };
    let radius = problem.domain.space().find(is_radius)?;
    let terms = context.equations().flat_map(|(index, _)| &context.linearisation[index]);
    let slopes =
        terms.filter(|term| term.reference.derivative.order_in(radius) > 0).map(|term| term.slope);
    let parts = problem.pool.reachable(&slopes.collect::<Vec<_>>());
    let is_flat = parts.iter().all(|&part| problem.pool[part] != Node::Variable(radius));
    is_flat.then(|| {
        Diagnostic::warning(Code::CartesianOperator, "this takes `r` for a Cartesian coordinate")
            .at(span, "")
            .hint("say what it is the radius of, as in `coordinates cylindrical(r, z)` or `coordinates spherical(r)`")
    })
}
