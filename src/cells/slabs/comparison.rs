//! How far two marches' solutions are apart.

use super::tuning::COMPARED_POINTS;
use crate::analysis::survey::fixed_random;
use crate::assess::ErrorEstimate;
use crate::geometry::{Place, Sampler};
use crate::model::slabs::SlabModel;
use crate::symbolic::Pool;

/// For each field that has one of the `sizes`, in the norm of a `power`. `shorter` must not reach further than `other`.
pub fn difference(
    shorter: &SlabModel,
    other: &SlabModel,
    sizes: &[f64],
    power: i32,
) -> ErrorEstimate {
    let count = COMPARED_POINTS[shorter.domain.space().len()];
    let points = Place::interior().sample(
        &shorter.domain,
        &Pool::default(),
        count,
        Sampler::Sobol,
        &mut fixed_random(),
    );
    let channels: Vec<_> = (0..sizes.len()).map(|field| ((field, Default::default()), 0)).collect();
    let [values, mut errors] =
        [shorter, other].map(|model| model.channels(&channels, &points.coordinates));
    errors
        .iter_mut()
        .flatten()
        .zip(values.iter().flatten())
        .for_each(|(theirs, ours)| *theirs -= ours);
    ErrorEstimate::from_samples(points, &values, &errors, sizes, power)
}
