//! Given values that contradict each other, or an equation.

use std::collections::HashMap;

use super::subject::{Subject, moved};
use crate::analysis::prescribed::Prescribed;
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Patch, Points, Side};
use crate::problem::{Kind, Problem};
use crate::symbolic::{Derivative, FieldRef, Node, Program, Site, format_number};

/// A smaller difference, as a share of the expected size, is rounding or a series cut short.
const NOTICEABLE: f64 = 1e-4;
/// Pairs of patches compared for two conditions. A box in many dimensions has too many edges to visit.
const MOST_PAIRS: usize = 256;
/// Longer data are a series, whose derivatives need not converge.
const LONGEST_DATA: usize = 200;

/// Two values for one quantity, and a point where they differ.
struct Disagreement<'a> {
    pair: [&'a Prescribed; 2],
    site: Site,
    point: String,
    values: [f64; 2],
}

/// For each two conditions, the first disagreement between patches that `admits` lets through.
fn disagreements<'a>(
    subject: &'a Subject,
    admits: impl Fn(&Prescribed, &Prescribed) -> bool,
) -> Vec<Disagreement<'a>> {
    let conditions: Vec<&[Prescribed]> =
        subject.prescribed.chunk_by(|a, b| a.condition == b.condition).collect();
    let mut found = Vec::new();
    for (index, later) in conditions.iter().enumerate() {
        for earlier in &conditions[..=index] {
            let pairs = later.iter().take(MOST_PAIRS).flat_map(|second| {
                earlier.iter().take(MOST_PAIRS).map(move |first| [first, second])
            });
            let meeting = pairs.filter(|[first, second]| {
                let (ours, theirs) = (&first.patch.site, &second.patch.site);
                (first.field, &first.derivative) == (second.field, &second.derivative)
                    && first.value != second.value
                    && ours.pins().all(|(v, at)| theirs.value_of(v).is_none_or(|other| other == at))
                    && admits(first, second)
            });
            found.extend(meeting.take(MOST_PAIRS).find_map(|pair| compare(subject, pair)));
        }
    }
    found
}

fn compare<'a>(subject: &Subject, pair: [&'a Prescribed; 2]) -> Option<Disagreement<'a>> {
    let problem = &subject.problem;
    let site = pair[0].patch.site.and(&pair[1].patch.site);
    // Each on its own patch, which decides its normal.
    let points = pair.map(|given| at_least_once(subject, &given.patch, &site));
    let [first, second] = [0, 1].map(|index| {
        let (given, points) = (pair[index], &points[index]);
        let holds = subject.holds_at(&problem.conditions[given.condition], points);
        let values = points.evaluate(&problem.pool, given.value).into_iter().zip(holds);
        values.map(|(value, holds)| if holds { value } else { f64::NAN }).collect::<Vec<_>>()
    });
    let least = NOTICEABLE * subject.size_of(&quantity(pair[0]));
    let gap = |&point: &usize| (first[point] - second[point]).abs();
    let noticeable = (0..first.len()).filter(|point| gap(point) > least);
    let worst = noticeable.max_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let point = subject.show_point(&points[0], worst);
    Some(Disagreement { pair, site, point, values: [first[worst], second[worst]] })
}

/// Points of a patch that lie at a site: one, if that leaves no variable free.
fn at_least_once(subject: &Subject, patch: &Patch, site: &Site) -> Points {
    let points = moved(&subject.points_on(patch), site);
    if site.pins().len() == subject.names.variables.len() { points.select(&[0]) } else { points }
}

fn quantity(given: &Prescribed) -> FieldRef {
    FieldRef { field: given.field, derivative: given.derivative.clone(), site: Site::default() }
}

pub fn conflicts(subject: &Subject) -> Vec<Diagnostic> {
    let describe = |Disagreement { pair, site, point, values }: Disagreement| {
        let [first, second] = pair.map(|given| &subject.problem.conditions[given.condition]);
        let name = subject.names.field_ref(&quantity(pair[0]));
        let hint = match subject.problem.domain.time() {
            Some(time) if second.kind == Kind::Initial => {
                let rate = FieldRef { derivative: pair[0].derivative.then(time), ..quantity(pair[0]) };
                let rate = subject.names.field_ref(&rate);
                format!("keep one of them; a starting velocity is written `initial {rate} = ...`")
            }
            _ => "a later condition does not replace an earlier one: keep them apart with `at` or `where`"
                .to_owned(),
        };
        let [one, other] = values.map(|value| format_number(survey::round(value)));
        let [one, other] = if one == other { values.map(format_number) } else { [one, other] };
        let message =
            format!("`{name}` is given two different values at {}", subject.names.site(&site));
        Diagnostic::error(Code::ConflictingValues, message)
            .at(second.span, format!("about {other} there"))
            .at(first.span, format!("about {one} at {point}"))
            .hint(hint)
    };
    let on_one_patch = disagreements(subject, |first, second| first.patch == second.patch);
    on_one_patch.into_iter().map(describe).collect()
}

