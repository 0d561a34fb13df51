//! Steady conservation laws whose flux is given on the whole boundary. They have a solution only if what
//! flows out is what the source makes.

use std::collections::BTreeMap;

use super::boundary::Part;
use super::context::LintContext;
use super::dependence::dot;
use super::tuning;
use crate::analysis::survey;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::{Domain, Patch, Place, Points, Sampler};
use crate::problem::Condition;
use crate::symbolic::{Derivative, Expr, FieldRef, Site, format_number};

/// The outward flux, as the coefficient of each value or derivative in it.
type Flux = BTreeMap<FieldRef, Expr>;

/// A sum over points that stands for an integral.
#[derive(Default)]
struct Total {
    net: f64,
    /// The integral of the absolute value.
    gross: f64,
    /// The variance that `net` would have if the points were random, which is more than it has.
    variance: f64,
}

impl Total {
    fn add(&mut self, values: &[f64], measure: f64) {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        self.net += measure * mean;
        self.gross += measure * values.iter().map(|value| value.abs()).sum::<f64>() / count;
        self.variance +=
            values.iter().map(|value| ((value - mean) * measure / count).powi(2)).sum::<f64>();
    }
}

pub fn find(context: &mut LintContext, parts: &[Part]) -> Vec<Diagnostic> {
    let is_whole = |&(index, equation): &(usize, &Condition)| {
        equation.place.filter.is_none() && context.is_linear(index)
    };
    let equations: Vec<usize> =
        context.equations().filter(is_whole).map(|(index, _)| index).collect();
    let dimensions = context.problem.domain.space().len();
    let imbalance = |equation: usize| {
        (1..=tuning::MOST_BALANCED_DIMENSIONS).contains(&dimensions).then_some(())?;
        let flux = flux_of(context, equation)?;
        imbalance(context, equation, &flux, parts)
    };
    equations.into_iter().filter_map(imbalance).collect()
}

/// The flux whose divergence is the equation's terms, if there is one. Each `c·∂w` is `∂(c·w) - ∂c·w`, and
/// nothing may be left once every derivative has been moved out in that way.
fn flux_of(context: &mut LintContext, equation: usize) -> Option<Flux> {
    let (pool, domain) = (&mut context.problem.pool, &context.problem.domain);
    let terms = context.linearisation[equation].iter();
    let mut left: BTreeMap<(usize, FieldRef), Vec<Expr>> = terms
        .map(|term| ((term.reference.derivative.order(), term.reference.clone()), vec![term.slope]))
        .collect();
    let mut flux = Flux::new();
    while let Some(((_, reference), parts)) = left.pop_last() {
        let coefficient = pool.sum(parts.clone());
        let values = context.interior.evaluate(pool, coefficient);
        let size = survey::rms(&context.interior.evaluate(pool, parts[0]));
        if parts.len() > 1 && values.iter().all(|value| value.abs() <= tuning::CANCELLED * size) {
            continue;
        }
        let (&along, rest) = reference.derivative.variables().split_last()?;
        let is_plain =
            reference.site.is_empty() && pool.reachable(&[coefficient]).len() < tuning::MOST_PARTS;
        (domain.space().contains(&along) && is_plain).then_some(())?;
        let inner = FieldRef { derivative: Derivative::new(rest.to_vec()), ..reference.clone() };
        let (normal, slope) = (pool.normal(along), pool.diff(coefficient, along));
        let earlier = flux.get(&inner).copied().unwrap_or(pool.number(0.0));
        flux.insert(inner.clone(), pool.build(earlier + coefficient * normal));
        if !pool.is_zero(slope) {
            left.entry((rest.len(), inner)).or_default().push(pool.build(-slope));
        }
    }
    Some(flux)
}

