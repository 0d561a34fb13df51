//! Recovering from a loss that is not finite.

use super::stage_run::StageRun;
use crate::optimize::OptimizerState;
use crate::problem::settings::Method;
use crate::train::attempt::Attempt;
use crate::train::context::Context;
use crate::train::descent::Descent;
use crate::train::state::RollbackPoint;
use crate::train::tuning::{MOST_ROLLBACKS, RATE_AFTER_ROLLBACK};
use crate::train::{Diverged, Stop};

impl StageRun<'_, '_> {
    /// Goes back to the rollback point with a new optimizer and, for Adam, a lower rate. After too many
    /// rollbacks the stage ends there. Without a rollback point the attempt has diverged.
    pub(super) fn roll_back(&mut self, context: &mut Context) -> Result<Option<Stop>, Diverged> {
        self.sync_to_host();
        let Attempt { collocation, fitted, rollback_point, .. } = self.attempt;
        let (what, place) = collocation.describe_non_finite(&fitted.parameters);
        let cause =
            Diverged { what, place, stage: self.stage.name().to_owned(), step: self.state.step };
        let Some(RollbackPoint { parameters, sample, .. }) = rollback_point.clone() else {
            return Err(cause);
        };
        fitted.parameters = parameters;
        collocation.set_sample(sample);
        self.state.rollbacks += 1;
        let mut method = self.stage.method;
        if let Method::Adam { rate, .. } = &mut method {
            *rate *= RATE_AFTER_ROLLBACK.powi(self.state.rollbacks);
        }
        let team = context.team(collocation.plan, self.stage);
        self.descent =
            Descent::new(OptimizerState::new(method, fitted.parameters.len()), collocation, team);
        let gives_up = self.state.rollbacks > MOST_ROLLBACKS;
        let sequel = if gives_up { "ended the stage at" } else { "went back to" };
        let message = format!("{cause}; training {sequel} the last good state");
        context.note(&message);
        context.state.rollbacks.push(message);
        // The failed step counts, so that what was due before it is not done twice.
        self.count_step(context);
        Ok(gives_up.then_some(Stop::NotFinite))
    }
}
