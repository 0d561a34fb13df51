//! How far an attempt should go.

/// When an open-ended stage has done enough.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A residual on fresh points that needs no improving.
    pub residual: f64,
    /// The fraction of the budget at which to stop.
    pub until: f64,
    /// An earlier one that applies while the residual is poor.
    pub until_if_poor: Option<f64>,
}
