//! How much measurements count beside the equations, as training goes on.

use serde::{Deserialize, Serialize};

use super::tuning::{
    AMPLE_PHYSICS_RESIDUAL, DATA_WEIGHT_FACTORS, EAGER_DATA_WEIGHT, FIRST_SMOOTHING,
    LEAST_DATA_WEIGHT, LEAST_SMOOTHING, SMOOTHING_FACTORS,
};
use crate::assess::Misfit;

/// The weights of an inverse problem's terms, beside equations of weight 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DataWeights {
    /// The factor on the misfit of the measurements.
    pub data: f64,
    /// The factor on the roughness of the sought fields, relative to `data`.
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

    /// The weights to go on with once training has levelled off, or `None` if these are final. `physics`
    /// is the mean square of the conditions that are not measurements.
    ///
    /// Least squares would bend the equations to follow noise, so the data count for less until the
    /// equations are met. Then the smoothing is eased until what is left of the misfit looks like noise.
    pub fn eased(self, physics: f64, misfit: Misfit, is_smoothed: bool) -> Option<DataWeights> {
        let (deepest_cut, shallowest_cut) = DATA_WEIGHT_FACTORS;
        let balanced = (physics / misfit.total).max(deepest_cut * self.data).max(LEAST_DATA_WEIGHT);
        if self.data > 1.0 && (is_smoothed || physics.sqrt() > AMPLE_PHYSICS_RESIDUAL) {
            Some(DataWeights::default())
        } else if physics.sqrt() > AMPLE_PHYSICS_RESIDUAL && balanced < shallowest_cut * self.data {
            Some(DataWeights { data: balanced, ..self })
        } else if is_smoothed && self.smoothing > 0.0 && misfit.systematic > 0.0 {
            let (least, most) = SMOOTHING_FACTORS;
            let smoothing =
                self.smoothing * (misfit.noise() / misfit.systematic).powi(2).clamp(least, most);
            Some(DataWeights {
                smoothing: if smoothing < LEAST_SMOOTHING { 0.0 } else { smoothing },
                ..self
            })
        } else {
            None
        }
    }
}
