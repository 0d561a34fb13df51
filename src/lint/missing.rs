//! Too few initial or boundary conditions for the equations.

use std::collections::BTreeMap;

use super::census::{Census, Count, Line, Row, Tally};
use super::context::LintContext;
use super::measured;
use crate::analysis::LinearTerm;
use crate::diagnostic::{Code, Diagnostic, Span, counted, listed};
use crate::geometry::Side;

use crate::problem::Kind;
use crate::symbolic::{Derivative, Site};

pub fn too_few(context: &LintContext, census: &Census) -> Vec<Diagnostic> {
    let (mut found, supplied) = (Vec::new(), measured::conditions_supplied(context));
    // Whole faces with the same counts, given and needed, share one warning.
    let mut faces: BTreeMap<(usize, usize), Vec<(&Tally, Side)>> = BTreeMap::new();
    for tally in &census.tallies {
        let mut is_explained = false;
        for side in Side::BOTH {
            let Some((line, count, is_whole)) =
                shortfall(tally, supplied, |line| line.ends[side as usize])
            else {
                continue;
            };
            is_explained = true;
            match is_whole {
                true => faces.entry((count.given, count.needed)).or_default().push((tally, side)),
                false => found.push(on_faces(context, &[(tally, side)], count, Some(line))),
            }
        }
        if let Some((line, count, is_whole)) = shortfall(tally, supplied, |line| line.total)
            && !is_explained
        {
            let partly = (!is_whole).then_some(line);
            found.push(match context.problem.domain.time() == Some(tally.variable) {
                true => in_time(context, tally, count, partly),
                false => along_space(context, tally, count, partly),
            });
        }
    }
    let alike = |((given, needed), faces): (_, Vec<_>)| {
        on_faces(context, &faces, Count { needed, given }, None)
    };
    found.extend(faces.into_iter().map(alike));
    found.extend(without_start(context).filter(|_| census.tallies.is_empty()));
    found
}

/// Even where conditions cannot be counted, an evolution needs one at some time.
fn without_start(context: &LintContext) -> Option<Diagnostic> {
    let domain = &context.problem.domain;
    let time = domain.time().filter(|&time| !domain.variables[time].periodic)?;
    let (_, rate) = context.highest_term(time, |term| {
        term.reference.field < context.problem.stated_fields().len()
            // A rate at earlier times is part of a fractional derivative, whose weights vary in time.
&& (term.reference.site.is_computed_from(time) || !context.problem.pool.depends_on(term.slope, time))
    })?;
    let needed = rate.reference.derivative.order_in(time);
    let tally =
        Tally { variable: time, rows: Vec::new(), is_quasilinear: false, lines: Vec::new() };
    (needed > 0
        && measured::conditions_supplied(context) == 0
        && context.at_fixed_times().all(|condition| condition.kind == Kind::Equation))
    .then(|| in_time(context, &tally, Count { needed, given: 0 }, None))
}

/// The first line with too few conditions, its count, and whether every line has too few.
/// Measurements have `supplied` so many more.
fn shortfall(
    tally: &Tally,
    supplied: usize,
    count: impl Fn(&Line) -> Count,
) -> Option<(usize, Count, bool)> {
    let lacks = |line: &Line| count(line).given.saturating_add(supplied) < count(line).needed;
    let first = tally.lines.iter().position(lacks)?;
    Some((first, count(&tally.lines[first]), tally.lines.iter().all(lacks)))
}

pub fn given(count: usize) -> String {
    match count {
        0 => "none is given".to_owned(),
        1 => "only 1 is given".to_owned(),
        _ => format!("only {count} are given"),
    }
}

fn face(context: &LintContext, variable: usize, side: Side) -> Site {
    context.problem.domain.face(variable, side).site
}

/// `, as at x = 0.7, y = 0`, for a fault in only part of a face.
fn example(context: &LintContext, variable: usize, side: Side, line: Option<usize>) -> String {
    let points = context.points_on(&context.problem.domain.face(variable, side));
    line.map_or(String::new(), |line| format!(", as at {}", context.show_point(&points, line)))
}

/// The term to blame and its place: the highest derivative of a field that the rows leave out, or else of any.
fn culprit<'a>(
    context: &'a LintContext,
    variable: usize,
    rows: &[&Row],
) -> Option<(&'a LinearTerm, Span)> {
    let is_left_out = |term: &LinearTerm| {
        let mut quantities = rows.iter().flat_map(|row| &row.quantities);
        quantities.all(|&(field, ..)| field != term.reference.field)
    };
    let order = |(_, term): (usize, &LinearTerm)| term.reference.derivative.order_in(variable);
    let highest = context.highest_term(variable, |_| true)?;
    let left_out = context.highest_term(variable, is_left_out);
    let (equation, term) =
        left_out.filter(|&other| order(other) == order(highest)).unwrap_or(highest);
    Some((term, context.span_in(equation, term.leaf)))
}

