//! Why training ends.

use serde::{Deserialize, Serialize};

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
    /// More cells would have taken more memory than they may.
    Memory,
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
            Stop::Memory => "stopped at the bound on memory",
        }
    }
}

/// Training could not go on.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
#[error("{what} is not finite{place} at step {step} of {stage}")]
pub struct Diverged {
    /// The quantity that is not finite.
    pub what: String,
    /// The phrase that names the point, with its own punctuation. It may be empty.
    pub place: String,
    pub stage: String,
    pub step: usize,
}
