//! One plan trained through its stages.

use serde::{Deserialize, Serialize};

use super::collocation::{Collocation, Sample};
use super::journal::Context;
use super::misfit::Trust;
use super::optimizer::Saved;
use super::stage::{Aim, Course, Running};
use super::trace::{Block, Spectrum, TermTrace};
use super::{Diverged, Stop};
use crate::plan::{Plan, Stage};

/// What an attempt starts from, and what it makes of that.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fitted {
    pub parameters: Vec<f64>,
    pub stop: Stop,
    /// Through all the stages that led to these parameters.
    pub steps: usize,
    pub trust: Trust,
    /// In the order of the plan's terms, once a stage has ended.
    pub terms: Vec<TermTrace>,
    pub spectra: Vec<Spectrum>,
    pub blocks: Vec<Block>,
}

impl Fitted {
    pub fn untrained(parameters: Vec<f64>) -> Self {
        let (trust, terms, spectra, blocks) = Default::default();
        Fitted { parameters, stop: Stop::Steps, steps: 0, trust, terms, spectra, blocks }
    }
}

/// A state to go back to if the loss stops being finite.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sound {
    pub parameters: Vec<f64>,
    pub sample: Sample,
    pub loss: f64,
}

/// An attempt between two steps.
#[derive(Clone, Serialize, Deserialize)]
pub struct Paused {
    fitted: Fitted,
    sample: Sample,
    sound: Option<Sound>,
    course: Course,
    optimizer: Saved,
}

pub struct Attempt<'a> {
    pub plan: &'a Plan,
    pub stages: &'a [Stage],
    pub collocation: Collocation<'a>,
    pub fitted: Fitted,
    pub sound: Option<Sound>,
}

impl<'a> Attempt<'a> {
    pub fn begin(
        plan: &'a Plan,
        stages: &'a [Stage],
        mut fitted: Fitted,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        if fitted.steps == 0 && stages[stages.len() - 1].steps.is_none() {
            fitted.trust = Trust::EAGER;
        }
        let device = context.backend.device(stages[0].precision);
        let mut collocation = Collocation::new(plan, device, &mut context.random);
        collocation.set_trust(fitted.trust);
        Attempt { plan, stages, collocation, fitted, sound: None }.run(None, aim, context)
    }

    pub fn resume(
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

    pub fn pause(&self, course: &Course, optimizer: Saved) -> Paused {
        let (fitted, sound) = (self.fitted.clone(), self.sound.clone());
        Paused {
            fitted,
            sample: self.collocation.sample.clone(),
            sound,
            course: course.clone(),
            optimizer,
        }
    }

    /// Runs the stages, which share the budget so that the last one still runs.
    fn run(
        mut self,
        mut paused: Option<(Course, Saved)>,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Fitted, Diverged> {
        let first = paused.as_ref().map_or(0, |(course, _)| course.stage);
        for (index, stage) in self.stages.iter().enumerate().skip(first) {
            let (course, optimizer) = paused.take().unwrap_or_else(|| {
                let used = context.budget.used();
                let share = (used, (self.stages.len() - index) as f64);
                let course = Course::new(&self, index, share, &mut context.random);
                (course, Saved::new(stage.method, self.fitted.parameters.len()))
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
}