fn on_faces(
    context: &LintContext,
    faces: &[(&Tally, Side)],
    count: Count,
    partly: Option<usize>,
) -> Diagnostic {
    let (tally, side) = faces[0];
    let shown =
        |&(tally, side): &(&Tally, Side)| context.names.site(&face(context, tally.variable, side));
    let place = match (partly, faces.len()) {
        (Some(_), _) => "part of the face",
        (_, 1) => "the face",
        _ => "the faces",
    };
    let place = format!("{place} {}", listed(faces.iter().map(shown), "and"));
    let example = example(context, tally.variable, side, partly);
    let message = match (count, faces.len()) {
        (Count { given: 0, needed: 1 }, _) => format!("there is no condition on {place}{example}"),
        (Count { needed, given: count }, 1) => {
            format!("{place} needs {needed} conditions, and {}{example}", given(count))
        }
        (Count { needed, given: count }, _) => {
            format!("{place} need {needed} conditions each, and {}", given(count))
        }
    };
    let here: Vec<&Row> = tally.rows.iter().filter(|row| row.side == Some(side)).collect();
    let warning = Diagnostic::warning(Code::MissingCondition, message);
    let Some((term, span)) = culprit(context, tally.variable, &here) else { return warning };
    let (field, at) = (&context.names.fields[term.reference.field], shown(&faces[0]));
    let is_first_order = term.reference.derivative.order_in(tally.variable) == 1;
    let hint = match count.given {
        0 if is_first_order => {
            format!(
                "the solution flows in there, so give its value: `boundary {field} = ... at {at}`"
            )
        }
        0 => format!(
            "add `boundary {field} = ... at {at}`, or `dn({field}) = 0` for no flux, which is never assumed"
        ),
        _ => format!("add a condition on `{field}` or on one of its derivatives, `at {at}`"),
    };
    warning.at(span, "").hint(hint)
}

fn along_space(
    context: &LintContext,
    tally: &Tally,
    count: Count,
    partly: Option<usize>,
) -> Diagnostic {
    let name = &context.names.variables[tally.variable];
    let message = format!(
        "the equations need {} along `{name}`, and {}{}",
        counted(count.needed, "condition"),
        given(count.given),
        example(context, tally.variable, Side::Low, partly)
    );
    let warning = Diagnostic::warning(Code::MissingCondition, message);
    let rows: Vec<&Row> = tally.rows.iter().collect();
    let Some((term, span)) = culprit(context, tally.variable, &rows) else { return warning };
    let field = &context.names.fields[term.reference.field];
    let ties_ends = |row: &Row| row.quantities.iter().any(|other| other.2 != row.quantities[0].2);
    warning.at(span, "").hint(match tally.rows.iter().any(ties_ends) {
        true => format!("match `{field}_{name}` between the ends too, or write `periodic {name}`"),
        false => format!(
            "give `{field}` or a derivative of it at an end, with `boundary ... at {name} = ...`"
        ),
    })
}

fn in_time(
    context: &LintContext,
    tally: &Tally,
    count: Count,
    partly: Option<usize>,
) -> Diagnostic {
    let time = tally.variable;
    let order_of = |field: usize| {
        let highest = context.highest_term(time, |term| term.reference.field == field);
        highest.map_or(0, |(_, term)| term.reference.derivative.order_in(time))
    };
    let is_absent = |&(field, order): &(usize, usize)| {
        let mut quantities = tally.rows.iter().flat_map(|row| &row.quantities);
        quantities.all(|quantity| (quantity.0, quantity.1) != (field, order))
    };
    let wanted = (0..context.names.fields.len())
        .flat_map(|field| (0..order_of(field)).map(move |order| (field, order)));
    let absent: Vec<(usize, usize)> = wanted.filter(is_absent).collect();
    let statement = |&(field, order): &(usize, usize)| {
        let suffix = context.names.suffix(&Derivative::new(vec![time; order]));
        format!("initial {}{suffix} = ...", context.names.fields[field])
    };
    let hint = match absent.len() {
        0 => "give the initial values over the whole domain, each in a condition of its own"
            .to_owned(),
        _ => format!("add {}", listed(absent.iter().map(statement), "and")),
    };
    let message = format!(
        "the order in time calls for {}, and {}{}",
        counted(count.needed, "initial condition"),
        given(count.given),
        example(context, time, Side::Low, partly)
    );
    let is_blamed =
        |term: &LinearTerm| absent.first().is_none_or(|first| first.0 == term.reference.field);
    let warning = Diagnostic::warning(Code::MissingInitialCondition, message).hint(hint);
    match context.highest_term(time, is_blamed) {
        Some((equation, term)) => warning.at(context.span_in(equation, term.leaf), ""),
        None => warning,
    }
}
