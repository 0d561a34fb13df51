//! The error from treating an obstacle as a stiff spring, which no residual shows.

use rand::SeedableRng;

use super::ErrorEstimate;
use super::tuning::POINTS_TO_TEST_AN_OBSTACLE;
use crate::geometry::{Place, Random, Sampler};
use crate::model::Model;
use crate::problem::{Obstacle, Problem};

/// Adds it to every field's error, since a field that sinks into its obstacle takes the others along.
pub fn allow_for_obstacles(estimate: &mut ErrorEstimate, problem: &Problem, model: &dyn Model) {
    for &Obstacle { field, excess, least_error } in &problem.obstacles {
        let (pool, random) = (&mut problem.pool.clone(), &mut Random::seed_from_u64(0));
        let (points, own) = (
            Place::interior().sample(
                model.domain(),
                pool,
                POINTS_TO_TEST_AN_OBSTACLE,
                Sampler::Sobol,
                random,
            ),
            pool.field(field),
        );
        if pool
            .field_refs(&[excess])
            .iter()
            .any(|(_, reference)| reference.field >= model.field_names().len())
        {
            continue;
        }
        let mut compiled = model.compile_plain(pool, &[own, excess]);
        compiled.set_points(0, &points);
        let [values, excesses] =
            <[Vec<f64>; 2]>::try_from(compiled.evaluate().values).unwrap_or_default();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let variation = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
            / values.len() as f64)
            .sqrt();
        let error =
            (excesses.into_iter().fold(0.0, f64::max) / variation).min(1.0).hypot(least_error);
        estimate.errors.iter_mut().for_each(|own| *own = own.hypot(error));
    }
}
