//! What training tells its caller, while it runs and when it ends.

use serde::{Deserialize, Serialize};

use super::Journal;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub stage: &'static str,
    pub step: usize,
    /// How much of the stage is done, or of the budget if the stage has no stated length.
    pub fraction: f64,
    /// The sum of each term's mean square, without the weights, which rise by design.
    pub loss: f64,
    pub seconds: f64,
}

pub trait Observer {
    fn progress(&mut self, progress: &Progress);
    /// Each unknown as it stands, every few steps.
    fn unknowns(&mut self, _: &[(String, f64)]) {}
    /// Something that training decided, in a sentence.
    fn note(&mut self, message: &str);
    /// Asked before each step.
    fn should_stop(&mut self) -> bool {
        false
    }
    /// Asked before each step too. A checkpoint is also made when training is told to stop.
    fn wants_checkpoint(&mut self) -> bool {
        false
    }
    fn checkpoint(&mut self, _: &Journal) {}
}

/// Why training ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// The residual on fresh points is tiny, or small and no longer improving.
    Converged,
    /// It stopped improving while still large.
    Stalled,
    /// The last stage took all of its steps.
    Steps,
    /// It was still improving when the default amount of work was done.
    Budget,
    TimeLimit,
    /// The loss kept turning infinite or undefined, and the last good state was kept.
    NotFinite,
    Interrupted,
}

impl Stop {
    pub fn describe(self) -> &'static str {
        match self {
            Stop::Converged => "converged",
            Stop::Stalled => "stalled",
            Stop::Steps => "took all its steps",
            Stop::Budget => "stopped while still improving (`--time-limit` allows more)",
            Stop::TimeLimit => "reached the time limit",
            Stop::NotFinite => "failed, and kept the last good state,",
            Stop::Interrupted => "interrupted",
        }
    }
}

/// Training could not go on.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
#[error("{what} is not finite{place} at step {step} of {stage}")]
pub struct Diverged {
    pub what: String,
    pub place: String,
    pub stage: String,
    pub step: usize,
}
