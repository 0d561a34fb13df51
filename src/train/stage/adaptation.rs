//! Changing the loss between steps: new collocation points, and new weights for whole terms.

use super::stage_run::StageRun;
use crate::assess::Misfit;
use crate::geometry::Random;
use crate::graph::Goal;
use crate::plan::{Role, Weighting};
use crate::train::attempt::Attempt;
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

    /// Gives the measurements or the smoothing less weight, in an open-ended stage that has slowed.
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
        let (mut physics, mut misfit) = (0.0, Misfit::default());
        let terms =
            plan.groups.iter().flat_map(|group| group.terms.iter().map(move |term| (group, term)));
        for (((group, term), values), loss) in terms.zip(&evaluation.values).zip(&evaluation.losses)
        {
            if let Some(points) = group.place.measured() {
                misfit.add(Misfit::new(&plan.ansatz.domain, points, values));
            } else if term.role == Role::Physics {
                physics += loss;
            }
        }
        fitted.data_weights = fitted.data_weights.eased(
            physics,
            misfit,
            plan.terms().any(|term| term.role == Role::Smoothness),
        )?;
        fitted.parameters = validation.best.clone();
        collocation.set_data_weights(fitted.data_weights);
        *validator = collocation.precise_at(&validation.points);
        *validation = Validation::new(std::mem::take(&mut validation.points), &fitted.parameters);
        self.attempt.rollback_point = None;
        self.state.was_stuck = false;
        self.descent.forget_values();
        self.take_work();
        Some(())
    }
}
