//! How long training may go on.
//!
//! Without a time limit the measure is arithmetic rather than the clock, so that a seed gives the
//! same result on a busy machine as on an idle one.

use std::time::{Duration, Instant};

use super::Stop;
use super::tuning::{DEFAULT_WORK, GRACE_SHARE, LARGEST_RESERVE, LEAST_GRACE, WORK_OF_A_REPORT};

#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    /// The seconds that a resumed run had already spent before `start`.
    earlier_seconds: f64,
    limit: Option<Duration>,
    work: f64,
    /// The work and the seconds of the steps so far, which give this machine's speed as it is now.
    timed: (f64, f64),
    /// The seconds of a time limit that are kept for what must follow the decision to stop.
    reserve: f64,
}

impl Budget {
    pub fn new(limit: Option<Duration>) -> Self {
        Budget {
            start: Instant::now(),
            earlier_seconds: 0.0,
            limit,
            work: 0.0,
            timed: (0.0, 0.0),
            reserve: 0.0,
        }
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

    /// Notes how long a step took. Under a time limit it sets aside the time for one more, for the
    /// report, and for judging the result if that is in reach.
    pub fn time_step(&mut self, work: f64, seconds: f64, work_of_judging: f64) {
        self.timed = (self.timed.0 + work, self.timed.1 + seconds);
        let Some(limit) = self.limit else { return };
        let most = LARGEST_RESERVE * limit.as_secs_f64();
        let least = seconds + self.seconds_for(WORK_OF_A_REPORT) - grace(limit);
        let whole = least + self.seconds_for(work_of_judging);
        self.reserve = if whole <= most { whole } else { least }.clamp(0.0, most);
    }

    /// Zero until a step has been timed.
    fn seconds_for(&self, work: f64) -> f64 {
        if self.timed.0 > 0.0 { work * self.timed.1 / self.timed.0 } else { 0.0 }
    }

    /// Whether so much more work would end within any time limit and its grace. A moment's work always does.
    pub fn has_time_for(&self, work: f64) -> bool {
        self.limit.is_none_or(|limit| {
            self.seconds_for(work) <= (limit.as_secs_f64() - self.seconds()).max(0.0) + grace(limit)
        })
    }

    /// The fraction of the budget that has been spent.
    pub fn used(&self) -> f64 {
        let of_time = |limit: Duration| self.seconds() / (limit.as_secs_f64() - self.reserve);
        self.limit.map_or(self.work / DEFAULT_WORK, of_time)
    }

    /// The reason to give for stopping when it has run out.
    pub fn exhausted(&self) -> Stop {
        if self.limit.is_some() { Stop::TimeLimit } else { Stop::Budget }
    }
}

fn grace(limit: Duration) -> f64 {
    (GRACE_SHARE * limit.as_secs_f64()).max(LEAST_GRACE)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A budget of 1000 s, with 500 spent and steps that take 10 s for 1e12 of work.
    fn halfway(work_of_judging: f64) -> Budget {
        let mut budget = Budget::new(Some(Duration::from_secs(1000)));
        budget.resume(0.0, 500.0);
        budget.time_step(1e12, 10.0, work_of_judging);
        budget
    }

    #[test]
    fn training_leaves_time_for_judging_unless_that_is_out_of_reach() {
        assert_eq!(halfway(1e12).reserve, 0.0);
        let costly = halfway(3e13);
        assert!((costly.reserve - 280.0).abs() < 1.0 && costly.used() > 0.69);
        assert!(costly.has_time_for(3e13) && !costly.has_time_for(6e13));
        assert_eq!(halfway(6e13).reserve, 0.0);
    }

    #[test]
    fn without_a_time_limit_the_clock_decides_nothing() {
        let mut budget = Budget::new(None);
        budget.time_step(1.0, 1e6, 1e20);
        assert!(budget.used() == 0.0 && budget.has_time_for(1e20));
    }
}
