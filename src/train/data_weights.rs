//! How much measurements count beside the equations, as training goes on.

use serde::{Deserialize, Serialize};

use crate::assess::Misfit;

/// Equations met this well need no more room.
const AMPLE_RESIDUAL: f64 = 1e-5;
const EAGER_DATA_WEIGHT: f64 = 1e3;
const LEAST_DATA_WEIGHT: f64 = 1e-6;
const FIRST_SMOOTHING: f64 = 1e-3;
const LEAST_SMOOTHING: f64 = 1e-13;

/// The factors on the data's terms, and beside those on the sought fields' smoothness.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DataWeights {
    pub data: f64,
    pub smoothing: f64,
}

impl Default for DataWeights {
    fn default() -> Self {
        DataWeights { data: 1.0, smoothing: FIRST_SMOOTHING }
    }
}

impl DataWeights {
    /// With a poor guess the equations pull away from the data, and the compromise is a trap. So the
    /// fields follow the data first, and the unknowns are found from those fields.
    pub const EAGER: DataWeights =
        DataWeights { data: EAGER_DATA_WEIGHT, smoothing: FIRST_SMOOTHING / EAGER_DATA_WEIGHT };

    /// What to go on with once training has levelled off, given the other conditions' mean square.
    ///
    /// Least squares would bend the equations to follow noise, so the data count for less until they
    /// are met. Then the smoothing is eased until what is left of the misfit looks like noise.
    pub fn eased(self, physics: f64, misfit: Misfit, is_smoothed: bool) -> Option<DataWeights> {
        let balanced = (physics / misfit.total).max(1e-2 * self.data).max(LEAST_DATA_WEIGHT);
        if self.data > 1.0 && (is_smoothed || physics.sqrt() > AMPLE_RESIDUAL) {
            Some(DataWeights::default())
        } else if physics.sqrt() > AMPLE_RESIDUAL && balanced < 0.25 * self.data {
            Some(DataWeights { data: balanced, ..self })
        } else if is_smoothed && self.smoothing > 0.0 && misfit.systematic > 0.0 {
            let smoothing =
                self.smoothing * (misfit.noise() / misfit.systematic).powi(2).clamp(1e-3, 0.1);
            Some(DataWeights {
                smoothing: if smoothing < LEAST_SMOOTHING { 0.0 } else { smoothing },
                ..self
            })
        } else {
            None
        }
    }
}
