//! How far two marches' solutions are apart.

use crate::analysis::survey::fixed_random;
use crate::assess::size_of_error;
use crate::geometry::{Place, Sampler};
use crate::model::slabs::SlabModel;
use crate::symbolic::Pool;

use super::tuning::COMPARED_POINTS;

/// For each field, the mean of a `power` of the difference, to its root, over the same of the field's variation about its mean.
/// `shorter` must not reach further than `other`. No variation counts as less than the `least`.
pub fn differences(shorter: &SlabModel, other: &SlabModel, least: &[f64], power: i32) -> Vec<f64> {
    let count = COMPARED_POINTS[shorter.domain.space().len()];
    let points = Place::interior().sample(
        &shorter.domain,
        &Pool::default(),
        count,
        Sampler::Sobol,
        &mut fixed_random(),
    );
    let channels: Vec<_> = (0..least.len()).map(|field| ((field, Default::default()), 0)).collect();
    let [ours, theirs] =
        [shorter, other].map(|model| model.channels(&channels, &points.coordinates));
    let norm = |values: &mut dyn Iterator<Item = f64>| {
        (values.map(|value| value.abs().powi(power)).sum::<f64>() / points.count() as f64)
            .powf(f64::from(power).recip())
    };
    let of_field = |((ours, theirs), least): ((&Vec<f64>, &Vec<f64>), &f64)| {
        let mean = ours.iter().sum::<f64>() / ours.len() as f64;
        let variation = norm(&mut ours.iter().map(|value| value - mean)).max(*least);
        size_of_error(norm(&mut ours.iter().zip(theirs).map(|(a, b)| a - b)) / variation)
    };
    ours.iter().zip(&theirs).zip(least).map(of_field).collect()
}
