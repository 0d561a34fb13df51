//! One plan in the middle of its training.

use super::points::Collocation;
use super::state::{Course, Fitted, Paused, Sound};
use crate::optimize::OptimizerState;
use crate::plan::{Plan, Stage};

pub struct Attempt<'a> {
    pub plan: &'a Plan,
    pub stages: &'a [Stage],
    pub collocation: Collocation<'a>,
    pub fitted: Fitted,
    pub sound: Option<Sound>,
}

impl<'a> Attempt<'a> {
    pub fn pause(&self, course: &Course, optimizer: OptimizerState) -> Paused {
        let (fitted, sound) = (self.fitted.clone(), self.sound.clone());
        Paused {
            fitted,
            sample: self.collocation.sample.clone(),
            sound,
            course: course.clone(),
            optimizer,
        }
    }
}
