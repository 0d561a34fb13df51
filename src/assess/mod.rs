//! A problem and any trained model → its residuals on fresh points, its uncertainty and a verdict.

mod audit;
mod cost;
mod measurement;
mod misfit;
mod sensitivity;
#[cfg(test)]
mod tests;
mod tuning;
mod verdict;

pub use self::cost::work_of_judging;
pub use self::measurement::{Measurement, TermResidual, size_of_error};
pub use self::misfit::Misfit;
pub use self::tuning::POOR_RESIDUAL;
pub use self::verdict::{OwnEstimate, Verdict};
