//! Variables of `domain` that are no directions in space, though `laplacian` and `boundary` take them for such.

use super::context::LintContext;
use crate::analysis::LinearTerm;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Side;
use crate::problem::Kind;
use crate::symbolic::Node;

/// Names that start with one of these are coordinates.
const COORDINATES: [char; 4] = ['x', 'y', 'z', 'r'];

pub fn find(context: &LintContext) -> Option<Diagnostic> {
    context.problem.domain.coordinates.is_none().then_some(())?;
    context.problem.domain.space().find_map(|variable| {
        let (message, hint) = time(context, variable)
            .or_else(|| parameter(context, variable))
            .or_else(|| without_derivatives(context, variable))?;
        let span = context.annotations.declarations.get(&context.names.variables[variable])?;
        Some(Diagnostic::warning(Code::NotSpace, message).at(*span, "").hint(hint))
    })
}

/// A second derivative along the variable, if `laplacian` or `div` may have made it.
fn curvature<'a>(context: &'a LintContext, variable: usize) -> Option<&'a LinearTerm> {
    let (_, term) = context.highest_term(variable, |_| true)?;
    (context.annotations.divergence.is_some() && term.reference.derivative.order_in(variable) > 1)
        .then_some(term)
}

/// Each condition's kind, how many of the variable's two faces it holds on, and whether it holds elsewhere too.
fn faces_held(context: &LintContext, variable: usize) -> Vec<(Kind, usize, bool)> {
    let faces = Side::BOTH.map(|side| context.problem.domain.face(variable, side));
    let conditions = context.stated().map(|(_, condition)| {
        let held = faces.iter().filter(|face| condition.place.patches.contains(face)).count();
        (condition.kind, held, condition.place.patches.len() > held)
    });
    conditions.collect()
}

fn time(context: &LintContext, variable: usize) -> Option<(String, String)> {
    let (domain, name) = (&context.problem.domain, &context.names.variables[variable]);
    (!domain.has_time && domain.dimension() > 1 && matches!(&**name, "t" | "time")).then_some(())?;
    let effect = match curvature(context, variable) {
        Some(term) => format!("`laplacian` holds `{}`", context.names.field_ref(&term.reference)),
        None if faces_held(context, variable).contains(&(Kind::Boundary, 2, true)) => {
            "`boundary` holds at the first and the last time too".to_owned()
        }
        None => return None,
    };
    let hint = format!(
        "declare it with `time {name} in [...]`, and give the starting values with `initial`"
    );
    Some((format!("`{name}` is taken as space, so {effect}"), hint))
}

fn parameter(context: &LintContext, variable: usize) -> Option<(String, String)> {
    let (domain, names) = (&context.problem.domain, &context.names);
    let (name, term) = (&names.variables[variable], curvature(context, variable)?);
    let coordinates: Vec<usize> =
        domain.space().filter(|&index| names.variables[index].starts_with(COORDINATES)).collect();
    let is_bare = faces_held(context, variable).iter().all(|&(_, held, _)| held == 0);
    let is_coefficient = context
        .problem
        .pool
        .reachable(&[term.slope])
        .into_iter()
        .any(|part| context.problem.pool[part] == Node::Variable(variable));
    let is_odd = !coordinates.is_empty()
        && !coordinates.contains(&variable)
        && !domain.variables[variable].periodic;
    (is_odd && is_coefficient).then_some(())?;
    let message = format!(
        "`{name}` is taken as space, so `laplacian` holds `{}`{}",
        names.field_ref(&term.reference),
        if is_bare { ", and its faces have no condition" } else { "" }
    );
    Some((message, as_a_parameter(name)))
}

/// No equation ties one value of the variable to another, yet a `boundary` without a place holds on its faces.
fn without_derivatives(context: &LintContext, variable: usize) -> Option<(String, String)> {
    let (_, term) = context.highest_term(variable, |_| true)?;
    let is_held = faces_held(context, variable).contains(&(Kind::Boundary, 2, true));
    (is_held && term.reference.derivative.order_in(variable) == 0).then_some(())?;
    let name = &context.names.variables[variable];
    let message = format!(
        "`{name}` is taken as space, so `boundary` holds at its ends too, though nothing is differentiated along it"
    );
    Some((message, as_a_parameter(name)))
}

fn as_a_parameter(name: &str) -> String {
    format!("if it is no direction in space, declare it with `parameter {name} in [...]`")
}
