//! Fields at earlier times. A slab reads them from the slabs before it, as it would a known term.

use super::tuning::{ECHOES_OF_THE_START, MOST_ECHOES, POINTS_TO_FIND_A_DELAY};
use crate::analysis::survey::fixed_random;
use crate::cells::quadrature::sign_changes;
use crate::cells::tuning::ROOT_SEARCH_INTERVALS;
use crate::geometry::{Domain, Place, Points, Sampler};
use crate::model::cells::split_orders;
use crate::model::slabs::SlabModel;
use crate::symbolic::{Expr, FieldRef, Pool};

/// The least time by which a computed place lies before its point. It is infinite if there is no such place.
pub fn shortest_delay(pool: &Pool, domain: &Domain, references: &[(Expr, FieldRef)]) -> f64 {
    let computed = Vec::from_iter(
        references.iter().map(|(_, reference)| &reference.site).filter(|site| site.is_computed()),
    );
    let Some(time) = domain.time().filter(|_| !computed.is_empty()) else { return f64::INFINITY };
    let points = Place::interior().sample(
        domain,
        pool,
        POINTS_TO_FIND_A_DELAY,
        Sampler::Sobol,
        &mut fixed_random(),
    );
    let delays = computed.into_iter().flat_map(|site| {
        let pairs =
            points.coordinates[time].iter().zip(points.moved(site).coordinates.swap_remove(time));
        // Up to the first time, the history answers.
        pairs.filter(|&(_, then)| then > domain.variables[time].low).map(|(now, then)| now - then)
    });
    delays.fold(domain.variables[time].length(), f64::min)
}

/// The times at which a delay first reaches the start or another of the `breaks`, those at which it reaches these, and so on.
/// The solution is rough at each, though smoother each time.
pub fn echoes(
    pool: &mut Pool,
    domain: &Domain,
    references: &[(Expr, FieldRef)],
    breaks: &[f64],
) -> Vec<f64> {
    let Some(time) = domain.time() else { return Vec::new() };
    let mut delayed = Vec::from_iter(
        references.iter().map(|(_, reference)| pool.coordinate_at(&reference.site, time)),
    );
    delayed.retain(|&then| {
        then != pool.variable(time) && domain.space().all(|axis| !pool.depends_on(then, axis))
    });
    delayed.sort_unstable();
    delayed.dedup();
    let (range, mut all, mut latest) = (&domain.variables[time], breaks.to_vec(), breaks.to_vec());
    for _ in 0..ECHOES_OF_THE_START {
        let pairs = Vec::from_iter(
            latest.drain(..).flat_map(|earlier| delayed.iter().map(move |&then| (earlier, then))),
        );
        for (earlier, then) in pairs.iter().copied().filter(|_| pairs.len() <= MOST_ECHOES) {
            let gap = |times: &[f64]| {
                Vec::from_iter(
                    Points::new(vec![times.to_vec(); time + 1])
                        .evaluate(pool, then)
                        .into_iter()
                        .map(|then| then - earlier),
                )
            };
            for echo in sign_changes(&gap, [earlier, range.high], ROOT_SEARCH_INTERVALS) {
                if all.iter().all(|known| (known - echo).abs() > range.hair()) {
                    all.push(echo);
                    latest.push(echo);
                }
            }
        }
    }
    all.split_off(breaks.len())
}

/// Sets the points' data to the `recalled` values. Before there is a past, only a history is read.
pub fn recall(past: Option<&SlabModel>, recalled: &[FieldRef], points: &mut Points) {
    let time = points.coordinates.len() - 1;
    let of_reference = |reference: &FieldRef| {
        let Some(past) = past else { return vec![0.0; points.count()] };
        let (orders, rate) = split_orders(&reference.derivative, Some(time));
        past.channels(
            &[((reference.field, orders), rate)],
            &points.moved(&reference.site).coordinates,
        )
        .swap_remove(0)
    };
    points.data = recalled.iter().map(of_reference).collect();
}
