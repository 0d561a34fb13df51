//! What the solver carries from one march to the next, which is all that a checkpoint holds of it.

use serde::{Deserialize, Serialize};

use super::fitted::FitState;
use super::progress::Progress;
use crate::assess::ErrorEstimate;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SlabState {
    pub(super) under_way: Option<Progress>,
    /// The best march that has ended.
    pub(super) kept: Option<Kept>,
    pub(super) marches: usize,
    pub(super) shock: Option<Shock>,
    /// The coarseness of the last march that failed to improve on the one that is kept.
    pub(super) too_fine: Option<f64>,
    pub(super) fit: Option<FitState>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Kept {
    pub march: Progress,
    pub estimate: ErrorEstimate,
    /// With shocks, the largest error in the L1 norm.
    pub mean_error: Option<f64>,
    /// The power of the coarseness that the work was seen to fall with.
    pub exponent: Option<f64>,
    /// The march that the estimate comes from.
    #[serde(default)]
    pub rival: Option<Rival>,
}

/// A march beside the one that is kept.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rival {
    /// Its tolerance and its slabs' own errors, each over the kept one's.
    pub coarsening: f64,
    pub ratio: f64,
    /// The largest over the fields.
    pub difference: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Shock {
    /// When it was first seen.
    pub time: f64,
    pub speed: f64,
}
