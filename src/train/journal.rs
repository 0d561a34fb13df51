//! What a checkpoint holds, and what a run's attempts share.
//!
//! All that happens between attempts follows from their results and the random stream. So a resumed
//! run simply starts again, takes each finished attempt from the journal, and picks up the last.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, Fitted, Paused};
use super::budget::Budget;
use super::cluster::{Ranks, Team};
use super::stage::Aim;
use super::start::Start;
use super::trace::Moment;
use super::{Diverged, Observer, Options, Stop};
use crate::device::Backend;
use crate::geometry::Random;
use crate::plan::{Plan, Stage};

/// One seed's training so far.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Journal {
    pub(super) start: Option<Start>,
    finished: Vec<Entry<Result<Fitted, Diverged>>>,
    paused: Option<Entry<Paused>>,
    pub(super) history: Vec<Moment>,
    /// A sentence for each return to an earlier state.
    pub(super) rollbacks: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Entry<T> {
    shape: Shape,
    state: T,
    random_position: u64,
    work: f64,
    seconds: f64,
    steps: usize,
}

/// What must be the same for an attempt's numbers to fit a plan.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Shape {
    layers: Vec<[usize; 2]>,
    groups: Vec<Vec<String>>,
    stages: Vec<String>,
}

impl Shape {
    fn of(plan: &Plan, stages: &[Stage]) -> Self {
        let layers = plan.model.layers().concat();
        let names =
            |group: &crate::plan::Group| group.terms.iter().map(|term| term.name.clone()).collect();
        Shape {
            layers: layers.iter().map(|layer| [layer.inputs, layer.outputs]).collect(),
            groups: plan.groups.iter().map(names).collect(),
            stages: stages.iter().map(|stage| stage.name().to_owned()).collect(),
        }
    }
}

impl Journal {
    pub fn starting_from(start: Option<Start>) -> Self {
        Journal { start, ..Journal::default() }
    }

    /// A blank journal with the same start, for another seed.
    pub fn restarted(&self) -> Self {
        Journal::starting_from(self.start.clone())
    }
}

pub struct Context<'a> {
    pub backend: Backend,
    ranks: Option<Ranks>,
    pub observer: &'a mut dyn Observer,
    pub random: Random,
    pub budget: Budget,
    pub steps: usize,
    pub journal: Journal,
    /// How many have been begun.
    pub attempts: usize,
    /// The observer has asked to stop. What happens after that is no part of the journal.
    is_halted: bool,
}

impl<'a> Context<'a> {
    pub fn new(options: &Options, journal: Journal, observer: &'a mut dyn Observer) -> Self {
        Context {
            backend: options.backend,
            ranks: options.ranks,
            observer,
            random: Random::seed_from_u64(options.seed),
            budget: Budget::new(options.time_limit),
            steps: 0,
            journal,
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
        if self.attempts >= self.journal.finished.len() && !self.is_halted {
            self.observer.note(message);
        }
    }

    /// The result of the next attempt, from the journal as far as that goes.
    pub fn attempt(
        &mut self,
        plan: &Plan,
        stages: &[Stage],
        aim: Aim,
        begin: impl FnOnce(&mut Self) -> Fitted,
    ) -> Result<Fitted, Diverged> {
        let (shape, index) = (Shape::of(plan, stages), self.attempts);
        self.attempts += 1;
        let recorded = self.journal.finished.get(index).map(|entry| &entry.shape);
        let recorded = recorded.or(self.journal.paused.as_ref().map(|entry| &entry.shape));
        if !self.is_halted && recorded.is_some_and(|recorded| *recorded != shape) {
            self.observer.note(&format!(
                "the checkpoint was made with other defaults, so attempt {} starts afresh",
                index + 1
            ));
            self.journal.finished.truncate(index);
            self.journal.history.retain(|moment| moment.attempt < index);
            self.journal.paused = None;
        }
        if let Some(entry) = self.journal.finished.get(index).cloned() {
            return self.enter(entry);
        }
        let result = match self.journal.paused.take_if(|_| !self.is_halted) {
            Some(entry) => Attempt::resume(plan, stages, self.enter(entry), aim, self),
            None => Attempt::begin(plan, stages, begin(self), aim, self),
        };
        if !self.is_halted {
            self.journal.finished.push(self.entry(shape, result.clone()));
        }
        result
    }

    /// Asks the observer whether to stop, and hands it a checkpoint if it stops or wants one.
    pub fn halts(&mut self, plan: &Plan, stages: &[Stage], pause: impl FnOnce() -> Paused) -> bool {
        if self.is_halted {
            return true;
        }
        self.is_halted = self.observer.should_stop();
        if self.is_halted || self.observer.wants_checkpoint() {
            self.journal.paused = Some(self.entry(Shape::of(plan, stages), pause()));
            self.observer.checkpoint(&self.journal);
            self.journal.paused.take_if(|_| !self.is_halted);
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
