//! The size of each field that errors are measured against, which is known only as the march goes on.

use faer::MatRef;
use serde::{Deserialize, Serialize};

use super::tuning::{LEAST_SHARE_OF_A_FLAT_START, LEAST_SHARE_OF_A_SEED};
use crate::cells::tuning::{LEAST_VARIATION, ROUNDING};
use crate::model::cells::Basis;

/// What has been seen of one field.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Yardstick {
    /// The least size.
    pub floor: f64,
    /// The largest standard deviation over space, and the range of the mean over space.
    spread: f64,
    means: [f64; 2],
}

/// A field's mean and standard deviation over space, from a column of the orthonormal coefficients of cells with these shares.
pub fn spread(
    basis: &Basis,
    shares: &[f64],
    coefficients: faer::ColRef<f64>,
    field: usize,
) -> [f64; 2] {
    let own = |cell: usize| {
        coefficients
            .subrows(cell * basis.weight_count(), basis.weight_count())
            .get(basis.weights_of(field))
    };
    let mean: f64 = shares.iter().enumerate().map(|(cell, share)| share * own(cell)[0]).sum();
    let variance = |(cell, share): (usize, &f64)| {
        share
            * ((own(cell)[0] - mean).powi(2)
                + own(cell).iter().skip(1).map(|entry| entry * entry).sum::<f64>())
    };
    [
        mean + basis.design.offsets[field],
        shares.iter().enumerate().map(variance).sum::<f64>().sqrt(),
    ]
}

impl Yardstick {
    /// `expected` is the field's size over the whole span. A small seed may grow to that, and its error with it,
    /// so it is measured against itself. A field that starts from nothing has no size of its own to go by.
    pub fn new([mean, spread]: [f64; 2], expected: f64) -> Self {
        let own = if spread > ROUNDING * mean.abs().max(expected) { spread } else { mean.abs() };
        let own = if own > ROUNDING * expected { own } else { expected };
        Yardstick {
            floor: own
                .clamp(LEAST_SHARE_OF_A_SEED * expected, LEAST_SHARE_OF_A_FLAT_START * expected),
            spread,
            means: [mean; 2],
        }
    }

    /// With each column of orthonormal coefficients seen too.
    pub fn widened(
        mut self,
        basis: &Basis,
        shares: &[f64],
        coefficients: MatRef<f64>,
        field: usize,
    ) -> Self {
        for column in coefficients.col_iter() {
            let [mean, spread] = spread(basis, shares, column, field);
            (self.spread, self.means) =
                (self.spread.max(spread), [self.means[0].min(mean), self.means[1].max(mean)]);
        }
        self
    }

    /// How much the field has varied, but not so little that rounding would look like error.
    pub fn variation(&self) -> f64 {
        let [low, high] = self.means;
        self.spread.hypot((high - low) / 3.0).max(LEAST_VARIATION * low.abs().max(high.abs()))
    }

    pub fn size(&self) -> f64 {
        self.variation().max(self.floor)
    }
}
