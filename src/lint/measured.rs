//! What measurements can determine. A function of some variables needs values that spread along as many.

use super::context::LintContext;
use crate::analysis::sought_fields;
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::geometry::Points;
use crate::problem::Kind;

fn measurements<'a>(context: &'a LintContext) -> impl Iterator<Item = &'a Points> {
    context.problem.conditions.iter().filter_map(|condition| condition.place.measured())
}

/// The number of variables along which the points differ.
fn spread(points: &Points) -> usize {
    points.coordinates.iter().filter(|column| column.iter().any(|&at| at != column[0])).count()
}

pub fn value_count(context: &LintContext) -> usize {
    measurements(context).map(Points::count).sum()
}

/// How many initial or boundary conditions the measurements can stand in for. Each of those is a function of all
/// the variables but one.
pub fn conditions_supplied(context: &LintContext) -> usize {
    let dimension = context.problem.domain.dimension();
    let supplied = |points: &Points| match dimension - spread(points) {
        0 => points.count(),
        1 => 1,
        _ => 0,
    };
    measurements(context).map(supplied).sum()
}

/// A field without an equation, which has more variables than any measurements spread along.
pub fn too_narrow(context: &LintContext) -> Option<Diagnostic> {
    let widest = measurements(context).map(spread).max()?;
    let variables = |field: usize| context.problem.fields[field].variables.len();
    // A condition inside the domain may determine the field, and so may a law of its own on a face.
    let is_given = |field: usize| {
        let mut others = context.stated().filter(|(_, condition)| {
            condition.kind != Kind::Equation
                && condition.place.dimension(&context.problem.domain) >= variables(field)
        });
        others.any(|(index, condition)| {
            condition.kind == Kind::Constraint
                || context.linearisation[index].iter().all(|term| term.reference.field == field)
        })
    };
    let field = sought_fields(&context.problem)
        .into_iter()
        .find(|&field| variables(field) > widest && !is_given(field))?;
    let name = &context.names.fields[field];
    let message = format!(
        "`{name}` is a function of {}, and the measurements that must determine it spread along {widest}",
        counted(variables(field), "variable")
    );
    let hint = format!(
        "give it an equation, or fewer variables, as in `field {name}({})`",
        context.names.variables[0]
    );
    Some(
        Diagnostic::warning(Code::Undetermined, message)
            .at(context.declaration_of(field), "")
            .hint(hint),
    )
}
