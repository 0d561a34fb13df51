//! Measuring expressions at sample points. The points are always the same, so a plan needs no seed.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};

use rand::{RngExt, SeedableRng};

use super::tuning;
use crate::geometry::{Domain, Place, Points, Random, Sampler};
use crate::symbolic::{Expr, FieldRef, Pool, Program};

thread_local! {
    /// A plan surveys the same few places many times, and on a shape most of the cost is in drawing.
    static DRAWN: RefCell<VecDeque<(Place, Domain, Points)>> = RefCell::default();
}

/// A generator that gives the same numbers on every run.
pub fn fixed_random() -> Random {
    Random::seed_from_u64(0)
}

/// The survey points of a place.
pub fn points(pool: &Pool, domain: &Domain, place: &Place) -> Points {
    let draw =
        || place.sample(domain, pool, tuning::SURVEY_POINTS, Sampler::Sobol, &mut fixed_random());
    // Filters and interfaces are indices into a pool, so they cannot be keys of a cache that outlives it.
    // Measurements need no drawing.
    if place.filter.is_some() || place.is_interface() || place.measured().is_some() {
        return draw();
    }
    DRAWN.with_borrow_mut(|drawn| {
        let known = drawn.iter().find(|entry| (&entry.0, &entry.1) == (place, domain));
        known.map(|entry| entry.2.clone()).unwrap_or_else(|| {
            let points = draw();
            drawn.truncate(tuning::REMEMBERED_PLACES - 1);
            drawn.push_front((place.clone(), domain.clone(), points.clone()));
            points
        })
    })
}

/// Evaluates expressions with each field reference drawn evenly from the `(centre, radius)` given for it.
pub fn with_trial_fields(
    pool: &Pool,
    points: &Points,
    roots: &[Expr],
    range: impl Fn(&FieldRef) -> (f64, f64),
) -> Vec<Vec<f64>> {
    let mut random = fixed_random();
    let draw = |(leaf, reference): (Expr, FieldRef)| {
        let (centre, radius) = range(&reference);
        (
            leaf,
            (0..points.count()).map(|_| centre + radius * random.random_range(-1.0..1.0)).collect(),
        )
    };
    let trials: HashMap<Expr, Vec<f64>> = pool.field_refs(roots).into_iter().map(draw).collect();
    points.run_with(pool, &Program::new(pool, roots), |leaf| &trials[&leaf])
}

/// Whether an expression without fields is anywhere too large, beside `size`, to be rounding or a truncated series.
pub fn is_noticeable(pool: &Pool, domain: &Domain, expr: Expr, place: Place, size: f64) -> bool {
    points(pool, domain, &place)
        .evaluate(pool, expr)
        .iter()
        .any(|value| value.abs() > tuning::NOTICEABLE * size)
}

/// The root mean square of the finite values; zero if there are none.
pub fn rms(values: &[f64]) -> f64 {
    let finite = || values.iter().filter(|value| value.is_finite());
    (finite().map(|value| value * value).sum::<f64>() / finite().count().max(1) as f64).sqrt()
}

/// The root mean square with the very largest values cut down, so that one beside a singular point does not rule it.
pub fn trimmed_rms(values: &[f64]) -> f64 {
    let peak = peak(values);
    rms(&values.iter().map(|value| value.abs().min(peak)).collect::<Vec<_>>())
}

/// The median of the values' sizes.
pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// A size that most of the values stay below, which stands for them all.
pub fn typical(values: &[f64]) -> f64 {
    quantile(values, tuning::TYPICAL_QUANTILE)
}

/// The largest size, ignoring a few outliers.
pub fn peak(values: &[f64]) -> f64 {
    quantile(values, tuning::PEAK_QUANTILE)
}

/// The size that this fraction of the finite values do not exceed. A singular point does not sway it.
pub fn quantile(values: &[f64], fraction: f64) -> f64 {
    let mut sizes: Vec<f64> =
        values.iter().map(|value| value.abs()).filter(|size| size.is_finite()).collect();
    let rank = ((sizes.len() as f64 - 1.0) * fraction).round() as usize;
    if rank < sizes.len() { *sizes.select_nth_unstable_by(rank, f64::total_cmp).1 } else { 0.0 }
}

/// The middle of the finite values' range and half of its width.
pub fn spread(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let (low, high) =
        finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some((0.5 * (low + high), 0.5 * (high - low)))
}

/// Rounds to two significant digits, so that a printed choice is the choice itself.
pub fn round(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