pub fn corner_mismatches(subject: &Subject) -> Vec<Diagnostic> {
    let describe = |Disagreement { pair, site, .. }: Disagreement| {
        let [first, second] = pair.map(|given| subject.problem.conditions[given.condition].span);
        let message = format!(
            "`{}` is given two different values at {}",
            subject.names.fields[pair[0].field],
            subject.names.site(&site)
        );
        let warning = Diagnostic::warning(Code::CornerMismatch, message).at(second, "").hint(
            "make them agree, or write `allow corner-mismatch` if the jump is meant, as in a quench",
        );
        if first == second { warning } else { warning.at(first, "the other value") }
    };
    let meeting = |first: &Prescribed, second: &Prescribed| {
        first.derivative.order() == 0 && first.patch != second.patch
    };
    disagreements(subject, meeting).into_iter().map(describe).collect()
}

/// Given values that jump across the seam of a periodic variable.
pub fn seam_mismatches(subject: &Subject) -> Vec<Diagnostic> {
    let Problem { pool, domain, conditions, .. } = &subject.problem;
    let jump = |given: &Prescribed| {
        let (condition, points) = (&conditions[given.condition], subject.points_on(&given.patch));
        let least = NOTICEABLE * subject.size_of(&quantity(given));
        let free = given.patch.free_variables(domain).into_iter();
        let range = free.filter(|&along| domain.variables[along].periodic).find_map(|along| {
            let range = &domain.variables[along];
            let [low, high] = [range.low, range.high]
                .map(|end| moved(&points, &Site::at(along, end)).evaluate(pool, given.value));
            low.iter().zip(high).any(|(low, high)| (low - high).abs() > least).then_some(range)
        })?;
        let message = format!(
            "`{}` is given different values at the two ends of `{}`, which is periodic",
            subject.names.fields[given.field], range.name
        );
        let warning = Diagnostic::warning(Code::CornerMismatch, message).at(condition.span, "");
        Some(warning.hint(
            "make the range a whole period, or write `allow corner-mismatch` if the jump is meant",
        ))
    };
    let is_whole_value = |given: &&Prescribed| {
        given.derivative.order() == 0 && conditions[given.condition].place.filter.is_none()
    };
    if domain.variables.iter().all(|variable| !variable.periodic) {
        return Vec::new();
    }
    let by_condition = subject.prescribed.chunk_by(|a, b| a.condition == b.condition);
    by_condition.filter_map(|all| all.iter().filter(is_whole_value).find_map(jump)).collect()
}

/// Finds faces on which every term of an equation is given, and the terms do not balance.
pub fn unmet_equations(subject: &mut Subject) -> Vec<Diagnostic> {
    let domain = subject.problem.domain.clone();
    let mut found = Vec::new();
    for equation in subject.equations().map(|(index, _)| index).collect::<Vec<_>>() {
        let mut faces = domain.faces();
        faces.extend(domain.time().map(|time| domain.face(time, Side::Low)));
        found.extend(faces.iter().find_map(|face| unmet_on(subject, equation, face)));
    }
    found
}

fn unmet_on(subject: &mut Subject, equation: usize, face: &Patch) -> Option<Diagnostic> {
    let (across, _) = face.site.pins().next()?;
    let (mut known, mut causes) = (HashMap::new(), Vec::new());
    for term in &subject.terms[equation] {
        let FieldRef { field, derivative, site } = &term.reference;
        let (normal, along): (Vec<usize>, Vec<usize>) =
            derivative.variables().iter().partition(|&&variable| variable == across);
        let given = subject.prescribed.iter().find(|given| {
            (given.field, given.derivative.variables(), &given.patch) == (*field, &normal[..], face)
                && subject.problem.conditions[given.condition].place.filter.is_none()
        })?;
        let pool = &mut subject.problem.pool;
        if !site.is_empty() || pool.reachable(&[given.value]).len() > LONGEST_DATA {
            return None;
        }
        known.insert(term.reference.clone(), pool.diff_by(given.value, &Derivative::new(along)));
        causes.push((normal.len(), given.condition));
    }
    let problem = &mut subject.problem;
    let condition = &problem.conditions[equation];
    let residual = problem.pool.substitute(condition.residual, |_, node| match node {
        Node::Field(reference) => known.get(reference).copied(),
        _ => None,
    });
    (!problem.pool.has_unknown(residual)).then_some(())?;
    let condition = &subject.problem.conditions[equation];
    let points = subject.points_on(face);
    let values = points.evaluate(&subject.problem.pool, residual);
    let held = values.into_iter().zip(subject.holds_at(condition, &points));
    let misses: Vec<f64> = held.filter_map(|(value, holds)| holds.then_some(value)).collect();
    let miss = survey::quantile(&misses, 0.9);
    let terms = &subject.terms[equation];
    let slopes = Vec::from_iter(terms.iter().map(|term| term.slope));
    let slopes = subject.run_trial(&Program::new(&subject.problem.pool, &slopes), &points, 0);
    let sizes = terms.iter().zip(&slopes);
    let size: f64 =
        sizes.map(|(term, slope)| survey::rms(slope) * subject.size_of(&term.reference)).sum();
    let &(_, cause) = causes.iter().max().filter(|_| miss > 10.0 * NOTICEABLE * size)?;
    let message = format!(
        "the values given at {} leave an equation unmet there, by about {}",
        subject.names.site(&face.site),
        format_number(survey::round(miss))
    );
    let warning = Diagnostic::warning(Code::InconsistentConditions, message)
        .at(subject.problem.conditions[cause].span, "")
        .at(condition.span, "the equation")
        .hint("correct the values, or leave out one that the equation already determines");
    Some(warning)
}
