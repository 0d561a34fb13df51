//! One plan in the middle of its training.

use super::points::Collocation;
use super::state::{Fitted, PausedAttempt, RollbackPoint, StageState};
use crate::optimize::OptimizerState;
use crate::plan::{Plan, Stage};

/// A run makes one attempt for each network that it trains: each retry, widening or window of time.
pub struct Attempt<'a> {
    pub plan: &'a Plan,
    pub stages: &'a [Stage],
    pub collocation: Collocation<'a>,
    pub fitted: Fitted,
    pub rollback_point: Option<RollbackPoint>,
}

impl<'a> Attempt<'a> {
    /// A copy of all that a checkpoint needs to go on from here.
    pub fn pause(&self, stage_state: &StageState, optimizer: OptimizerState) -> PausedAttempt {
        let (fitted, rollback_point) = (self.fitted.clone(), self.rollback_point.clone());
        PausedAttempt {
            fitted,
            sample: self.collocation.sample.clone(),
            rollback_point,
            stage_state: stage_state.clone(),
            optimizer,
        }
    }
}
