//! What one step of any optimizer reports.

use crate::graph::Evaluation;

pub struct StepResult {
    /// Each term's residuals, from just before or just after the step. If the points are shared among
    /// ranks, each term has a single entry: their root mean square.
    pub residuals: Vec<Vec<f64>>,
    pub status: StepStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepStatus {
    Moved,
    /// No step lowers the loss on these points.
    Stuck,
    /// The loss or its derivatives are not finite where the parameters stand.
    NotFinite,
}

/// Whether the loss and its gradient are both finite.
pub fn is_finite(evaluation: &Evaluation) -> bool {
    // `all` would exit early, which keeps the compiler from vectorising the loop.
    evaluation
        .gradient
        .iter()
        .fold(evaluation.loss().is_finite(), |all, slope| all & slope.is_finite())
}
