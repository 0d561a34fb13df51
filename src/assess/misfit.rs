//! Telling the noise in measurements from a solution's failure to fit them.
//!
//! Noise differs from one point to the next, and a failure does not. So the product of the misfits at
//! neighbouring points averages to the square of the failure alone.

use super::tuning::{
    FEWEST_VALUES_FOR_NOISE, LARGEST_NOISE, MOST_COMPARED, MOST_DISTANCES, SIGNIFICANCE,
};
use crate::geometry::{Domain, Points};

/// The distance between a solution and its measurements, as mean squares.
#[derive(Clone, Copy, Debug, Default)]
pub struct Misfit {
    pub total: f64,
    /// The part of `total` that neighbouring points share, and that is therefore not noise.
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
        let compared = MOST_COMPARED.min(MOST_DISTANCES / count).clamp(1, count);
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

    pub fn noise(self) -> f64 {
        self.total - self.systematic
    }
}

/// The misfits of one measured quantity, relative to its size.
#[derive(Clone, Copy, Debug)]
pub struct Series {
    pub count: usize,
    pub mean_square: f64,
    /// The standard deviation that the file states.
    pub stated: Option<f64>,
}

/// The variance of each series: the stated one, or else its mean square, which is the likeliest.
///
/// A fit can pass through a few values whatever their noise, so a short series gets the variance of all together.
pub fn variances(all: &[Series]) -> Vec<f64> {
    let squares: f64 = all.iter().map(|series| series.count as f64 * series.mean_square).sum();
    let pooled = squares / all.iter().map(|series| series.count).sum::<usize>() as f64;
    let variance = |series: &Series| match series.stated {
        Some(deviation) => deviation * deviation,
        None if series.count < FEWEST_VALUES_FOR_NOISE => pooled,
        None => series.mean_square,
    };
    all.iter().map(variance).collect()
}
