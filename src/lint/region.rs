//! A part of a shaped region's boundary on which no condition holds.

use std::sync::Arc;

use super::context::LintContext;
use super::tuning;
use crate::analysis::LinearTerm;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Patch, Support};
use crate::problem::Kind;
use crate::symbolic::Site;

/// Only for equations that diffuse in every direction, since those need a condition all round.
pub fn bare_boundary(context: &LintContext) -> Option<Diagnostic> {
    let (problem, domain) = (&context.problem, &context.problem.domain);
    let region = domain.region.as_ref().filter(|_| !problem.has_data())?;
    let diffuses = |variable: usize| {
        let is_steady = |term: &LinearTerm| {
            problem.pool.as_number(term.slope).is_some() || !problem.kinks.is_empty()
        };
        context
            .highest_term(variable, is_steady)
            .is_some_and(|(_, term)| term.reference.derivative.order_in(variable) > 1)
    };
    domain.space().all(diffuses).then_some(())?;
    let stated = || {
        let others = problem
            .conditions
            .iter()
            .zip(context.linearisation.iter())
            .filter(|(c, _)| matches!(c.kind, Kind::Boundary | Kind::Constraint));
        others.filter(|(_, terms)| {
            terms.iter().any(|term| term.reference.field < problem.stated_fields().len())
        })
    };
    let slack = tuning::ON_BOUNDARY
        * domain.space().map(|index| domain.variables[index].length()).fold(0.0, f64::max);
    let solids = region
        .solids()
        .into_iter()
        .map(|solid| Patch::on(Support::Boundary(String::new(), Arc::new(solid.clone()))));
    for part in domain.faces().into_iter().chain(solids).take(tuning::MOST_BOUNDARY_PARTS) {
        let points = context.points_in(&part.into());
        let mut is_bare = vec![true; points.count()];
        for (condition, terms) in stated() {
            for (index, holds) in context.holds_at(condition, &points).into_iter().enumerate() {
                let point = points.point(index);
                let is_at = |site: &Site| {
                    !site.is_empty() && site.pins().all(|(v, at)| (point[v] - at).abs() < slack)
                };
                let covers = |patch: &Patch| match &patch.support {
                    Support::Boundary(_, shape) => shape.level(&point).abs() < slack,
                    _ => is_at(&patch.site),
                };
                let is_covered = condition.place.patches.iter().any(covers)
                    || terms.iter().any(|term| is_at(&term.reference.site));
                is_bare[index] &= !(holds && is_covered);
            }
        }
        if is_bare.iter().filter(|&&is_bare| is_bare).count() as f64
            > tuning::LEAST_BARE_SHARE * points.count() as f64
        {
            let place = context.show_point(&points, is_bare.iter().position(|&is_bare| is_bare)?);
            let warning = Diagnostic::warning(
                Code::MissingCondition,
                format!("the boundary has no condition around {place}"),
            );
            let hint =
                "give it one with `on` and its shape's name; an insulated boundary is `dn(u) = 0`";
            return Some(
                warning
                    .at(context.equations().next()?.1.span, "this needs one all round")
                    .hint(hint),
            );
        }
    }
    None
}
