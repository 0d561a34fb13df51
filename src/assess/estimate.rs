//! How wrong a solution is, and where, as far as can be told without a reference.

use serde::{Deserialize, Serialize};

use super::size_of_error;
use super::tuning::{
    LEAST_SHARE_OF_A_MEAN, LEAST_SHARE_OF_A_SIZE, LEAST_VARIATION_IN_ERRORS,
    LEAST_VARIATION_OF_A_MEAN, POINTS_OF_AN_ESTIMATE,
};
use crate::geometry::Points;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ErrorEstimate {
    /// For each field, the L2 error over the L2 size of its variation about its mean. It is infinite if the problem was not solved.
    pub errors: Vec<f64>,
    /// Points all over the region, and at each the largest of the fields' errors in the same units.
    pub points: Points,
    pub map: Vec<f64>,
    /// Whether it leaves out how errors spread and grow, so that it cannot vouch for a solution.
    pub is_a_guess: bool,
}

/// The mean of a power of some values' sizes, to its root.
fn norm(values: impl ExactSizeIterator<Item = f64>, power: i32) -> f64 {
    let count = values.len().max(1) as f64;
    (values.map(|value| size_of_error(value).powi(power)).sum::<f64>() / count)
        .powf(f64::from(power).recip())
}

impl ErrorEstimate {
    /// From each field's values and errors at some points, in the norm of a `power`. A field that is constant or zero is
    /// measured against its mean or its expected size, since its own variation is only its error.
    pub fn from_samples(
        points: Points,
        values: &[Vec<f64>],
        errors: &[Vec<f64>],
        sizes: &[f64],
        power: i32,
    ) -> Self {
        let mut estimate = ErrorEstimate {
            errors: Vec::new(),
            map: vec![0.0; points.count()],
            points,
            is_a_guess: false,
        };
        for ((values, errors), size) in values.iter().zip(errors).zip(sizes) {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            let (error, own) = (
                norm(errors.iter().copied(), power),
                norm(values.iter().map(|value| value - mean), power),
            );
            let stand_ins = [(*size, LEAST_SHARE_OF_A_SIZE), (mean.abs(), LEAST_SHARE_OF_A_MEAN)];
            let stand_ins = stand_ins.into_iter().filter(|(size, share)| {
                own <= share * size && own <= LEAST_VARIATION_IN_ERRORS * error
            });
            let variation = stand_ins
                .fold(own, |most, (size, _)| most.max(size))
                .max(LEAST_VARIATION_OF_A_MEAN * mean.abs());
            estimate.errors.push(size_of_error(error / variation));
            estimate
                .map
                .iter_mut()
                .zip(errors)
                .for_each(|(most, error)| *most = most.max(size_of_error(error / variation)));
        }
        // The map needs fewer points than the norms of a thin front do.
        let kept: Vec<usize> = (0..estimate.map.len().min(POINTS_OF_AN_ESTIMATE))
            .chain(estimate.worst_index())
            .collect();
        ErrorEstimate {
            points: estimate.points.select(&kept),
            map: kept.iter().map(|&index| estimate.map[index]).collect(),
            ..estimate
        }
    }

    /// The same error in each of so many fields, with no word on where.
    pub fn guessed(error: f64, fields: usize) -> Self {
        ErrorEstimate {
            errors: vec![size_of_error(error); fields],
            is_a_guess: true,
            ..ErrorEstimate::default()
        }
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.errors.iter_mut().chain(&mut self.map).for_each(|error| *error *= factor);
        self
    }

    /// With an independent error added to each field's. The map is that of the larger of the two.
    pub fn combined(self, other: &Self) -> Self {
        let added = |(field, own): (usize, &f64)| {
            own.hypot(other.errors.get(field).copied().unwrap_or(0.0))
        };
        let (errors, is_a_guess) =
            (self.errors.iter().enumerate().map(added).collect(), self.is_a_guess);
        let larger = if other.largest() > self.largest() { other.clone() } else { self };
        ErrorEstimate { errors, is_a_guess, ..larger }
    }

    pub fn largest(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }

    /// The point with the largest error.
    pub fn worst_point(&self) -> Option<Vec<f64>> {
        self.worst_index().map(|index| self.points.point(index))
    }

    fn worst_index(&self) -> Option<usize> {
        (0..self.map.len()).max_by(|&a, &b| self.map[a].total_cmp(&self.map[b]))
    }
}
