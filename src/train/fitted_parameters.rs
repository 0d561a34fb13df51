//! The effective number of parameters that a network fits to its measurements.

use std::sync::Arc;

use super::data_weights::{DataWeights, FittedParameters, Losses};
use super::points::Collocation;
use super::tuning::RIGID_SMOOTHING;
use crate::assess::{
    PARAMETER_SPREAD, Posterior, USUAL_SOUGHT_PARAMETERS, rows_of_terms, scale_rows,
};
use crate::graph::Goal;
use crate::plan::{MOST_DENSE_PARAMETERS, Role};

/// Counts with the present smoothing and with a rigid one. `None` if the Jacobian cannot be factored.
fn count(
    collocation: &Collocation,
    parameters: &[f64],
    weights: &DataWeights,
    losses: &Losses,
) -> Option<FittedParameters> {
    (parameters.len() <= MOST_DENSE_PARAMETERS).then_some(())?;
    let mut machine = collocation.precise_at(&collocation.sample.points);
    let evaluation = machine.run(Goal::Jacobian, parameters);
    let rows = rows_of_terms(&evaluation.values);
    let rows_of = |role: Role| {
        let terms = collocation.plan.terms().zip(&rows);
        terms.filter(move |(term, _)| term.role == role).map(|(_, rows)| rows)
    };
    drop(machine);
    let mut jacobian = Arc::unwrap_or_clone(evaluation.jacobian?);
    // In the units of the loss, this is the variance of one measurement.
    let values: usize = losses.series.iter().map(|series| series.count).sum();
    let variance = weights.data * weights.misfit(&losses.series) / values as f64;
    let mut fitted = [0.0; 2];
    for (fitted, factor) in fitted.iter_mut().zip([1.0, RIGID_SMOOTHING / weights.smoothing]) {
        rows_of(Role::Smoothness).for_each(|rows| scale_rows(&mut jacobian, rows, factor.sqrt()));
        let mut posterior = Posterior::new(jacobian.as_ref(), variance / PARAMETER_SPREAD.powi(2))?;
        *fitted = rows_of(Role::Data).map(|rows| posterior.parameters_fitted_to(rows)).sum();
    }
    Some(FittedParameters { all: fitted[0], smoothed: fitted[0] - fitted[1] })
}

/// The counts, or usual ones for a network that is too large.
pub fn fitted_parameters(
    collocation: &Collocation,
    parameters: &[f64],
    weights: &DataWeights,
    losses: &Losses,
) -> FittedParameters {
    let usual =
        FittedParameters { all: USUAL_SOUGHT_PARAMETERS, smoothed: USUAL_SOUGHT_PARAMETERS };
    count(collocation, parameters, weights, losses).unwrap_or(usual)
}
