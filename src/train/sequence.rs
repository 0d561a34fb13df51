//! One attempt: a plan trained through its stages, from the start or from a checkpoint.

use super::attempt::Attempt;
use super::context::{Context, Recalled};
use super::data_weights::DataWeights;
use super::points::Collocation;
use super::stage::StageRun;
use super::state::{Fitted, PausedAttempt, PlanSignature, StageState};
use super::validation::Validation;
use super::{Aim, Diverged, Stop};
use crate::geometry::Random;
use crate::model::NetworkModel;
use crate::optimize::OptimizerState;
use crate::plan::{Plan, Stage};

/// Makes the run's next attempt, or takes as much of it as there is from the checkpoint. `first` gives
/// the parameters to start from, and is called only if the checkpoint has nothing.
pub fn train_stages(
    plan: &Plan,
    stages: &[Stage],
    aim: Aim,
    context: &mut Context,
    first: impl FnOnce(&mut Context) -> Fitted,
) -> Result<Fitted, Diverged> {
    let signature = PlanSignature::of(plan, stages);
    let result = match context.recall(&signature) {
        Recalled::Finished(result) => return result,
        Recalled::Paused(paused) => Attempt::resume(plan, stages, *paused, aim, context),
        Recalled::Nothing => Attempt::begin(plan, stages, first(context), aim, context),
    };
    context.remember(signature, &result);
    if let Ok(fitted) = &result {
        let model = NetworkModel::new(plan.ansatz.clone(), fitted.parameters.clone());
        context.observer.trained(&context.state, model);
    }
    result
}

impl<'a> Attempt<'a> {
    fn begin(
        plan: &'a Plan,
        stages: &'a [Stage],
        mut fitted: Fitted,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        // Only an open-ended stage can lower this weight again. And an unknown that scales what is measured would
        // be drawn by it to where a field of any shape fits the data.
        if fitted.steps == 0 && !plan.has_leverage && stages[stages.len() - 1].steps.is_none() {
            fitted.data_weights = DataWeights::eager();
        }
        let device = context.backend.device(stages[0].precision);
        let mut collocation = Collocation::new(plan, device, &mut context.random);
        collocation.set_data_weights(&fitted.data_weights);
        Attempt { plan, stages, collocation, fitted, rollback_point: None }.run(None, aim, context)
    }

    fn resume(
        plan: &'a Plan,
        stages: &'a [Stage],
        PausedAttempt { fitted, sample, rollback_point, stage_state, optimizer }: PausedAttempt,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        let device = context.backend.device(stages[stage_state.index].precision);
        let collocation = Collocation::with_sample(plan, device, sample);
        Attempt { plan, stages, collocation, fitted, rollback_point }.run(
            Some((stage_state, optimizer)),
            aim,
            context,
        )
    }

    /// Runs the stages in turn. Each may use an equal share of the budget that is left, so that the
    /// last one still gets to run.
    fn run(
        mut self,
        mut paused: Option<(StageState, OptimizerState)>,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        let first = paused.as_ref().map_or(0, |(stage_state, _)| stage_state.index);
        for (index, stage) in self.stages.iter().enumerate().skip(first) {
            let (stage_state, optimizer) = paused.take().unwrap_or_else(|| {
                let used = context.budget.used();
                let share = (used, (self.stages.len() - index) as f64);
                let stage_state = self.new_stage_state(index, share, &mut context.random);
                (stage_state, OptimizerState::new(stage.method, self.fitted.parameters.len()))
            });
            self.fitted.stop =
                StageRun::new(&mut self, stage_state, optimizer, context).run(aim, context)?;
            self.fitted.terms = self.collocation.trace(stage.is_min_max(), &self.fitted.terms);
            if self.fitted.stop == Stop::Interrupted {
                break;
            }
        }
        Ok(self.fitted)
    }

    fn new_stage_state(&self, index: usize, share: (f64, f64), random: &mut Random) -> StageState {
        // A stage of fixed length on fixed points keeps its last parameters rather than its best, as
        // McClenny and Braga-Neto's does. So it needs no validation.
        let stage = &self.stages[index];
        let validation = (stage.steps.is_none() || stage.redraw > 0).then(|| {
            Validation::new(self.collocation.validation_points(random), &self.fitted.parameters)
        });
        let (step, losses, was_stuck, rollbacks) = Default::default();
        StageState { index, step, budget_share: share, losses, was_stuck, rollbacks, validation }
    }
}
