//! More boundary conditions than the equation takes.

use super::census::{Census, Row, Tally};
use super::context::LintContext;
use super::far_field;
use crate::diagnostic::{Code, Diagnostic, Span, counted};
use crate::problem::Kind;

/// Systems are left alone: a pressure or a flux is often given where it need not be, and rightly.
pub fn too_many(context: &LintContext, census: &Census) -> Option<Diagnostic> {
    let problem = &context.problem;
    let mut in_space =
        census.tallies.iter().filter(|tally| problem.domain.time() != Some(tally.variable));
    let (tally, order, count) = in_space.find_map(|tally| {
        tally.lines.iter().filter(|_| problem.stated_fields().len() == 1).find_map(|line| {
            // A nonlinear first-order equation such as `u'^2 = 1` can meet a value at each end, with a kink between.
            let order = line.order.filter(|&order| order > usize::from(tally.is_quasilinear))?;
            (line.on_boundary
                > order
                    + leeway(context, tally, order)
                    + far_field::spare_conditions(context, tally))
            .then_some((tally, order, line.on_boundary))
        })
    })?;
    let message = format!(
        "the equation takes {} along `{}`, and {count} are given",
        counted(order, "condition"),
        context.names.variables[tally.variable]
    );
    let conditions = tally.rows.iter().map(|row| &problem.conditions[row.condition]);
    let mut spans: Vec<Span> =
        conditions.filter(|c| c.kind == Kind::Boundary).map(|condition| condition.span).collect();
    spans.dedup();
    let warning = Diagnostic::warning(Code::TooManyConditions, message)
        .hint("a condition without `at` holds on every face, and a later one does not replace it");
    Some(spans.into_iter().rev().fold(warning, |warning, span| warning.at(span, "")))
}

/// How many conditions beyond its order a sound equation may have.
fn leeway(context: &LintContext, tally: &Tally, order: usize) -> usize {
    if context.problem.domain.dimension() > 1 {
        // A pulse that never nears the outflow is commonly set to zero there too.
        return order % 2;
    }
    let terms = || context.equations().flat_map(|(index, _)| &context.linearisation[index]);
    let has_value = terms().any(|term| term.reference.derivative.order() == 0);
    let gives_value = |row: &&Row| row.quantities.iter().any(|&(_, order, _)| order == 0);
    let fixes_level = !has_value && tally.rows.iter().filter(gives_value).count() == 1;
    let is_homogeneous = context.equations().all(|(_, equation)| context.is_homogeneous(equation));
    // One more may fix the level of a solution, or the height of an eigenfunction.
    usize::from(order > 1 && (fixes_level || has_value && is_homogeneous))
}
