//! What a later attempt at a problem changes about the default plan.

use super::tuning;
use crate::analysis::{FieldScale, Hindsight};

/// The default is the first attempt.
#[derive(Clone, Debug, Default)]
pub struct Effort {
    /// How many times the default network has been widened.
    pub growth: usize,
    /// Which way of starting to try; 0 is the default one.
    pub variant: usize,
    /// The fields' ranges as an earlier attempt found them.
    pub measured: Option<Vec<FieldScale>>,
    /// Lower bounds on the fields' sizes, if there are any.
    pub least_sizes: Vec<f64>,
    /// The initial values come from an earlier window's network, which is too long to build in.
    pub continues: bool,
}

impl Effort {
    // These three repeat after 2, 4 and 6 variants, so that successive restarts try different combinations.
    pub fn skips_adam(&self) -> bool {
        self.variant % 2 == 1
    }

    pub(super) fn keeps_conditions_soft(&self) -> bool {
        matches!(self.variant % 4, 1 | 2)
    }

    pub(super) fn swaps_activation(&self) -> bool {
        self.variant % 6 >= 3
    }

    /// The factor on each hidden layer's width.
    pub(super) fn widening(&self) -> f64 {
        tuning::WIDENING.powi(self.growth as i32)
    }

    pub(super) fn hindsight(&self) -> Hindsight<'_> {
        Hindsight { ranges: self.measured.as_deref(), least_sizes: &self.least_sizes }
    }
}
