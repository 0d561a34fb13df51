//! A problem and any trained model → its residuals on fresh points, its uncertainty and a verdict.

mod audit;
mod measurement;
mod misfit;
mod sensitivity;
#[cfg(test)]
mod tests;
mod verdict;

pub use self::measurement::{Measurement, POOR_RESIDUAL, TermResidual, size_of_error};
pub use self::misfit::Misfit;
pub use self::verdict::Verdict;
