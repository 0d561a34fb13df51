//! How large each field must be for its terms to balance the sources and the other fields.

use super::wavenumbers::Variation;
use super::{FieldScale, LinearTerm, Linearisation, Scales, ranges, survey, tuning};
use crate::geometry::{Place, Variable};
use crate::problem::{Condition, Problem};
use crate::symbolic::Expr;

/// Enlarges the fields' given ranges until every source can be balanced. A size of zero stands for one not yet known.
pub fn scales(
    problem: &mut Problem,
    linearisation: &Linearisation,
    given: Vec<FieldScale>,
    variations: &[Variation],
) -> Scales {
    let wavenumber = |(variation, variable): (&Variation, &Variable)| {
        variation.frequency.max(tuning::LOWEST_FREQUENCY) / (0.5 * variable.length())
    };
    let wavenumbers = variations.iter().zip(&problem.domain.variables).map(wavenumber).collect();
    let mut scales = Scales { fields: given, wavenumbers, singularities: Vec::new() };
    size_by_sources(&mut scales, problem, linearisation);
    size_by_integrals(&mut scales, problem);
    // Each pass may size a field that the next one builds on.
    for _ in 0..scales.fields.len() {
        let before = scales.fields.clone();
        size_by_couplings(&mut scales, problem, linearisation);
        if scales.fields == before {
            break;
        }
    }
    for field in &mut scales.fields {
        let fallback = if field.offset == 0.0 { 1.0 } else { field.offset.abs() };
        field.size = survey::round(if field.size.is_normal() { field.size } else { fallback });
    }
    scales
}

/// Each condition's source drives the fields that have its highest derivatives.
fn size_by_sources(scales: &mut Scales, problem: &mut Problem, linearisation: &Linearisation) {
    let given: Vec<f64> = scales.fields.iter().map(|field| field.size).collect();
    let sources = ranges::sources(problem, &scales.fields);
    let bottlenecks = bottlenecks(problem, linearisation);
    let surveyed = |(condition, source): (&Condition, Expr)| {
        survey::points(&problem.pool, &problem.domain, &condition.place)
            .evaluate(&problem.pool, source)
    };
    let sources: Vec<Vec<f64>> = problem.conditions.iter().zip(sources).map(surveyed).collect();
    for round in 0..tuning::BALANCING_ROUNDS {
        let mut sizes = given.clone();
        for ((condition, terms), source) in
            problem.conditions.iter().zip(linearisation.iter()).zip(&sources)
        {
            for (field, size) in
                sizes_for_source(scales, problem, &condition.place, terms, source, &bottlenecks)
            {
                if size.is_finite()
                    && size > tuning::LEAST_SIZE_BESIDE_OFFSET * scales.fields[field].offset.abs()
                {
                    sizes[field] = sizes[field].max(size);
                }
            }
        }
        let negligible =
            tuning::LEAST_SIZE_BESIDE_OTHERS * sizes.iter().copied().fold(0.0, f64::max);
        for (field, size) in scales.fields.iter_mut().zip(sizes) {
            let size = if size > negligible { size } else { 0.0 };
            // A nonlinear term stiffens as the field grows. The geometric mean keeps the rounds from oscillating.
            field.size = if round == 0 { size } else { (size * field.size).sqrt() };
        }
    }
}

/// For each field with a derivative of the highest order in one condition, the size at which its terms match the source.
fn sizes_for_source(
    scales: &Scales,
    Problem { pool, domain, .. }: &Problem,
    place: &Place,
    terms: &[LinearTerm],
    source: &[f64],
    bottlenecks: &[Option<Expr>],
) -> Vec<(usize, f64)> {
    let sensitivities = scales.sensitivities(pool, domain, place, terms);
    let is_nonlinear = terms.iter().any(|term| pool.has_field(term.slope));
    let order = terms.iter().map(|term| term.reference.derivative.order()).max();
    let size_of = |field: usize| {
        let bottleneck = bottlenecks[field].filter(|_| order > Some(0));
        let ratios =
            bottleneck.map(|ratio| survey::points(pool, domain, place).evaluate(pool, ratio));
        let stiffness_at = |point: usize| -> f64 {
            let ratio = ratios.as_ref().map_or(1.0, |ratios| ratios[point]);
            let own =
                terms.iter().zip(&sensitivities).filter(|(term, _)| term.reference.field == field);
            own.map(|(_, values)| values[point].abs() * ratio).sum()
        };
        let stiffness: Vec<f64> = (0..source.len()).map(stiffness_at).collect();
        if is_nonlinear {
            // Random trial fields make the stiffness tiny at some points by chance, so it is not taken point by point.
            survey::peak(source) / survey::median(&stiffness)
        } else {
            survey::peak(&Vec::from_iter(
                source.iter().zip(stiffness).map(|(source, stiffness)| source / stiffness),
            ))
        }
    };
    let leading = terms.iter().filter(|term| Some(term.reference.derivative.order()) == order);
    leading.map(|term| (term.reference.field, size_of(term.reference.field))).collect()
}

