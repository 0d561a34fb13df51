//! Telling the noise in measurements from a solution's failure to fit them, and weighting them to suit.
//!
//! Noise differs from one point to the next, and a failure does not. So the product of the misfits at
//! neighbouring points averages to the square of the failure alone.

use serde::{Deserialize, Serialize};

use crate::geometry::{Domain, Points};

/// The points whose neighbours are looked for.
const MOST_COMPARED: usize = 2000;
/// Standard errors by which the mean product must exceed zero.
const SIGNIFICANCE: f64 = 3.0;
/// A misfit above this share of the quantity's size is not put down to noise, however it is scattered.
const LARGEST_NOISE: f64 = 0.5;

/// Equations met this well need no more room.
const AMPLE_RESIDUAL: f64 = 1e-5;
const EAGER_DATA_WEIGHT: f64 = 1e3;
const LEAST_DATA_WEIGHT: f64 = 1e-6;
const FIRST_SMOOTHING: f64 = 1e-3;
const LEAST_SMOOTHING: f64 = 1e-13;

/// As mean squares.
#[derive(Clone, Copy, Debug, Default)]
pub struct Misfit {
    pub total: f64,
    pub systematic: f64,
}

impl Misfit {
    pub fn new(domain: &Domain, points: &Points, misfits: &[f64]) -> Self {
        let count = misfits.len();
        let total = misfits.iter().map(|misfit| misfit * misfit).sum::<f64>() / count as f64;
        let scales: Vec<f64> =
            domain.variables.iter().map(|variable| variable.length().recip()).collect();
        let product = |index: usize| {
            let distance = |&other: &usize| -> f64 {
                points
                    .coordinates
                    .iter()
                    .zip(&scales)
                    .map(|(column, scale)| ((column[other] - column[index]) * scale).powi(2))
                    .sum()
            };
            let others =
                (0..count).filter(|&other| other != index).map(|other| (distance(&other), other));
            others
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(0.0, |(_, nearest)| misfits[index] * misfits[nearest])
        };
        let compared = MOST_COMPARED.min(20_000_000 / count).clamp(1, count);
        let products: Vec<f64> =
            (0..compared).map(|index| product(index * count / compared)).collect();
        let mean = products.iter().sum::<f64>() / compared as f64;
        // Neighbours are often each other's, which halves the independent products.
        let error = (total - mean).max(0.0) * (2.0 / compared as f64).sqrt();
        let systematic = if total <= LARGEST_NOISE * LARGEST_NOISE {
            f64::from(mean > SIGNIFICANCE * error) * mean
        } else {
            total
        };
        Misfit { total, systematic: systematic.min(total) }
    }

    pub fn add(&mut self, other: Misfit) {
        self.total += other.total;
        self.systematic += other.systematic;
    }

    pub fn noise(self) -> f64 {
        self.total - self.systematic
    }
}

/// The factors on the data's terms, and beside those on the sought fields' smoothness.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Trust {
    pub data: f64,
    pub smoothing: f64,
}

impl Default for Trust {
    fn default() -> Self {
        Trust { data: 1.0, smoothing: FIRST_SMOOTHING }
    }
}

impl Trust {
    /// With a poor guess the equations pull away from the data, and the compromise is a trap. So the
    /// fields follow the data first, and the unknowns are found from those fields.
    pub const EAGER: Trust =
        Trust { data: EAGER_DATA_WEIGHT, smoothing: FIRST_SMOOTHING / EAGER_DATA_WEIGHT };

    /// What to go on with once training has levelled off, given the other conditions' mean square.
    ///
    /// Least squares would bend the equations to follow noise, so the data count for less until they
    /// are met. Then the smoothing is eased until what is left of the misfit looks like noise.
    pub fn eased(self, physics: f64, misfit: Misfit, is_smoothed: bool) -> Option<Trust> {
        let balanced = (physics / misfit.total).max(1e-2 * self.data).max(LEAST_DATA_WEIGHT);
        if self.data > 1.0 && (is_smoothed || physics.sqrt() > AMPLE_RESIDUAL) {
            Some(Trust::default())
        } else if physics.sqrt() > AMPLE_RESIDUAL && balanced < 0.25 * self.data {
            Some(Trust { data: balanced, ..self })
        } else if is_smoothed && self.smoothing > 0.0 && misfit.systematic > 0.0 {
            let smoothing =
                self.smoothing * (misfit.noise() / misfit.systematic).powi(2).clamp(1e-3, 0.1);
            Some(Trust {
                smoothing: if smoothing < LEAST_SMOOTHING { 0.0 } else { smoothing },
                ..self
            })
        } else {
            None
        }
    }
}
