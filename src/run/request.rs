//! What the caller asks of a run.

use std::path::Path;
use std::time::Duration;

use crate::device::Backend;
use crate::solution::Solution;
use crate::train::cluster::Ranks;

/// If `threads`, `seed`, `restarts` or `time_limit` is `None`, a resumed run takes it from its
/// checkpoint, and a new run takes the default.
pub struct Request<'a> {
    /// Without one, nothing is written.
    pub folder: Option<&'a Path>,
    pub backend: Backend,
    pub ranks: Option<Ranks>,
    pub threads: Option<usize>,
    pub seed: Option<u64>,
    pub restarts: Option<usize>,
    pub time_limit: Option<Duration>,
    /// How much of the time limit went into reading and checking the problem.
    pub preparation: Duration,
    /// Whether to go on from the folder's checkpoint.
    pub resumes: bool,
    /// An earlier solution to start from.
    pub start: Option<&'a Solution>,
}
