//! How far an attempt should go.

/// When a stage without a stated number of steps has done enough.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A residual on fresh points that needs no improving.
    pub residual: f64,
    /// The fraction of the budget at which to stop.
    pub until: f64,
    /// A smaller fraction, at which to give up if the residual is still poor.
    pub until_if_poor: Option<f64>,
}
