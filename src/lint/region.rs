//! Counting conditions on a shaped region, point by point along the normal of its boundary.

use std::collections::BTreeMap;

use super::boundary::Part;
use super::census::{Census, Count, is_countable};
use super::context::LintContext;
use super::dependence::dot;
use super::matching::pair_up;
use super::missing::given;
use super::modes::{ModeCounter, Trials};
use super::{measured, tuning};
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::geometry::Side;
use crate::problem::Kind;
use crate::symbolic::{Expr, format_number};

/// The counts at the points of one part of the boundary.
pub struct PartCount<'a> {
    part: &'a Part,
    counts: Vec<Count>,
    /// Whether every mode is tied to one side, so that the point can take no more than it needs.
    is_elliptic: Vec<bool>,
}

pub fn count<'a>(context: &LintContext, census: &Census, parts: &'a [Part]) -> Vec<PartCount<'a>> {
    let domain = &context.problem.domain;
    // A constraint on a plane through the region may stand in for a condition on its boundary.
    let has_plane = context.stated().any(|(index, condition)| {
        condition.kind == Kind::Constraint
            && condition.place.dimension(domain) + 1 >= domain.dimension()
            && !context.at_fixed_times().any(|fixed| fixed.span == condition.span)
            && parts.iter().flat_map(|part| &part.conditions).all(|&(other, _)| other != index)
    });
    if parts.is_empty() || has_plane || !is_countable(context) {
        return Vec::new();
    }
    let mut counter = ModeCounter::new(context, None, census.start);
    let is_quasilinear = counter.is_quasilinear();
    let leaves: Vec<Vec<Expr>> = context
        .linearisation
        .iter()
        .map(|terms| terms.iter().map(|term| term.leaf).collect())
        .collect();
    let count_on = |part: &'a Part| {
        let modes = counter.at_boundary(&part.points);
        let count = |(point, trials): (usize, &Trials)| {
            let needed =
                trials.iter().flatten().map(|modes| modes.needed_at(Side::High, is_quasilinear));
            let rows: Vec<&[Expr]> = part.at(point).map(|index| &leaves[index][..]).collect();
            Count { needed: needed.min().unwrap_or(0), given: pair_up(&rows).len() }
        };
        let is_elliptic = |trials: &Trials| {
            trials.iter().all(|modes| {
                modes.is_some_and(|m| m.degree > 0 && m.decaying.map(|n| 2 * n) == [m.degree; 2])
            })
        };
        PartCount {
            part,
            counts: modes.iter().enumerate().map(count).collect(),
            is_elliptic: modes.iter().map(is_elliptic).collect(),
        }
    };
    parts.iter().map(count_on).collect()
}

/// One warning for each kind of shortfall, at the first part that has it.
pub fn too_few(context: &LintContext, parts: &[PartCount]) -> Vec<Diagnostic> {
    let (mut found, supplied) = (BTreeMap::new(), measured::conditions_supplied(context));
    for PartCount { part, counts, .. } in parts {
        let lacks =
            |point: usize| counts[point].given.saturating_add(supplied) < counts[point].needed;
        let Some(point) = part.where_often(lacks) else { continue };
        let Count { needed, given: count } = counts[point];
        let place = match part.patch.is_pinned() && (0..counts.len()).all(lacks) {
            true => format!("the face `{}`", context.names.site(&part.patch.site)),
            false => format!("the boundary around {}", context.show_point(&part.points, point)),
        };
        let message = match (count, needed) {
            (0, 1) => format!("there is no condition on {place}"),
            _ => format!("{place} needs {}, and {}", counted(needed, "condition"), given(count)),
        };
        let how = match part.patch.is_pinned() {
            true => format!("`at {}`", context.names.site(&part.patch.site)),
            false => "with `on` and its shape's name".to_owned(),
        };
        let hint = match count {
            0 => format!(
                "give it one {how}; no flux, as in `dn({}) = 0`, is never assumed",
                context.names.fields[0]
            ),
            _ => format!("add a condition on another field or on a derivative, {how}"),
        };
        let blamed = part.at(point).next().or(context.equations().next().map(|(index, _)| index));
        let span = blamed.map(|index| context.problem.conditions[index].span).unwrap_or_default();
        let warning = Diagnostic::warning(Code::MissingCondition, message).at(span, "").hint(hint);
        found.entry((count, needed)).or_insert(warning);
    }
    found.into_values().collect()
}

