//! How long training may go on.
//!
//! Without a time limit the measure is arithmetic rather than the clock, so that a seed gives the
//! same result on a busy machine as on an idle one.

use std::time::{Duration, Instant};

use super::Stop;
use super::tuning::DEFAULT_WORK;

#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    /// The seconds that a resumed run had already spent before `start`.
    earlier_seconds: f64,
    limit: Option<Duration>,
    work: f64,
}

impl Budget {
    pub fn new(limit: Option<Duration>) -> Self {
        Budget { start: Instant::now(), earlier_seconds: 0.0, limit, work: 0.0 }
    }

    pub fn resume(&mut self, work: f64, seconds: f64) {
        (self.start, self.earlier_seconds, self.work) = (Instant::now(), seconds, work);
    }

    pub fn work(&self) -> f64 {
        self.work
    }

    pub fn seconds(&self) -> f64 {
        self.earlier_seconds + self.start.elapsed().as_secs_f64()
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.limit
    }

    pub fn has_time_limit(&self) -> bool {
        self.limit.is_some()
    }

    pub fn spend(&mut self, work: f64) {
        self.work += work;
    }

    /// The fraction of the budget that has been spent.
    pub fn used(&self) -> f64 {
        self.limit.map_or(self.work / DEFAULT_WORK, |limit| self.seconds() / limit.as_secs_f64())
    }

    /// The reason to give for stopping when it has run out.
    pub fn exhausted(&self) -> Stop {
        if self.limit.is_some() { Stop::TimeLimit } else { Stop::Budget }
    }
}
