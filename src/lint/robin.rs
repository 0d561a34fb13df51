//! Robin conditions whose sign makes the boundary feed whatever is already there.

use super::context::LintContext;
use super::tuning;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Patch, Place};
use crate::problem::{Condition, Kind};
use crate::symbolic::{Binary, Expr, Node};

pub fn wrong_signs(context: &LintContext) -> Vec<Diagnostic> {
    let boundaries = context.stated().filter(|(_, condition)| condition.kind == Kind::Boundary);
    boundaries.filter_map(|(index, condition)| wrong_sign(context, index, condition)).collect()
}

fn wrong_sign(context: &LintContext, index: usize, condition: &Condition) -> Option<Diagnostic> {
    let (pool, domain, terms) =
        (&context.problem.pool, &context.problem.domain, &context.linearisation[index]);
    // The condition may hold other fields, as the temperature of what surrounds the body.
    let field = terms.iter().find(|term| term.reference.derivative.order() > 0)?.reference.field;
    let value = terms
        .iter()
        .position(|term| (term.reference.field, term.reference.derivative.order()) == (field, 0))?;
    let is_plain = terms.iter().all(|term| match term.reference.derivative.variables() {
        _ if pool.has_unknown(term.slope) => false,
        [] => term.reference.field != field || term.reference.site == terms[value].reference.site,
        [along] => {
            term.reference.field == field
                && domain.space().contains(along)
                && term.reference.site == terms[value].reference.site
        }
        _ => false,
    });
    let order = |along: usize| {
        let highest = context.highest_term(along, |term| term.reference.field == field);
        highest.map_or(0, |(_, term)| term.reference.derivative.order_in(along))
    };
    // A steady problem may have any condition that a formula happens to meet. Only `h*(u - 300)` says that it cools.
    let is_excess = |part: &Expr| {
        matches!(pool[*part], Node::Binary(Binary::Add, a, b) if pool.has_field(a) != pool.has_field(b))
            && pool.field_refs(&[*part]).iter().all(|&(leaf, _)| leaf == terms[value].leaf)
    };
    let is_cooling = match domain.time().map_or(0, order) {
        0 => context
            .annotations
            .origins
            .iter()
            .any(|(part, &span)| condition.span.contains(span) && is_excess(part)),
        order => order == 1,
    };
    (is_plain && is_cooling && domain.space().map(order).max() == Some(2)).then_some(())?;
    let feeds = |patch: &&Patch| {
        let points = context
            .points_in(&Place { patches: vec![(*patch).clone()], filter: condition.place.filter });
        points.count() > 0
            && tuning::MILD_TRIALS.into_iter().all(|trial| {
                let slopes = context.slopes(index, &points, trial);
                (0..points.count()).all(|point| {
                    let outward = terms.iter().zip(&slopes).filter_map(|(term, slopes)| {
                        Some(
                            slopes[point]
                                * points.normals[*term.reference.derivative.variables().first()?]
                                    [point],
                        )
                    });
                    outward.sum::<f64>() * slopes[value][point] < 0.0
                })
            })
    };
    let patch = condition.place.patches.iter().take(tuning::MOST_BOUNDARY_PARTS).find(feeds)?;
    let place = Place::from(patch.clone()).describe(pool, &context.names);
    let name = &context.names.fields[field];
    let message = format!(
        "with this sign, the higher `{name}` is {place}, the more flows in: the wall heats a body that is hotter than its surroundings"
    );
    let hint = format!(
        "write it with the outward derivative, which has one sign on every face: `-k*dn({name}) = h*({name} - ambient)`"
    );
    Some(Diagnostic::warning(Code::RobinSign, message).at(condition.span, "").hint(hint))
}