/// For each field that crosses materials, the least coefficient of its highest derivative over the local one.
///
/// A flux that enters a good conductor may have to leave through the poorest, which then sets the field's size.
fn bottlenecks(problem: &mut Problem, linearisation: &Linearisation) -> Vec<Option<Expr>> {
    let terms: Vec<&LinearTerm> =
        linearisation.equations(problem).flat_map(|(_, terms)| terms).collect();
    let Problem { pool, domain, kinks, fields, .. } = problem;
    let of_field = |field: usize| {
        kinks.iter().find(|kink| kink.field == field)?;
        let own = terms.iter().filter(|term| term.reference.field == field);
        let highest = own.max_by_key(|term| term.reference.derivative.order())?;
        let coefficient = pool.build(highest.slope.abs());
        let values = survey::points(pool, domain, &Place::interior()).evaluate(pool, coefficient);
        let least = survey::quantile(&values, tuning::POOREST_MATERIAL_QUANTILE);
        (least > 0.0).then(|| pool.build(least / coefficient.at_least(least)))
    };
    (0..fields.len()).map(of_field).collect()
}

/// A field that nothing has sized yet is as large as a stated integral of it implies.
fn size_by_integrals(scales: &mut Scales, Problem { pool, domain, integrals, .. }: &Problem) {
    for integral in integrals {
        let stated = scales.fields[integral.mean].offset.abs();
        let fields = pool
            .field_refs(&[integral.integrand])
            .into_iter()
            .map(|(_, reference)| reference.field);
        let open: Vec<usize> = fields.filter(|&field| scales.fields[field].size == 0.0).collect();
        if stated == 0.0 || open.is_empty() {
            continue;
        }
        let points = survey::points(pool, domain, &Place::interior());
        let (mut least_miss, mut best) = (f64::INFINITY, 0.0);
        for step in -tuning::TRIAL_SIZE_STEPS..=tuning::TRIAL_SIZE_STEPS {
            let size = 10f64.powf(tuning::TRIAL_SIZE_DECADES * f64::from(step));
            open.iter().for_each(|&field| scales.fields[field].size = size);
            let values =
                survey::with_trial_fields(pool, &points, &[integral.integrand], |reference| {
                    scales.trial_range(reference)
                });
            let miss = (survey::rms(&values[0]) / stated).ln().abs();
            if miss < least_miss {
                (least_miss, best) = (miss, size);
            }
        }
        open.iter().for_each(|&field| scales.fields[field].size = best);
    }
}

/// A field that nothing has sized yet, such as a pressure, is as large as the others can balance.
fn size_by_couplings(scales: &mut Scales, problem: &Problem, linearisation: &Linearisation) {
    if scales.fields.iter().all(|field| field.size > 0.0) {
        return;
    }
    let mut bounds = vec![f64::INFINITY; scales.fields.len()];
    for (condition, terms) in problem.conditions.iter().zip(linearisation.iter()) {
        let sensitivities =
            scales.sensitivities(&problem.pool, &problem.domain, &condition.place, terms);
        let mut strengths = vec![0.0; scales.fields.len()];
        for (term, values) in terms.iter().zip(sensitivities) {
            strengths[term.reference.field] += survey::typical(&values);
        }
        let others: f64 = strengths
            .iter()
            .zip(&scales.fields)
            .map(|(strength, field)| strength * field.size)
            .sum();
        for (bound, strength) in bounds.iter_mut().zip(strengths).filter(|_| others > 0.0) {
            *bound = bound.min(others / strength);
        }
    }
    for (field, bound) in scales.fields.iter_mut().zip(bounds) {
        if field.size == 0.0 && bound.is_finite() {
            field.size = bound;
        }
    }
}
