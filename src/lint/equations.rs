//! Fields that have no equation to determine them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::census::{Census, Line, Row};
use super::context::LintContext;
use super::dependence::{dependent_sets, push_row};
use super::matching::pair_up;
use super::{measured, tuning};
use crate::diagnostic::{Code, Diagnostic, counted, listed};
use crate::geometry::Patch;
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
    let full: Vec<usize> = used.into_iter().filter(|&field| context.is_full(field)).collect();
    found.extend(repeated(context, &full).or_else(|| match context.problem.has_data() {
        true => measured::too_narrow(context),
        false => outnumbered(context, &full),
    }));
    found
}

/// The fields among `fields` that a condition holds, those with the highest derivatives first.
fn held_by(context: &LintContext, condition: usize, fields: &[usize]) -> Vec<usize> {
    let mut terms =
        Vec::from_iter(context.linearisation[condition].iter().map(|term| &term.reference));
    terms.sort_by_key(|reference| Reverse(reference.derivative.order()));
    terms.iter().map(|reference| reference.field).filter(|field| fields.contains(field)).collect()
}

/// An equation whose terms are a fixed combination of earlier equations', if the others are too few without it.
fn repeated(context: &LintContext, fields: &[usize]) -> Option<Diagnostic> {
    let whole = context.equations().filter(|(_, equation)| equation.place.filter.is_none());
    let equations: Vec<usize> = whole.map(|(index, _)| index).collect();
    (equations.len() > 1 && equations.len() == context.equations().count()).then_some(())?;
    let points = context
        .interior
        .select(&Vec::from_iter(0..context.interior.count().min(tuning::FEW_LINES)));
    let mut rows = BTreeMap::new();
    for (column, &equation) in equations.iter().enumerate() {
        for trial in 0..tuning::SHIFT_TRIALS {
            for (term, slopes) in
                context.linearisation[equation].iter().zip(context.slopes(equation, &points, trial))
            {
                slopes.iter().all(|slope| slope.is_finite()).then_some(())?;
                // A coefficient that is zero at every sample point may still be nonzero between them.
                slopes.iter().any(|&slope| slope != 0.0).then_some(())?;
                for (point, slope) in slopes.into_iter().enumerate() {
                    rows.entry((term.leaf, trial, point)).or_insert(vec![0.0; equations.len()])
                        [column] = slope;
                }
            }
        }
    }
    let mut columns = vec![Vec::new(); equations.len()];
    rows.into_values().for_each(|row| push_row(&mut columns, row));
    let sets = dependent_sets(columns);
    let (&last, earlier) = sets.first()?.split_last()?;
    let kept =
        (0..equations.len()).filter(|column| sets.iter().all(|set| set.last() != Some(column)));
    let held: Vec<Vec<usize>> =
        kept.map(|column| held_by(context, equations[column], fields)).collect();
    let paired = pair_up(&Vec::from_iter(held.iter().map(Vec::as_slice)));
    let left = fields.iter().find(|field| !paired.contains_key(field))?;
    let span = |column: usize| context.problem.conditions[equations[column]].span;
    let relation = if earlier.len() == 1 {
        "repeats the terms of another"
    } else {
        "is a combination of others"
    };
    let message =
        format!("this equation {relation}, so `{}` has none", context.names.fields[*left]);
    let warning = Diagnostic::warning(Code::TooFewEquations, message)
        .at(span(last), "")
        .hint("replace it with an equation that says something new");
    Some(earlier.iter().fold(warning, |warning, &column| warning.at(span(column), "stated here")))
}

fn outnumbered(context: &LintContext, fields: &[usize]) -> Option<Diagnostic> {
    let points = &context.interior;
    let inside = context
        .stated()
        .filter(|(_, condition)| condition.place.patches.contains(&Patch::default()));
    let rows: Vec<_> = inside
        .map(|(index, condition)| {
            (held_by(context, index, fields), context.holds_at(condition, points))
        })
        .collect();
    let left_over = |point: usize| -> Vec<usize> {
        let present = rows.iter().filter(|(_, holds)| holds[point]).map(|(held, _)| &held[..]);
        let paired = pair_up(&present.collect::<Vec<_>>());
        let exists = |&field: &usize| {
            context.problem.view.home(field).is_none_or(|home| home.contains(&points.point(point)))
        };
        fields.iter().copied().filter(exists).filter(|field| !paired.contains_key(field)).collect()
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
    let partial = (0..context.problem.stated_fields().len()).find(|&field| !context.is_full(field));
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
    let mut others =
        context.stated().filter(|(_, c)| !matches!(c.kind, Kind::Equation | Kind::Data));
    let (values, unknowns) = (measured::value_count(context), context.problem.unknowns.len());
    // In one variable a condition is a single number, as a measured value is.
    let is_short = |line: &Line| match values {
        0 => line.total.given == line.total.needed,
        _ if domain.dimension() == 1 => line.total.given + values < line.total.needed + unknowns,
        _ => line.total.given == line.total.needed && values < unknowns,
    };
    let full = (0..context.names.fields.len()).filter(|&field| context.is_full(field));
    let mut lines = census.tallies.iter().flat_map(|tally| &tally.lines);
    let has_none_spare = census.tallies.iter().flat_map(|tally| &tally.rows).any(gives_value)
        && domain.region.is_none()
        && domain.variables.iter().all(|variable| !variable.periodic)
        && context.equations().count() == full.count()
        && others.all(|(index, _)| is_counted(index))
        && lines.all(|line| line.order.is_some() && is_short(line));
    has_none_spare.then(|| {
 if values > 0 {
 let message = format!("{} cannot determine {}", counted(values, "measured value"), counted(unknowns, "unknown"));
 return Diagnostic::warning(Code::Undetermined, message).at(span, "").hint("each unknown takes a value, and so does each condition that is left out: add values or conditions, or make one a `const`");
 }
        Diagnostic::warning(Code::Undetermined, format!("nothing determines `{name}`"))
            .at(span, "")
            .hint("the equations need all of these conditions themselves: add one that is missing, one that fixes a size, or `data`")
    })
}
