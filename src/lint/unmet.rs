//! Faces on which every term of an equation is prescribed, and the terms do not balance.

use std::collections::HashMap;

use super::context::LintContext;
use super::tuning;
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Patch, Side};
use crate::symbolic::{Derivative, FieldRef, Node, format_number};

pub fn find(context: &mut LintContext) -> Vec<Diagnostic> {
    let domain = context.problem.domain.clone();
    let mut found = Vec::new();
    for equation in context.equations().map(|(index, _)| index).collect::<Vec<_>>() {
        let mut faces = domain.faces();
        faces.extend(domain.time().map(|time| domain.face(time, Side::Low)));
        found.extend(faces.iter().find_map(|face| unmet_on(context, equation, face)));
    }
    found
}

fn unmet_on(context: &mut LintContext, equation: usize, face: &Patch) -> Option<Diagnostic> {
    let (across, _) = face.site.pins().next()?;
    let (mut known, mut causes) = (HashMap::new(), Vec::new());
    for term in &context.linearisation[equation] {
        let FieldRef { field, derivative, site } = &term.reference;
        let (normal, along): (Vec<usize>, Vec<usize>) =
            derivative.variables().iter().partition(|&&variable| variable == across);
        let given = context.prescribed.iter().find(|given| {
            (given.field, given.derivative.variables(), &given.patch) == (*field, &normal[..], face)
                && context.problem.conditions[given.condition].place.filter.is_none()
        })?;
        let pool = &mut context.problem.pool;
        if !site.is_empty()
            || pool.reachable(&[given.value]).len() > tuning::LONGEST_DIFFERENTIATED_DATA
        {
            return None;
        }
        known.insert(term.reference.clone(), pool.diff_by(given.value, &Derivative::new(along)));
        causes.push((normal.len(), given.condition));
    }
    let problem = &mut context.problem;
    let condition = &problem.conditions[equation];
    let residual = problem.pool.substitute(condition.residual, |_, node| match node {
        Node::Field(reference) => known.get(reference).copied(),
        _ => None,
    });
    (!problem.pool.has_unknown(residual)).then_some(())?;
    let condition = &context.problem.conditions[equation];
    let points = context.points_on(face);
    let values = points.evaluate(&context.problem.pool, residual);
    let held = values.into_iter().zip(context.holds_at(condition, &points));
    let misses: Vec<f64> = held.filter_map(|(value, holds)| holds.then_some(value)).collect();
    let miss = survey::quantile(&misses, tuning::UNMET_QUANTILE);
    let terms = &context.linearisation[equation];
    let slopes = context.slopes(equation, &points, 0);
    let sizes = terms.iter().zip(&slopes);
    let size: f64 =
        sizes.map(|(term, slope)| survey::rms(slope) * context.size_of(&term.reference)).sum();
    let &(_, cause) =
        causes.iter().max().filter(|_| miss > tuning::UNMET_FACTOR * tuning::NOTICEABLE * size)?;
    let message = format!(
        "the values given at {} leave an equation unmet there, by about {}",
        context.names.site(&face.site),
        format_number(survey::round(miss))
    );
    let warning = Diagnostic::warning(Code::InconsistentConditions, message)
        .at(context.problem.conditions[cause].span, "")
        .at(condition.span, "the equation")
        .hint("correct the values, or leave out one that the equation already determines");
    Some(warning)
}
