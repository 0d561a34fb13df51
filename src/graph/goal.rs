//! The three things that a graph can be asked for.

/// What a graph computes beyond the values and their losses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Goal {
    /// Nothing more.
    Values,
    /// The gradient of the total loss by the parameters.
    Gradient,
    /// The gradient of each weighted value at each point.
    Jacobian,
}

impl Goal {
    pub const ALL: [Goal; 3] = [Goal::Values, Goal::Gradient, Goal::Jacobian];
}