fn imbalance(
    context: &LintContext,
    equation: usize,
    flux: &Flux,
    parts: &[Part],
) -> Option<Diagnostic> {
    let (domain, conditions) = (&context.problem.domain, &context.problem.conditions);
    let time = |time: usize| Site::at(time, domain.variables[time].at(tuning::BALANCED_TIME));
    let now = domain.time().map(time).unwrap_or_default();
    let (mut total, mut spans) = (Total::default(), Vec::new());
    // No area is known for a solid's surface, so only one that nothing crosses can be counted.
    for part in parts.iter().filter(|part| !part.patch.is_pinned()) {
        given_flux(context, flux, part, &mut spans)?
            .iter()
            .all(|&flux| flux == 0.0)
            .then_some(())?;
    }
    for face in domain.faces() {
        let (points, measure) =
            quadrature(context, Patch::at(face.site.and(&now)), tuning::BALANCE_POINTS[0]);
        if points.count() > 0 {
            total.add(
                &given_flux(context, flux, &Part::new(context, face, points), &mut spans)?,
                measure,
            );
        }
    }
    let outflow = total.net;
    let (points, volume) = quadrature(context, Patch::at(now.clone()), tuning::BALANCE_POINTS[1]);
    total.add(&context.source(&conditions[equation], &points.moved(&now)), volume);
    let tolerance =
        tuning::BALANCE_TOLERANCE * total.gross + tuning::BALANCE_ERRORS * total.variance.sqrt();
    // What rounding leaves of `sin(pi*x)` on a face must not count as a flux.
    let terms =
        context.linearisation[equation].iter().zip(context.slopes(equation, &context.interior, 0));
    let size: f64 =
        terms.map(|(term, slopes)| survey::rms(&slopes) * context.size_of(&term.reference)).sum();
    (total.net.abs() > tolerance + tuning::CANCELLED * size * volume).then_some(())?;
    let shown = |value: f64| {
        format_number(survey::round(if value.abs() > tolerance { value } else { 0.0 } + 0.0))
    };
    let message = format!(
        "the fluxes do not balance the source, so there is no solution: they total about {}, where {} is needed",
        shown(outflow),
        shown(outflow - total.net)
    );
    let warning = Diagnostic::warning(Code::UnbalancedFlux, message)
        .at(conditions[equation].span, "")
        .hint("make them match, or leave the flux free on part of the boundary; a value at one point does not absorb the difference");
    Some(spans.into_iter().fold(warning, |warning, span| warning.at(span, "")))
}

/// Even points on the part of a patch that is in the region, and that part's size in space.
fn quadrature(context: &LintContext, patch: Patch, count: usize) -> (Points, f64) {
    let (pool, domain) = (&context.problem.pool, &context.problem.domain);
    let free = domain.space().filter(|&variable| patch.site.value_of(variable).is_none());
    let measure: f64 = free.map(|variable| domain.variables[variable].length()).product();
    let whole = Domain { region: None, ..domain.clone() };
    let points =
        Place::from(patch).sample(&whole, pool, count, Sampler::Sobol, &mut survey::fixed_random());
    let inside: Vec<usize> =
        (0..points.count()).filter(|&index| domain.contains(&points.point(index))).collect();
    (points.select(&inside), measure * inside.len() as f64 / points.count() as f64)
}

/// The flux at each point, if at each it is a combination of linear conditions. Those are added to `spans`.
fn given_flux(
    context: &LintContext,
    flux: &Flux,
    part: &Part,
    spans: &mut Vec<Span>,
) -> Option<Vec<f64>> {
    let (pool, points) = (&context.problem.pool, &part.points);
    let wanted: Vec<Vec<f64>> =
        flux.values().map(|&coefficient| points.evaluate(pool, coefficient)).collect();
    let mut known = Vec::new();
    for (index, holds) in part.conditions.iter().filter(|(index, _)| context.is_linear(*index)) {
        let (condition, terms) =
            (&context.problem.conditions[*index], &context.linearisation[*index]);
        let mut columns = vec![vec![0.0; points.count()]; flux.len()];
        let mut fits = true;
        for (term, slopes) in terms.iter().zip(context.slopes(*index, points, 0)) {
            let is_here = term.reference.site.is_empty() || term.reference.site == part.patch.site;
            let local = FieldRef { site: Site::default(), ..term.reference.clone() };
            match flux.keys().position(|reference| is_here && *reference == local) {
                Some(column) => columns[column] = slopes,
                None => fits = false,
            }
        }
        if fits {
            columns.push(context.source(condition, points));
            known.push((holds, columns));
            spans.extend(Some(condition.span).filter(|span| !spans.contains(span)));
        }
    }
    let at = |columns: &[Vec<f64>], point: usize| {
        Vec::from_iter(columns.iter().map(|column| column[point]))
    };
    let flux_at = |point: usize| {
        // Multiples of the conditions, which are zero, are taken from the flux until only a number is left.
        let (count, mut basis) = (flux.len(), Vec::<Vec<f64>>::new());
        let reduce = |mut row: Vec<f64>, basis: &[Vec<f64>]| {
            let length = dot(&row[..count], &row[..count]).sqrt();
            for earlier in basis {
                let share = dot(&row[..count], &earlier[..count])
                    / dot(&earlier[..count], &earlier[..count]);
                row.iter_mut().zip(earlier).for_each(|(value, other)| *value -= share * other);
            }
            (dot(&row[..count], &row[..count]).sqrt() <= tuning::CANCELLED * length, row)
        };
        for (_, columns) in known.iter().filter(|(holds, _)| holds[point]) {
            if let (false, row) = reduce(at(columns, point), &basis) {
                basis.push(row);
            }
        }
        let (is_given, row) = reduce([at(&wanted, point), vec![0.0]].concat(), &basis);
        is_given.then_some(row[count])
    };
    (0..points.count()).map(flux_at).collect()
}
