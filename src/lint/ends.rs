//! Too few conditions for an end of the domain that is sought.

use super::context::LintContext;
use super::missing::given;
use crate::analysis::LinearTerm;
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::problem::{Kind, Stretch};

pub fn too_few(context: &LintContext) -> Option<Diagnostic> {
    let problem = &context.problem;
    let sought = |&field: &usize| problem.view.is_an_end(field);
    let ends = Vec::from_iter((0..problem.stated_fields().len()).filter(sought));
    let ([stretch], false) = (&problem.view.stretches[..], problem.has_data()) else { return None };
    let unstarted = ends.iter().find_map(|&end| without_start(context, end));
    on_the_faces(context, stretch, &ends).or(unstarted)
}

/// In one variable of space, equations of even order need as many conditions as their orders, and each end one more.
fn on_the_faces(context: &LintContext, stretch: &Stretch, ends: &[usize]) -> Option<Diagnostic> {
    let (problem, variable) = (&context.problem, stretch.variable);
    let order_of = |&field: &usize| {
        let highest = context.highest_term(variable, |term| term.reference.field == field);
        highest.map_or(0, |(_, term)| term.reference.derivative.order_in(variable))
    };
    let orders = Vec::from_iter(stretch.fields.iter().map(order_of));
    (problem.domain.space().len() == 1 && orders.iter().all(|order| order % 2 == 0))
        .then_some(())?;
    let without_equations =
        problem.stated_fields().len().saturating_sub(context.equations().count());
    let needed = orders.iter().sum::<usize>() + without_equations.min(ends.len());
    let on_faces =
        context.stated().filter(|(_, own)| matches!(own.kind, Kind::Boundary | Kind::Constraint));
    let stated: usize = on_faces.map(|(_, condition)| condition.place.patches.len()).sum();
    let (&end, name) =
        (ends.first().filter(|_| stated < needed)?, &context.names.variables[variable]);
    let sought = &context.names.fields[end];
    let message = format!(
        "with `{sought}` sought, the ends of `{name}` need {}, and {}",
        counted(needed, "condition"),
        given(stated)
    );
    let hint = format!(
        "say what moves the end, as in `boundary {sought}_t = -u_{name} at {name} = {sought}`"
    );
    Some(
        Diagnostic::warning(Code::MissingCondition, message)
            .at(context.declaration_of(end), "")
            .hint(hint),
    )
}

fn without_start(context: &LintContext, end: usize) -> Option<Diagnostic> {
    let time = context.problem.domain.time()?;
    let is_rate = |term: &LinearTerm| {
        term.reference.field == end && term.reference.derivative.order_in(time) > 0
    };
    context.highest_term(time, is_rate)?;
    let is_started = context.at_fixed_times().any(|condition| {
        let fields = context.problem.pool.field_refs(&[condition.residual]);
        fields.iter().all(|(_, reference)| context.problem.view.is_an_end(reference.field))
            && fields.iter().any(|(_, reference)| reference.field == end)
    });
    let name = &context.names.fields[end];
    (!is_started).then(|| {
        Diagnostic::warning(
            Code::MissingCondition,
            format!("nothing says where the end `{name}` starts"),
        )
        .at(context.declaration_of(end), "")
        .hint(format!("give it, as in `initial {name} = 0.1`"))
    })
}
