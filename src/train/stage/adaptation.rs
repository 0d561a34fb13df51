//! Changing the loss between steps: new collocation points, and new weights for whole terms.

use super::stage_run::StageRun;

use crate::geometry::Random;
use crate::graph::Goal;
use crate::optimize::dot;
use crate::plan::{Role, Weighting};
use crate::train::attempt::Attempt;
use crate::train::data_weights::{Losses, series_of};
use crate::train::fitted_parameters::fitted_parameters;
use crate::train::ntk::mean_traces;
use crate::train::tuning::BALANCE_EVERY;
use crate::train::validation::Validation;

impl StageRun<'_, '_> {
    /// Redraws the points, resamples them or balances the terms, whichever is due at this step.
    pub(super) fn renew_points(&mut self, random: &mut Random) {
        let (plan, step, is_min_max) =
            (self.attempt.plan, self.state.step, self.stage.is_min_max());
        let redraws =
            self.stage.redraw > 0 && (step % self.stage.redraw == 0 || self.state.was_stuck);
        let resample =
            plan.resample.filter(|resample| is_min_max && step > 0 && step % resample.every == 0);
        let balances = is_min_max
            && step % BALANCE_EVERY == 0
            && plan.terms().any(|term| term.weighting == Weighting::Balanced);
        if !redraws && resample.is_none() && !balances {
            return;
        }
        self.sync_to_host();
        let Attempt { collocation, fitted, .. } = self.attempt;
        if redraws {
            collocation.redraw(&fitted.parameters, random);
        }
        if let Some(resample) = resample {
            collocation.resample(resample.process, random);
        }
        if balances {
            collocation.balance(&mean_traces(
                &plan.ansatz,
                &fitted.parameters,
                &collocation.terms(),
            ));
        }
        self.descent.forget_values();
    }

    /// Gives the measurements or the smoothing other weights, in an open-ended stage that has slowed.
    /// `None` if nothing changed.
    ///
    /// Losses under the old weights cannot be compared with new ones, so the validation starts again
    /// from the best parameters, and the rollback point is dropped.
    pub(super) fn ease_data_weights(&mut self) -> Option<()> {
        let plan = self.attempt.plan;
        (self.stage.steps.is_none() && plan.terms().any(|term| term.role == Role::Data))
            .then_some(())?;
        self.sync_to_host();
        let (validation, validator) =
            self.state.validation.as_mut().zip(self.validator.as_mut())?;
        let Attempt { collocation, fitted, .. } = self.attempt;
        let evaluation = validator.run(Goal::Values, &validation.best);
        // The evaluation's own losses hold the weights.
        let mean_square = |values: &Vec<f64>| dot(values, values) / values.len() as f64;
        let squares: Vec<f64> = evaluation.values.iter().map(mean_square).collect();
        let sum_of = |role: Role| {
            let terms = plan.terms().zip(&squares).filter(|(term, _)| term.role == role);
            terms.map(|(_, &loss)| loss).reduce(|sum, loss| sum + loss)
        };
        let losses = Losses {
            physics: sum_of(Role::Physics).unwrap_or(0.0),
            series: series_of(plan, squares.iter().copied()),
            roughness: sum_of(Role::Smoothness),
        };
        let weights = &fitted.data_weights;
        let count = || fitted_parameters(collocation, &validation.best, weights, &losses);
        fitted.data_weights = weights.eased(&losses, count)?;
        fitted.parameters = validation.best.clone();
        collocation.set_data_weights(&fitted.data_weights);
        *validator = collocation.precise_at(&validation.points);
        *validation = Validation::new(std::mem::take(&mut validation.points), &fitted.parameters);
        self.attempt.rollback_point = None;
        self.state.was_stuck = false;
        self.descent.forget_values();
        self.take_work();
        Some(())
    }
}
