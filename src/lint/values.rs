//! Given values that contradict each other.

use super::context::LintContext;
use super::tuning;
use crate::analysis::prescribed::Prescribed;
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Patch, Points};
use crate::problem::{Kind, Obstacle, Problem};
use crate::symbolic::{FieldRef, Site, format_number};

/// Two values for one quantity, and a point where they differ.
struct Disagreement<'a> {
    pair: [&'a Prescribed; 2],
    site: Site,
    point: String,
    values: [f64; 2],
}

/// For each two conditions, the first disagreement between patches that `admits` accepts.
fn disagreements<'a>(
    context: &'a LintContext,
    admits: impl Fn(&Prescribed, &Prescribed) -> bool,
) -> Vec<Disagreement<'a>> {
    let conditions: Vec<&[Prescribed]> =
        context.prescribed.chunk_by(|a, b| a.condition == b.condition).collect();
    let mut found = Vec::new();
    for (index, later) in conditions.iter().enumerate() {
        for earlier in &conditions[..=index] {
            let pairs = later.iter().take(tuning::MOST_PAIRS).flat_map(|second| {
                earlier.iter().take(tuning::MOST_PAIRS).map(move |first| [first, second])
            });
            let meeting = pairs.filter(|[first, second]| {
                let (ours, theirs) = (&first.patch.site, &second.patch.site);
                (first.field, &first.derivative) == (second.field, &second.derivative)
                    && first.value != second.value
                    && ours.pins().all(|(v, at)| theirs.value_of(v).is_none_or(|other| other == at))
                    && admits(first, second)
            });
            found.extend(meeting.take(tuning::MOST_PAIRS).find_map(|pair| compare(context, pair)));
        }
    }
    found
}

fn compare<'a>(context: &LintContext, pair: [&'a Prescribed; 2]) -> Option<Disagreement<'a>> {
    let problem = &context.problem;
    let site = pair[0].patch.site.and(&pair[1].patch.site);
    // Each value is evaluated on its own patch, which decides the normal.
    let points = pair.map(|given| points_at(context, &given.patch, &site));
    let [first, second] = [0, 1].map(|index| {
        let (given, points) = (pair[index], &points[index]);
        let holds = context.holds_at(&problem.conditions[given.condition], points);
        let values = points.evaluate(&problem.pool, given.value).into_iter().zip(holds);
        values.map(|(value, holds)| if holds { value } else { f64::NAN }).collect::<Vec<_>>()
    });
    let least = tuning::NOTICEABLE * context.size_of(&quantity(pair[0]));
    let gap = |&point: &usize| (first[point] - second[point]).abs();
    let noticeable = (0..first.len()).filter(|point| gap(point) > least);
    let worst = noticeable.max_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let point = context.show_point(&points[0], worst);
    Some(Disagreement { pair, site, point, values: [first[worst], second[worst]] })
}

/// Points of a patch that lie at a site: one, if that leaves no variable free.
fn points_at(context: &LintContext, patch: &Patch, site: &Site) -> Points {
    let points = context.points_on(patch).moved(site);
    if site.pins().count() == context.names.variables.len() { points.select(&[0]) } else { points }
}

fn quantity(given: &Prescribed) -> FieldRef {
    FieldRef { field: given.field, derivative: given.derivative.clone(), site: Site::default() }
}

pub fn conflicts(context: &LintContext) -> Vec<Diagnostic> {
    let describe = |Disagreement { pair, site, point, values }: Disagreement| {
        let [first, second] = pair.map(|given| &context.problem.conditions[given.condition]);
        let name = context.names.field_ref(&quantity(pair[0]));
        let hint = match context.problem.domain.time() {
            Some(time) if second.kind == Kind::Initial => {
                let rate = FieldRef { derivative: pair[0].derivative.then(time), ..quantity(pair[0]) };
                let rate = context.names.field_ref(&rate);
                format!("keep one of them; a starting velocity is written `initial {rate} = ...`")
            }
            _ => "a later condition does not replace an earlier one: keep them apart with `at` or `where`"
                .to_owned(),
        };
        let [one, other] = values.map(|value| format_number(survey::round(value)));
        let [one, other] = if one == other { values.map(format_number) } else { [one, other] };
        let message =
            format!("`{name}` is given two different values at {}", context.names.site(&site));
        Diagnostic::error(Code::ConflictingValues, message)
            .at(second.span, format!("about {other} there"))
            .at(first.span, format!("about {one} at {point}"))
            .hint(hint)
    };
    let on_one_patch = disagreements(context, |first, second| first.patch == second.patch);
    on_one_patch.into_iter().map(describe).collect()
}