/// As in a box, systems are left alone.
pub fn too_many(context: &LintContext, parts: &[PartCount]) -> Option<Diagnostic> {
    (context.problem.stated_fields().len() == 1).then_some(())?;
    // One that ties two faces together is counted on both.
    let is_tie = |index: usize| {
        let sites = context.linearisation[index].iter().map(|term| &term.reference.site);
        sites.clone().zip(sites.skip(1)).any(|(site, next)| site != next)
    };
    parts.iter().find_map(|PartCount { part, counts, is_elliptic }| {
        part.conditions.iter().all(|&(index, _)| !is_tie(index)).then_some(())?;
        let point = part.where_often(|point| {
            is_elliptic[point] && counts[point].given > counts[point].needed
        })?;
        let message = format!(
            "the equation takes {} on the boundary around {}, and {} are given",
            counted(counts[point].needed, "condition"),
            context.show_point(&part.points, point),
            counts[point].given
        );
        let warning = Diagnostic::warning(Code::TooManyConditions, message).hint(EVERYWHERE);
        let spans: Vec<_> =
            part.at(point).map(|index| context.problem.conditions[index].span).collect();
        Some(spans.into_iter().rev().fold(warning, |warning, span| warning.at(span, "")))
    })
}

const EVERYWHERE: &str = "a condition without a place holds on the whole boundary, and a later one does not replace it: keep them apart with `on` or `where`";

/// Two conditions that set the same quantity on a solid's boundary to different values.
pub fn conflict(context: &LintContext, parts: &[Part]) -> Option<Diagnostic> {
    parts.iter().find_map(|part| {
        let linear: Vec<_> =
            part.conditions.iter().filter(|(index, _)| context.is_linear(*index)).collect();
        let pairs =
            (0..linear.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        pairs
            .take(tuning::MOST_PAIRS)
            .find_map(|pair| disagreement(context, part, pair.map(|index| linear[index])))
    })
}

fn disagreement(
    context: &LintContext,
    part: &Part,
    pair: [&(usize, Vec<bool>); 2],
) -> Option<Diagnostic> {
    let [first, second] = pair.map(|&(index, _)| &context.problem.conditions[index]);
    let [terms, others] = pair.map(|&(index, _)| &context.linearisation[index]);
    (terms.iter().map(|term| term.leaf).eq(others.iter().map(|term| term.leaf))).then_some(())?;
    let slopes = pair.map(|&(index, _)| context.slopes(index, &part.points, 0));
    let sources = [first, second].map(|condition| context.source(condition, &part.points));
    // What each condition gives the first one's quantity, if the two are about the same one.
    let values = |point: usize| -> Option<[f64; 2]> {
        let [ours, theirs] =
            slopes.each_ref().map(|slopes| Vec::from_iter(slopes.iter().map(|slope| slope[point])));
        let ratio = dot(&ours, &theirs) / dot(&theirs, &theirs);
        let length = dot(&ours, &ours).sqrt();
        let is_parallel = ours
            .iter()
            .zip(&theirs)
            .all(|(a, b)| (a - ratio * b).abs() <= tuning::CANCELLED * length);
        let size: f64 = terms
            .iter()
            .zip(&ours)
            .map(|(term, slope)| slope.abs() * context.size_of(&term.reference))
            .sum();
        let values = [-sources[0][point], -ratio * sources[1][point]];
        let differ = (values[0] - values[1]).abs() > tuning::NOTICEABLE * size;
        (pair[0].1[point] && pair[1].1[point] && is_parallel && differ).then_some(values)
    };
    let point = part.where_often(|point| values(point).is_some())?;
    let [one, other] = values(point)?.map(|value| format_number(survey::round(value + 0.0)));
    let message = format!(
        "two conditions hold on the boundary around {}, and disagree",
        context.show_point(&part.points, point)
    );
    let error = Diagnostic::error(Code::ConflictingValues, message)
        .at(second.span, format!("about {other} there"))
        .at(first.span, format!("about {one}"));
    Some(error.hint(EVERYWHERE))
}
