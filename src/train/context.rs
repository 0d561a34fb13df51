//! What the attempts of one run share: the device, the random stream, the budget and the checkpoint.

use std::time::Duration;

use rand::SeedableRng;

use super::budget::Budget;
use super::cluster::{Ranks, Team};
use super::state::{Entry, Fitted, Paused, Shape, TrainingState};
use super::{Aim, Diverged, Observer, Stop};
use crate::device::Backend;
use crate::geometry::Random;
use crate::plan::{Plan, Stage};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub backend: Backend,
    pub ranks: Option<Ranks>,
}

/// What a checkpoint knows of an attempt.
pub(super) enum Recalled {
    Finished(Result<Fitted, Diverged>),
    Paused(Box<Paused>),
    Nothing,
}

pub struct Context<'a> {
    pub backend: Backend,
    ranks: Option<Ranks>,
    pub observer: &'a mut dyn Observer,
    pub random: Random,
    pub budget: Budget,
    pub steps: usize,
    pub state: TrainingState,
    /// How many have been begun.
    pub attempts: usize,
    /// The observer has asked to stop. What happens after that is no part of the state.
    is_halted: bool,
}

impl<'a> Context<'a> {
    pub fn new(options: &Options, state: TrainingState, observer: &'a mut dyn Observer) -> Self {
        Context {
            backend: options.backend,
            ranks: options.ranks,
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

    /// Tells the observer, unless it is old news from before the run was resumed.
    pub fn note(&mut self, message: &str) {
        if self.attempts >= self.state.finished.len() && !self.is_halted {
            self.observer.note(message);
        }
    }

    /// Counts one more attempt, and gives what the checkpoint knows of it.
    pub(super) fn recall(&mut self, shape: &Shape) -> Recalled {
        let index = self.attempts;
        self.attempts += 1;
        let recorded = self.state.finished.get(index).map(|entry| &entry.shape);
        let recorded = recorded.or(self.state.paused.as_ref().map(|entry| &entry.shape));
        if !self.is_halted && recorded.is_some_and(|recorded| recorded != shape) {
            self.observer.note(&format!(
                "the checkpoint was made with other defaults, so attempt {} starts afresh",
                index + 1
            ));
            self.state.finished.truncate(index);
            self.state.history.retain(|moment| moment.attempt < index);
            self.state.paused = None;
        }
        if let Some(entry) = self.state.finished.get(index).cloned() {
            return Recalled::Finished(self.enter(entry));
        }
        match self.state.paused.take_if(|_| !self.is_halted) {
            Some(entry) => Recalled::Paused(Box::new(self.enter(entry))),
            None => Recalled::Nothing,
        }
    }

    /// Keeps an attempt's result for later checkpoints, unless the attempt was cut short by a halt.
    pub(super) fn remember(&mut self, shape: Shape, result: &Result<Fitted, Diverged>) {
        if !self.is_halted {
            self.state.finished.push(self.entry(shape, result.clone()));
        }
    }

    /// Asks the observer whether to stop, and hands it a checkpoint if it stops or wants one.
    pub fn halts(&mut self, plan: &Plan, stages: &[Stage], pause: impl FnOnce() -> Paused) -> bool {
        if self.is_halted {
            return true;
        }
        self.is_halted = self.observer.should_stop();
        if self.is_halted || self.observer.wants_checkpoint() {
            self.state.paused = Some(self.entry(Shape::of(plan, stages), pause()));
            self.observer.checkpoint(&self.state);
            self.state.paused.take_if(|_| !self.is_halted);
        }
        self.is_halted
    }

    pub fn is_halted(&self) -> bool {
        self.is_halted
    }

    /// Whether anything may be tried after an attempt that stopped so. A resumed run may have been given more time.
    pub fn may_go_on(&self, stop: Stop, aim: Aim) -> bool {
        let ran_out = matches!(stop, Stop::Budget | Stop::TimeLimit);
        !self.is_halted && (!ran_out || self.budget.used() < 0.99 * aim.until)
    }

    fn entry<T>(&self, shape: Shape, state: T) -> Entry<T> {
        let (work, seconds) = (self.budget.work(), self.budget.seconds());
        let random_position = self.random.get_word_pos() as u64;
        Entry { shape, state, random_position, work, seconds, steps: self.steps }
    }

    /// Goes to the moment of an entry.
    fn enter<T>(&mut self, entry: Entry<T>) -> T {
        self.random.set_word_pos(entry.random_position.into());
        self.budget.resume(entry.work, entry.seconds);
        self.steps = entry.steps;
        entry.state
    }
}
