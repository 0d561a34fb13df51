//! What one step of any optimizer reports.

use crate::graph::Evaluation;

/// The work of reading one number that is not in the nearest caches, in the operations of a matrix product.
pub const WORK_OF_A_READ: f64 = 16.0;

pub struct StepResult {
    /// Each term's residuals, from just before or just after the step. Shared among ranks, a term gives only their root mean square.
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

/// Whether the loss and its gradient are.
pub fn is_finite(evaluation: &Evaluation) -> bool {
    // Without an early exit, the loop uses vectors.
    evaluation
        .gradient
        .iter()
        .fold(evaluation.loss().is_finite(), |all, slope| all & slope.is_finite())
}
