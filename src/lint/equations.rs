//! Fields that have no equation to determine them.

use super::census::{Census, Row};
use super::context::LintContext;
use super::matching::pair_up;
use crate::diagnostic::{Code, Diagnostic, counted, listed};
use crate::problem::Kind;

pub fn too_few(context: &LintContext) -> Vec<Diagnostic> {
    let is_used = |field: &usize| {
        context.linearisation.iter().flatten().any(|term| term.reference.field == *field)
    };
    let (used, unused): (Vec<usize>, Vec<usize>) =
        (0..context.names.fields.len()).partition(is_used);
    let unmentioned = |field: usize| {
        let message = format!("`{}` appears in no condition", context.names.fields[field]);
        Diagnostic::warning(Code::Undetermined, message)
            .at(context.declaration_of(field), "")
            .hint("nothing determines it: give it an equation, or remove it")
    };
    let mut found: Vec<Diagnostic> = unused.into_iter().map(unmentioned).collect();
    if context.is_plain() {
        let full: Vec<usize> = used.into_iter().filter(|&field| context.is_full(field)).collect();
        found.extend(outnumbered(context, &full));
    }
    found
}

fn outnumbered(context: &LintContext, fields: &[usize]) -> Option<Diagnostic> {
    let (conditions, points) = (&context.problem.conditions, &context.interior);
    let mut rows = Vec::new();
    for (condition, terms) in conditions.iter().zip(context.linearisation.iter()) {
        if condition.place.patches.iter().any(|patch| patch.site.is_empty()) {
            let mut held: Vec<usize> = terms.iter().map(|term| term.reference.field).collect();
            held.retain(|field| fields.contains(field));
            rows.push((held, context.holds_at(condition, points)));
        }
    }
    let left_over = |point: usize| -> Vec<usize> {
        let present = rows.iter().filter(|(_, holds)| holds[point]).map(|(held, _)| &held[..]);
        let paired = pair_up(&present.collect::<Vec<_>>());
        fields.iter().copied().filter(|field| !paired.contains_key(field)).collect()
    };
    let lacking: Vec<Vec<usize>> = (0..points.count()).map(left_over).collect();
    let point = lacking.iter().position(|fields| !fields.is_empty())?;
    let (place, hint) = match lacking.iter().any(Vec::is_empty) {
        true => (
            format!(" at {}", context.show_point(points, point)),
            "the `where`s leave a gap: add an equation for the rest of the domain",
        ),
        false => (String::new(), "add an equation, or give what is known with `let` or `const`"),
    };
    let names = || lacking[point].iter().map(|&field| &context.names.fields[field]);
    let message = match fields.len() - lacking[point].len() {
        0 => format!("no equation holds for {}{place}", listed(names(), "and")),
        paired => format!(
            "{} fields share {}{place}, which leaves none for {}",
            fields.len(),
            counted(paired, "equation"),
            listed(names(), "and")
        ),
    };
    let span = context.declaration_of(lacking[point][0]);
    Some(Diagnostic::warning(Code::TooFewEquations, message).at(span, "").hint(hint))
}

/// An `unknown`, or a field of fewer variables, is found from conditions that the other fields do not need.
pub fn without_spare_conditions(context: &LintContext, census: &Census) -> Option<Diagnostic> {
    let partial = (0..context.names.fields.len()).find(|&field| !context.is_full(field));
    let (name, span) = match (context.problem.unknowns.first(), partial) {
        (Some(unknown), _) => (&unknown.name, unknown.span),
        (_, field) => (&context.names.fields[field?], context.declaration_of(field?)),
    };
    // Where only fluxes are given, their balance is one more condition.
    let gives_value = |row: &Row| row.side.is_some() && matches!(row.quantities[..], [(_, 0, _)]);
    let (conditions, domain) = (&context.problem.conditions, &context.problem.domain);
    let is_counted = |index: usize| {
        let rows = census.tallies.iter().flat_map(|tally| &tally.rows);
        rows.filter(|row| row.condition == index).count() == conditions[index].place.patches.len()
    };
    let mut others = conditions.iter().enumerate().filter(|(_, c)| c.kind != Kind::Equation);
    let full = (0..context.names.fields.len()).filter(|&field| context.is_full(field));
    let mut lines = census.tallies.iter().flat_map(|tally| &tally.lines);
    let has_none_spare = census.tallies.iter().flat_map(|tally| &tally.rows).any(gives_value)
        && domain.variables.iter().all(|variable| !variable.periodic)
        && context.equations().count() == full.count()
        && others.all(|(index, _)| is_counted(index))
        && lines.all(|line| line.order.is_some() && line.total.given == line.total.needed);
    has_none_spare.then(|| {
        Diagnostic::warning(Code::Undetermined, format!("nothing determines `{name}`"))
            .at(span, "")
            .hint("the equations need all of these conditions themselves: add one that is missing, one that fixes a size, or `data`")
    })
}
