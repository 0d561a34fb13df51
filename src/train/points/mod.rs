//! The collocation points and their self-adaptive weights.

mod collocation;
mod gaussian_process;
mod inspection;
mod weights;

pub use self::collocation::{Collocation, Sample};
#[cfg(test)]
pub use self::gaussian_process::Regression;
pub use self::weights::TermWeights;
