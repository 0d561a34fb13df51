//! A problem and any trained model → its residuals on fresh points, its uncertainty and a verdict.

mod audit;
mod fit;
mod measurement;
mod misfit;
mod posterior;
mod sensitivity;
#[cfg(test)]
mod tests;
mod tuning;
mod verdict;

pub use self::fit::{DataMisfit, Fit, ROUGH_FIT};
pub use self::measurement::{Measurement, TermResidual, size_of_error};
pub use self::misfit::{Misfit, Series, variances};
pub use self::posterior::{Posterior, rows_of_terms, scale_rows};
pub use self::tuning::{PARAMETER_SPREAD, POOR_RESIDUAL, USUAL_SOUGHT_PARAMETERS};
pub use self::verdict::{OwnEstimate, Verdict};
