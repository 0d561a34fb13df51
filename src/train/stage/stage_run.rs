//! A stage that is under way, and the accounts that all its parts keep.

use std::time::Instant;

use crate::assess::work_of_judging;
use crate::device::Machine;
use crate::optimize::OptimizerState;
use crate::plan::Stage;
use crate::problem::settings::Method;
use crate::train::attempt::Attempt;
use crate::train::context::Context;
use crate::train::descent::Descent;
use crate::train::state::StageState;
use crate::train::tuning::{CLUSTER_SPACING, GRADIENT_SPACING, LEVENBERG_SPACING, Spacing};

pub struct StageRun<'a, 'plan> {
    pub(super) attempt: &'a mut Attempt<'plan>,
    pub(super) stage: &'plan Stage,
    pub(super) state: StageState,
    pub(super) descent: Descent,
    /// Evaluates the residuals at the validation points, if the stage has any.
    pub(super) validator: Option<Machine>,
    pub(super) spacing: Spacing,
    last_step_ended: Instant,
}

impl<'a, 'plan> StageRun<'a, 'plan> {
    /// Sets up a stage at its start, or where a checkpoint left it.
    pub fn new(
        attempt: &'a mut Attempt<'plan>,
        state: StageState,
        optimizer: OptimizerState,
        context: &Context,
    ) -> Self {
        let (stage, collocation) = (&attempt.stages[state.index], &mut attempt.collocation);
        collocation.machine = collocation.machine.on(context.backend.device(stage.precision));
        let validator =
            state.validation.as_ref().map(|validation| collocation.precise_at(&validation.points));
        let team = context.team(attempt.plan, stage);
        let spacing = match stage.method {
            Method::Levenberg => LEVENBERG_SPACING,
            Method::Adam { .. } if team.is_some() => CLUSTER_SPACING,
            _ => GRADIENT_SPACING,
        };
        let descent = Descent::new(optimizer, collocation, team);
        let mut run = StageRun {
            attempt,
            stage,
            state,
            descent,
            validator,
            spacing,
            last_step_ended: Instant::now(),
        };
        // The work of setting up is not counted, so that a resumed stage spends what an unbroken one does.
        run.take_work();
        run
    }

    /// Call this before reading or changing the parameters or the weights.
    pub(super) fn sync_to_host(&mut self) {
        self.descent
            .sync_to_host(&mut self.attempt.collocation, &mut self.attempt.fitted.parameters);
    }

    /// The loss that is shown: the sum of the terms' mean squares, without the self-adaptive weights.
    pub(super) fn loss(&self, losses: &[f64]) -> f64 {
        losses
            .iter()
            .zip(self.attempt.collocation.importances())
            .map(|(loss, importance)| loss * importance)
            .sum()
    }

    /// An estimate of all the work done since the last call.
    pub(super) fn take_work(&mut self) -> f64 {
        self.descent.take_work()
            + self.attempt.collocation.take_work()
            + self.validator.as_mut().map_or(0.0, Machine::take_work)
    }

    /// Only a stage without a stated number of steps is charged to the budget.
    pub(super) fn count_step(&mut self, context: &mut Context) {
        self.state.step += 1;
        self.attempt.fitted.steps += 1;
        context.steps += 1;
        let work = self.take_work();
        let seconds =
            std::mem::replace(&mut self.last_step_ended, Instant::now()).elapsed().as_secs_f64();
        context.budget.time_step(work, seconds, work_of_judging(self.attempt.plan));
        if self.stage.steps.is_none() {
            context.budget.spend(work);
        }
    }
}
