//! Too few initial or boundary conditions for the equations, and too many.

use std::collections::BTreeMap;

use super::census::{Census, Count, Line, Row, Tally};
use super::subject::{Subject, Term};
use crate::diagnostic::{Code, Diagnostic, Span, counted, listed};
use crate::geometry::Side;
use crate::problem::Kind;
use crate::symbolic::{Derivative, Site};

pub fn too_few(subject: &Subject, census: &Census) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    // Whole faces that lack alike share one warning.
    let mut faces: BTreeMap<(usize, usize), Vec<(&Tally, Side)>> = BTreeMap::new();
    for tally in &census.tallies {
        let mut is_explained = false;
        for side in Side::BOTH {
            let Some((line, count, is_whole)) = shortfall(tally, |line| line.ends[side as usize])
            else {
                continue;
            };
            is_explained = true;
            match is_whole {
                true => faces.entry((count.given, count.needed)).or_default().push((tally, side)),
                false => found.push(on_faces(subject, &[(tally, side)], count, Some(line))),
            }
        }
        if let Some((line, count, is_whole)) = shortfall(tally, |line| line.total)
            && !is_explained
        {
            let partly = (!is_whole).then_some(line);
            found.push(match subject.problem.domain.time() == Some(tally.variable) {
                true => in_time(subject, tally, count, partly),
                false => along_space(subject, tally, count, partly),
            });
        }
    }
    let alike = |((given, needed), faces): (_, Vec<_>)| {
        on_faces(subject, &faces, Count { needed, given }, None)
    };
    found.extend(faces.into_iter().map(alike));
    found.extend(without_start(subject).filter(|_| census.tallies.is_empty()));
    found
}

/// Even where conditions cannot be counted, an evolution needs one at some time.
fn without_start(subject: &Subject) -> Option<Diagnostic> {
    let domain = &subject.problem.domain;
    let time = domain.time().filter(|&time| !domain.variables[time].periodic)?;
    let (_, rate) = subject.highest_term(time, |term| {
        term.reference.field < subject.problem.stated_fields().len()
            && !subject.problem.pool.depends_on(term.slope, time)
    })?;
    let needed = rate.reference.derivative.order_in(time);
    let tally =
        Tally { variable: time, rows: Vec::new(), is_quasilinear: false, lines: Vec::new() };
    (needed > 0 && !subject.problem.has_data() && subject.at_fixed_times().next().is_none())
        .then(|| in_time(subject, &tally, Count { needed, given: 0 }, None))
}

/// The first line with too few conditions, its count, and whether every line has too few.
fn shortfall(tally: &Tally, count: impl Fn(&Line) -> Count) -> Option<(usize, Count, bool)> {
    let lacks = |line: &Line| count(line).given < count(line).needed;
    let first = tally.lines.iter().position(lacks)?;
    Some((first, count(&tally.lines[first]), tally.lines.iter().all(lacks)))
}

fn given(count: usize) -> String {
    match count {
        0 => "none is given".to_owned(),
        1 => "only 1 is given".to_owned(),
        _ => format!("only {count} are given"),
    }
}

fn face(subject: &Subject, variable: usize, side: Side) -> Site {
    subject.problem.domain.face(variable, side).site
}

/// `, as at x = 0.7, y = 0`, for a fault in only part of a face.
fn example(subject: &Subject, variable: usize, side: Side, line: Option<usize>) -> String {
    let points = subject.points_on(&subject.problem.domain.face(variable, side));
    line.map_or(String::new(), |line| format!(", as at {}", subject.show_point(&points, line)))
}

/// The term to blame and its place: the highest derivative of a field that the rows leave out, or else of any.
fn culprit<'a>(subject: &'a Subject, variable: usize, rows: &[&Row]) -> Option<(&'a Term, Span)> {
    let is_left_out = |term: &Term| {
        let mut quantities = rows.iter().flat_map(|row| &row.quantities);
        quantities.all(|&(field, ..)| field != term.reference.field)
    };
    let order = |(_, term): (usize, &Term)| term.reference.derivative.order_in(variable);
    let highest = subject.highest_term(variable, |_| true)?;
    let left_out = subject.highest_term(variable, is_left_out);
    let (equation, term) =
        left_out.filter(|&other| order(other) == order(highest)).unwrap_or(highest);
    Some((term, subject.span_in(equation, term.leaf)))
}

