//! A problem and any trained model → its residuals on fresh points, its uncertainty and a verdict.

mod audit;
mod correction;
mod cost;
mod estimate;
mod fit;
mod judgement;
mod measurement;
mod misfit;
mod posterior;
mod sensitivity;
mod softness;
#[cfg(test)]
mod tests;
mod tuning;
mod verdict;

pub use self::correction::estimate_by_correction;
pub use self::cost::work_of_judging;
pub use self::estimate::ErrorEstimate;
pub use self::fit::{DataMisfit, Fit};
pub use self::judgement::{Grade, Judgement};
pub use self::measurement::{Measurement, TermResidual, size_of_error};
pub use self::misfit::{Misfit, Series, variances};
pub use self::posterior::{Posterior, rows_of_terms, scale_rows};
pub use self::softness::allow_for_obstacles;
pub use self::tuning::{
    GOOD_ERROR, PARAMETER_SPREAD, POINTS_OF_AN_ESTIMATE, POOR_RESIDUAL, USUAL_SOUGHT_PARAMETERS,
};
pub use self::verdict::{OwnEstimate, Verdict};
