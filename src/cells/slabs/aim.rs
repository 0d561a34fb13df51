//! How finely one march works, and how the next is chosen.

use serde::{Deserialize, Serialize};

use super::tuning::{
    FIRST_TOLERANCES, FIRST_VISCOSITIES, LEAST_TOLERANCE, ORDERS, ORDERS_BEYOND_DIGITS, STAGES,
    STAGES_BY_DIGITS, TOLERANCES_IN_A_SHOCK,
};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Aim {
    /// For the error of each slab.
    pub tolerance: f64,
    /// Where there are shocks: the viscosity, over the speed of the waves times the size of the region.
    pub viscosity: Option<f64>,
    /// The work that the march should not exceed. It loosens its tolerance to keep to that.
    pub allowance: f64,
}

impl Aim {
    pub fn first(axes: usize, has_shocks: bool, allowance: f64) -> Self {
        let viscosity = has_shocks.then(|| FIRST_VISCOSITIES[axes - 1]);
        // A shock covers a share of the region that is about the viscosity.
        let tolerance = viscosity.map_or(FIRST_TOLERANCES[axes], |viscosity| {
            TOLERANCES_IN_A_SHOCK[axes - 1] * viscosity.sqrt()
        });
        Aim { tolerance, viscosity, allowance }
    }

    /// What the work and the error go by.
    pub fn coarseness(&self) -> f64 {
        self.viscosity.unwrap_or(self.tolerance)
    }

    /// With its coarseness multiplied by a ratio.
    pub fn refined(self, ratio: f64, allowance: f64) -> Self {
        let viscosity = self.viscosity.map(|viscosity| ratio * viscosity);
        let tolerance = self.tolerance * if viscosity.is_some() { ratio.sqrt() } else { ratio };
        Aim { tolerance: tolerance.max(LEAST_TOLERANCE), viscosity, allowance }
    }

    /// The error allowed within a shock, if there are any.
    pub fn local_tolerance(&self) -> f64 {
        self.tolerance / self.viscosity.map_or(1.0, f64::sqrt)
    }

    fn digits(&self) -> f64 {
        -self.local_tolerance().log10()
    }

    /// Of the cells, for equations of some order in space.
    pub fn order(&self, axes: usize, of_equations: usize) -> usize {
        let (least, most) = ORDERS[axes];
        ((self.digits() + ORDERS_BEYOND_DIGITS).round() as usize).clamp(least, most)
            + of_equations.saturating_sub(2)
    }

    pub fn stages(&self) -> usize {
        ((STAGES_BY_DIGITS.0 + STAGES_BY_DIGITS.1 * self.digits()).round() as usize)
            .clamp(STAGES.0, STAGES.1)
    }
}
