//! One attempt: a plan trained through its stages, from the start or from a checkpoint.

use super::attempt::Attempt;
use super::context::{Context, Recalled};
use super::data_weights::DataWeights;
use super::points::Collocation;
use super::stage::Running;
use super::state::{Course, Fitted, Paused, Shape};
use super::validation::Validation;
use super::{Aim, Diverged, Stop};
use crate::geometry::Random;
use crate::optimize::OptimizerState;
use crate::plan::{Plan, Stage};

/// The result of the run's next attempt. `first` gives what it starts from, unless a checkpoint does.
pub fn train_stages(
    plan: &Plan,
    stages: &[Stage],
    aim: Aim,
    context: &mut Context,
    first: impl FnOnce(&mut Context) -> Fitted,
) -> Result<Fitted, Diverged> {
    let shape = Shape::of(plan, stages);
    let result = match context.recall(&shape) {
        Recalled::Finished(result) => return result,
        Recalled::Paused(paused) => Attempt::resume(plan, stages, *paused, aim, context),
        Recalled::Nothing => Attempt::begin(plan, stages, first(context), aim, context),
    };
    context.remember(shape, &result);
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
        if fitted.steps == 0 && stages[stages.len() - 1].steps.is_none() {
            fitted.data_weights = DataWeights::EAGER;
        }
        let device = context.backend.device(stages[0].precision);
        let mut collocation = Collocation::new(plan, device, &mut context.random);
        collocation.set_data_weights(fitted.data_weights);
        Attempt { plan, stages, collocation, fitted, sound: None }.run(None, aim, context)
    }

    fn resume(
        plan: &'a Plan,
        stages: &'a [Stage],
        Paused { fitted, sample, sound, course, optimizer }: Paused,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        let device = context.backend.device(stages[course.stage].precision);
        let collocation = Collocation::with_sample(plan, device, sample);
        Attempt { plan, stages, collocation, fitted, sound }.run(
            Some((course, optimizer)),
            aim,
            context,
        )
    }

    /// Runs the stages, which share the budget so that the last one still runs.
    fn run(
        mut self,
        mut paused: Option<(Course, OptimizerState)>,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        let first = paused.as_ref().map_or(0, |(course, _)| course.stage);
        for (index, stage) in self.stages.iter().enumerate().skip(first) {
            let (course, optimizer) = paused.take().unwrap_or_else(|| {
                let used = context.budget.used();
                let share = (used, (self.stages.len() - index) as f64);
                let course = self.new_course(index, share, &mut context.random);
                (course, OptimizerState::new(stage.method, self.fitted.parameters.len()))
            });
            self.fitted.stop =
                Running::new(&mut self, course, optimizer, context).run(aim, context)?;
            self.fitted.terms = self.collocation.trace(stage.is_min_max(), &self.fitted.terms);
            if self.fitted.stop == Stop::Interrupted {
                break;
            }
        }
        Ok(self.fitted)
    }

    fn new_course(&self, index: usize, share: (f64, f64), random: &mut Random) -> Course {
        // A stage of fixed length on fixed points ends where it ends, as in the paper.
        let stage = &self.stages[index];
        let validation = (stage.steps.is_none() || stage.redraw > 0).then(|| {
            Validation::new(self.collocation.fresh_points(random), &self.fitted.parameters)
        });
        let (step, losses, was_stuck, rollbacks) = Default::default();
        Course { stage: index, step, share, losses, was_stuck, rollbacks, validation }
    }
}
