//! What the attempts of one run share: the device, the random stream, the budget and the checkpoint.

use std::sync::Arc;
use std::time::Duration;

use rand::SeedableRng;

use super::budget::Budget;
use super::cluster::{Ranks, Team};
use super::state::{
    AttemptRecord, CellRecord, Fitted, PausedAttempt, PlanSignature, TrainingState,
};
use super::tuning::NEARLY_SPENT;
use super::{Aim, Diverged, Observer, Stop};

use crate::device::Backend;
use crate::geometry::Random;
use crate::model::Model;
use crate::optimize::dissection::Peers;
use crate::plan::{Plan, Stage};

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub backend: Backend,
    pub ranks: Option<Ranks>,
    /// The solution to start from, for cells. The whole network starts from the `Start` in its state.
    pub earlier: Option<Arc<dyn Model>>,
}

/// What a checkpoint knows of an attempt.
pub(super) enum Recalled {
    Finished(Result<Fitted, Diverged>),
    Paused(Box<PausedAttempt>),
    Nothing,
}

pub struct Context<'a> {
    pub backend: Backend,
    ranks: Option<Ranks>,
    pub earlier: Option<Arc<dyn Model>>,
    pub observer: &'a mut dyn Observer,
    pub random: Random,
    pub budget: Budget,
    /// Counted through all stages and attempts.
    pub steps: usize,
    pub state: TrainingState,
    /// How many attempts have begun, with those taken from a checkpoint.
    pub attempts: usize,
    /// Whether the observer has asked to stop. Nothing after that is recorded in `state`, so that a
    /// resumed run goes on from the moment of the request.
    is_halted: bool,
}

impl<'a> Context<'a> {
    pub fn new(options: &Options, state: TrainingState, observer: &'a mut dyn Observer) -> Self {
        Context {
            backend: options.backend,
            ranks: options.ranks,
            earlier: options.earlier.clone(),
            observer,
            random: Random::seed_from_u64(options.seed),
            budget: Budget::new(options.time_limit),
            steps: 0,
            state,
            attempts: 0,
            is_halted: false,
        }
    }

    /// Starts a stage on the other ranks, if there are any.
    pub fn team(&self, plan: &Plan, stage: &Stage) -> Option<Team> {
        self.ranks.map(|ranks| Team::new(ranks, self.backend, plan, stage.precision))
    }

    /// The ranks that share the cells, if there are several.
    pub fn peers(&self) -> Option<Arc<dyn Peers>> {
        Some(Arc::new(self.ranks?))
    }

    /// Tells the observer, unless the run has halted or is replaying attempts from its checkpoint.
    pub fn note(&mut self, message: &str) {
        if self.attempts >= self.state.finished.len() && !self.is_halted {
            self.observer.note(message);
        }
    }

    /// Counts one more attempt, and gives what the checkpoint knows of it.
    pub(super) fn recall(&mut self, signature: &PlanSignature) -> Recalled {
        let index = self.attempts;
        self.attempts += 1;
        let recorded = self.state.finished.get(index).map(|record| &record.signature);
        let recorded = recorded.or(self.state.paused.as_ref().map(|record| &record.signature));
        if !self.is_halted && recorded.is_some_and(|recorded| recorded != signature) {
            self.observer.note(&format!(
                "the checkpoint was made with other defaults, so attempt {} starts afresh",
                index + 1
            ));
            self.state.finished.truncate(index);
            self.state.history.retain(|moment| moment.attempt < index);
            self.state.paused = None;
            self.state.cells.take_if(|_| index == 0);
            self.state.slabs.take_if(|_| index == 0);
        }
        if let Some(record) = self.state.finished.get(index).cloned() {
            return Recalled::Finished(self.restore(record));
        }
        match self.state.paused.take_if(|_| !self.is_halted) {
            Some(record) => Recalled::Paused(Box::new(self.restore(record))),
            None => Recalled::Nothing,
        }
    }

    /// Keeps an attempt's result for later checkpoints, unless the attempt was cut short by a halt.
    pub(super) fn remember(&mut self, signature: PlanSignature, result: &Result<Fitted, Diverged>) {
        if !self.is_halted {
            self.state.finished.push(self.record(signature, result.clone()));
        }
    }

    /// Asks the observer whether to stop, and hands it a checkpoint if it stops or wants one.
    pub fn halts(
        &mut self,
        plan: &Plan,
        stages: &[Stage],
        pause: impl FnOnce() -> PausedAttempt,
    ) -> bool {
        if self.is_halted {
            return true;
        }
        self.is_halted = self.observer.should_stop();
        if self.is_halted || self.observer.wants_checkpoint() {
            self.state.paused = Some(self.record(PlanSignature::of(plan, stages), pause()));
            self.observer.checkpoint(&self.state);
            self.state.paused.take_if(|_| !self.is_halted);
        }
        self.is_halted
    }

    /// Goes back to the latest state of the cells that the checkpoint knows of.
    pub fn recall_cells<T: CellRecord>(&mut self) -> Option<T> {
        let record = T::place_in(&mut self.state).clone()?;
        // What followed is done again, unless the whole network has taken over since.
        if self.state.finished.len() <= self.attempts && self.state.paused.is_none() {
            self.state.history.retain(|moment| moment.step <= record.steps);
        }
        Some(self.restore(record))
    }

    /// Like `halts`, before a level of cells or a few slabs.
    pub fn halts_cells<T: CellRecord>(&mut self, state: &T) -> bool {
        if !self.is_halted {
            *T::place_in(&mut self.state) =
                Some(self.record(PlanSignature::default(), state.clone()));
            self.is_halted = self.observer.should_stop();
            if self.is_halted || self.observer.wants_checkpoint() {
                self.observer.checkpoint(&self.state);
            }
        }
        self.is_halted
    }

    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// Whether another attempt may follow one that ended for this reason. Even one that ran out of
    /// budget may be followed, if the run was resumed with more time. None is followed once a time limit is spent.
    pub fn may_go_on(&self, stop: Stop, aim: Aim) -> bool {
        let ran_out =
            matches!(stop, Stop::Budget | Stop::TimeLimit) || self.budget.has_time_limit();
        !self.is_halted && (!ran_out || self.budget.used() < NEARLY_SPENT * aim.until)
    }

    /// Records a state with the present position of the random stream and the budget.
    fn record<T>(&self, signature: PlanSignature, state: T) -> AttemptRecord<T> {
        let (work, seconds) = (self.budget.work(), self.budget.seconds());
        let random_position = self.random.get_word_pos() as u64;
        AttemptRecord { signature, state, random_position, work, seconds, steps: self.steps }
    }

    /// Puts the random stream and the budget back as they were in a record, and gives its state.
    fn restore<T>(&mut self, record: AttemptRecord<T>) -> T {
        self.random.set_word_pos(record.random_position.into());
        self.budget.resume(record.work, record.seconds);
        self.steps = record.steps;
        record.state
    }
}
