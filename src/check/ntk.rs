//! The `ntk` block.

use super::checker::{Checker, Outcome};
use super::options::optional;
use crate::diagnostic::Code;
use crate::problem::limits::MOST_TRAINING_STEPS;
use crate::problem::settings::Ntk;
use crate::syntax::{Argument, Name};

/// The kernel has a row and a column for each of these points of each term.
pub const MOST_KERNEL_POINTS: usize = 2000;

impl<'a> Checker<'a> {
    pub fn ntk(&mut self, keyword: &Name, settings: &'a [Argument]) -> Outcome<Ntk> {
        let [at, points] = self.block_entries("ntk", ["at", "points"], settings);
        let points = optional(points, |entry| self.count(entry, 1..=MOST_KERNEL_POINTS));
        let Some(at) = at else {
            let hint = "list the steps, as in `ntk { at = [1000, 5000] }`";
            return self.refuse(Code::BadSetting, keyword.span, "`ntk` needs `at`", hint);
        };
        let mut at = self.list(at, |checker, step| checker.count(step, 0..=MOST_TRAINING_STEPS))?;
        at.sort_unstable();
        at.dedup();
        Ok(Ntk { at, points: points.unwrap_or(Ntk::POINTS) })
    }
}
