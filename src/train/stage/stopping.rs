//! When a stage ends.

use super::stage_run::StageRun;
use crate::train::context::Context;
use crate::train::tuning::OVERFIT;
use crate::train::{Aim, Stop};

impl StageRun<'_, '_> {
    /// Why the stage should end before its next step, if it should.
    ///
    /// This validates when that is due, and so may also call for more points or other data weights.
    pub(super) fn reason_to_stop(&mut self, aim: Aim, context: &Context) -> Option<Stop> {
        let (step, is_open_ended, budget) =
            (self.state.step, self.stage.steps.is_none(), &context.budget);
        if self.validator.is_some() && step % self.spacing.validation == 0 {
            self.sync_to_host();
            let in_training = self.loss(&self.state.losses).sqrt();
            let (validation, validator) =
                self.state.validation.as_mut().zip(self.validator.as_mut())?;
            let residual = validation.check(validator, &self.attempt.fitted.parameters);
            if is_open_ended && step > 0 && residual > OVERFIT * in_training {
                self.attempt.collocation.raise_density();
            }
            let is_overdue = (aim.deadline).is_some_and(|deadline| {
                budget.used() >= deadline.until && validation.is_above(deadline.residual)
            });
            if is_open_ended && validation.is_finished(aim.residual) {
                return Some(Stop::Converged);
            } else if is_open_ended && is_overdue {
                return Some(Stop::Stalled);
            } else if validation.has_slowed() {
                self.ease_data_weights();
            }
        }
        let (before, sharing) = self.state.budget_share;
        let is_spent = budget.used() >= before + (aim.until - before) / sharing;
        if Some(step) == self.stage.steps {
            Some(Stop::Steps)
        } else {
            (step > 0 && (is_open_ended || budget.has_time_limit()) && is_spent)
                .then(|| budget.exhausted())
        }
    }
}
