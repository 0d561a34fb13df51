//! The loop of a stage: checkpoint, stop or adapt, and step.

use super::stage_run::StageRun;
use crate::optimize::StepStatus;
use crate::train::context::Context;
use crate::train::state::RollbackPoint;
use crate::train::tuning::BLOW_UP;
use crate::train::{Aim, Diverged, Progress, Stop};

impl StageRun<'_, '_> {
    /// Trains until the stage ends. If it validates, the attempt is left with the best parameters found.
    pub fn run(mut self, aim: Aim, context: &mut Context) -> Result<Stop, Diverged> {
        let stop = loop {
            let (plan, stages) = (self.attempt.plan, self.attempt.stages);
            let pause = || {
                self.sync_to_host();
                self.attempt.pause(&self.state, self.descent.save())
            };
            if context.halts(plan, stages, pause) {
                break Stop::Interrupted;
            }
            self.record_tangent_kernel();
            let mut stop = self.reason_to_stop(aim, context);
            if stop.is_none() {
                self.renew_points(&mut context.random);
                stop = self.step(context)?;
            }
            match stop {
                Some(Stop::Converged) if self.ease_data_weights().is_some() => {}
                Some(stop) => break stop,
                None => {}
            }
        };
        self.sync_to_host();
        if self.state.step > 0 && !self.is_history_due() {
            self.write_history(context);
        }
        if let Some((mut validation, mut validator)) = self.state.validation.zip(self.validator) {
            validation.check(&mut validator, &self.attempt.fitted.parameters);
            self.attempt.fitted.parameters = validation.best;
        }
        Ok(stop)
    }

    /// Takes one step, and gives a reason to stop if the optimizer can go no further.
    fn step(&mut self, context: &mut Context) -> Result<Option<Stop>, Diverged> {
        // Only the step shows whether the loss is finite here, so the state is copied before it.
        let before = (self.state.step.is_multiple_of(self.spacing.rollback_point)).then(|| {
            self.sync_to_host();
            (self.attempt.fitted.parameters.clone(), self.attempt.collocation.sample.clone())
        });
        let step =
            self.descent.step(&mut self.attempt.collocation, &mut self.attempt.fitted.parameters);
        match step.status {
            StepStatus::NotFinite => return self.roll_back(context),
            StepStatus::Stuck if self.state.was_stuck || self.stage.redraw == 0 => {
                return Ok(Some(Stop::Converged));
            }
            status => self.state.was_stuck = status == StepStatus::Stuck,
        }
        let (loss, rollback_point) = (self.loss(&step.losses), &mut self.attempt.rollback_point);
        if let Some((parameters, sample)) = before
            && rollback_point.as_ref().is_none_or(|earlier| loss <= BLOW_UP * earlier.loss)
        {
            *rollback_point = Some(RollbackPoint { parameters, sample, loss });
        }
        self.state.losses = step.losses;
        self.count_step(context);
        if self.is_history_due() {
            self.write_history(context);
        }
        let (step, budget) = (self.state.step, &context.budget);
        let fraction = self.stage.steps.map_or(budget.used(), |steps| step as f64 / steps as f64);
        let progress = Progress {
            attempt: context.attempts,
            stage: self.stage.name(),
            step,
            fraction,
            loss,
            seconds: budget.seconds(),
        };
        context.observer.progress(&progress);
        Ok(None)
    }
}
