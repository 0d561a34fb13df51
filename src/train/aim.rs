//! How far an attempt should go.

/// When a stage without a stated number of steps has done enough.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A residual on fresh points that needs no improving.
    pub residual: f64,
    /// The fraction of the budget at which to stop.
    pub until: f64,
    pub deadline: Option<Deadline>,
}

/// A stage gives up if its residual is still above `residual` once `until` of the budget is spent.
#[derive(Clone, Copy, Debug)]
pub struct Deadline {
    pub until: f64,
    pub residual: f64,
}