fn on_faces(
    subject: &Subject,
    faces: &[(&Tally, Side)],
    count: Count,
    partly: Option<usize>,
) -> Diagnostic {
    let (tally, side) = faces[0];
    let shown =
        |&(tally, side): &(&Tally, Side)| subject.names.site(&face(subject, tally.variable, side));
    let place = match (partly, faces.len()) {
        (Some(_), _) => "part of the face",
        (_, 1) => "the face",
        _ => "the faces",
    };
    let place = format!("{place} {}", listed(faces.iter().map(shown), "and"));
    let example = example(subject, tally.variable, side, partly);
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
    let Some((term, span)) = culprit(subject, tally.variable, &here) else { return warning };
    let (field, at) = (&subject.names.fields[term.reference.field], shown(&faces[0]));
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
    subject: &Subject,
    tally: &Tally,
    count: Count,
    partly: Option<usize>,
) -> Diagnostic {
    let name = &subject.names.variables[tally.variable];
    let message = format!(
        "the equations need {} along `{name}`, and {}{}",
        counted(count.needed, "condition"),
        given(count.given),
        example(subject, tally.variable, Side::Low, partly)
    );
    let warning = Diagnostic::warning(Code::MissingCondition, message);
    let rows: Vec<&Row> = tally.rows.iter().collect();
    let Some((term, span)) = culprit(subject, tally.variable, &rows) else { return warning };
    let field = &subject.names.fields[term.reference.field];
    let ties_ends = |row: &Row| row.quantities.iter().any(|other| other.2 != row.quantities[0].2);
    warning.at(span, "").hint(match tally.rows.iter().any(ties_ends) {
        true => format!("match `{field}_{name}` between the ends too, or write `periodic {name}`"),
        false => format!(
            "give `{field}` or a derivative of it at an end, with `boundary ... at {name} = ...`"
        ),
    })
}

fn in_time(subject: &Subject, tally: &Tally, count: Count, partly: Option<usize>) -> Diagnostic {
    let time = tally.variable;
    let order_of = |field: usize| {
        let highest = subject.highest_term(time, |term| term.reference.field == field);
        highest.map_or(0, |(_, term)| term.reference.derivative.order_in(time))
    };
    let is_absent = |&(field, order): &(usize, usize)| {
        let mut quantities = tally.rows.iter().flat_map(|row| &row.quantities);
        quantities.all(|quantity| (quantity.0, quantity.1) != (field, order))
    };
    let wanted = (0..subject.names.fields.len())
        .flat_map(|field| (0..order_of(field)).map(move |order| (field, order)));
    let absent: Vec<(usize, usize)> = wanted.filter(is_absent).collect();
    let statement = |&(field, order): &(usize, usize)| {
        let suffix = subject.names.suffix(&Derivative::new(vec![time; order]));
        format!("initial {}{suffix} = ...", subject.names.fields[field])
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
        example(subject, time, Side::Low, partly)
    );
    let is_blamed =
        |term: &Term| absent.first().is_none_or(|first| first.0 == term.reference.field);
    let warning = Diagnostic::warning(Code::MissingInitialCondition, message).hint(hint);
    match subject.highest_term(time, is_blamed) {
        Some((equation, term)) => warning.at(subject.span_in(equation, term.leaf), ""),
        None => warning,
    }
}

/// Systems are left alone: a pressure or a flux is often given where it need not be, and rightly.
pub fn too_many(subject: &Subject, census: &Census) -> Option<Diagnostic> {
    let problem = &subject.problem;
    let mut in_space =
        census.tallies.iter().filter(|tally| problem.domain.time() != Some(tally.variable));
    let (tally, order, count) = in_space.find_map(|tally| {
        tally.lines.iter().filter(|_| problem.fields.len() == 1).find_map(|line| {
            // `u'^2 = 1` meets both of its ends, by way of a kink.
            let order = line.order.filter(|&order| order > usize::from(tally.is_quasilinear))?;
            (line.on_boundary > order + leeway(subject, tally, order)).then_some((
                tally,
                order,
                line.on_boundary,
            ))
        })
    })?;
    let message = format!(
        "the equation takes {} along `{}`, and {count} are given",
        counted(order, "condition"),
        subject.names.variables[tally.variable]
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
fn leeway(subject: &Subject, tally: &Tally, order: usize) -> usize {
    if subject.problem.domain.dimension() > 1 {
        // A pulse that never nears the outflow is commonly set to zero there too.
        return order % 2;
    }
    let terms = || subject.equations().flat_map(|(index, _)| &subject.terms[index]);
    let has_value = terms().any(|term| term.reference.derivative.order() == 0);
    let gives_value = |row: &&Row| row.quantities.iter().any(|&(_, order, _)| order == 0);
    let fixes_level = !has_value && tally.rows.iter().filter(gives_value).count() == 1;
    let is_homogeneous = subject.equations().all(|(_, equation)| subject.is_homogeneous(equation));
    // One more may fix the level of a solution, or the height of an eigenfunction.
    usize::from(order > 1 && (fixes_level || has_value && is_homogeneous))
}