/// A given value that an obstacle forbids.
pub fn beyond_a_bound(context: &mut LintContext) -> Option<Diagnostic> {
    for Obstacle { field, excess, .. } in context.problem.obstacles.clone() {
        let is_value = |given: &&Prescribed| given.field == field && given.derivative.order() == 0;
        for given in context.prescribed.iter().filter(is_value) {
            let excess = context.problem.pool.define_field(excess, field, given.value);
            let (condition, points) =
                (&context.problem.conditions[given.condition], context.points_on(&given.patch));
            if context.problem.pool.has_field(excess) {
                continue;
            }
            let (least, holds) = (
                tuning::NOTICEABLE * context.size_of(&quantity(given)),
                context.holds_at(condition, &points),
            );
            let excesses = points.evaluate(&context.problem.pool, excess);
            if let Some(point) =
                (0..points.count()).find(|&point| holds[point] && excesses[point] > least)
            {
                let message = format!(
                    "this value of `{}` is beyond its bound at {}",
                    context.names.fields[field],
                    context.show_point(&points, point)
                );
                let hint = "make them agree, or keep the bound away from there with `where`";
                return Some(
                    Diagnostic::warning(Code::InconsistentConditions, message)
                        .at(condition.span, "")
                        .hint(hint),
                );
            }
        }
    }
    None
}

pub fn corner_mismatches(context: &LintContext) -> Vec<Diagnostic> {
    let describe = |Disagreement { pair, site, .. }: Disagreement| {
        let [first, second] = pair.map(|given| context.problem.conditions[given.condition].span);
        let message = format!(
            "`{}` is given two different values at {}",
            context.names.fields[pair[0].field],
            context.names.site(&site)
        );
        let warning = Diagnostic::warning(Code::CornerMismatch, message).at(second, "").hint(
            "make them agree, or write `allow corner-mismatch` if the jump is meant, as in a quench",
        );
        if first == second { warning } else { warning.at(first, "the other value") }
    };
    let meeting = |first: &Prescribed, second: &Prescribed| {
        first.derivative.order() == 0 && first.patch != second.patch
    };
    disagreements(context, meeting).into_iter().map(describe).collect()
}

/// Given values that jump between the two ends of a periodic variable.
pub fn seam_mismatches(context: &LintContext) -> Vec<Diagnostic> {
    let Problem { pool, domain, conditions, .. } = &context.problem;
    let jump = |given: &Prescribed| {
        let (condition, points) = (&conditions[given.condition], context.points_on(&given.patch));
        let least = tuning::NOTICEABLE * context.size_of(&quantity(given));
        let free = given.patch.free_variables(domain).into_iter();
        let range = free.filter(|&along| domain.variables[along].periodic).find_map(|along| {
            let range = &domain.variables[along];
            let [low, high] = [range.low, range.high]
                .map(|end| points.moved(&Site::at(along, end)).evaluate(pool, given.value));
            low.iter().zip(high).any(|(low, high)| (low - high).abs() > least).then_some(range)
        })?;
        let message = format!(
            "`{}` is given different values at the two ends of `{}`, which is periodic",
            context.names.fields[given.field], range.name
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
    let by_condition = context.prescribed.chunk_by(|a, b| a.condition == b.condition);
    by_condition.filter_map(|all| all.iter().filter(is_whole_value).find_map(jump)).collect()
}
