//! The `resample` and `ntk` blocks.

use super::checker::{Checker, Outcome};
use super::limits::MOST_TRAINING_STEPS;
use super::options::{Entry, POSITIVE, as_form, optional};
use super::settings::{Method, Ntk, Process, Resample, Settings};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::{Argument, Name};

const USUAL_PROCESS: Process =
    Process { length: Some(Process::LENGTH), noise: Some(Process::NOISE) };
const USUAL_INTERVAL: usize = 100;
/// The kernel has a row and a column for each of these points of each term.
pub const MOST_KERNEL_POINTS: usize = 2000;

impl<'a> Checker<'a> {
    pub fn resample(&mut self, settings: &'a [Argument]) -> Outcome<Resample> {
        let [every, weights] = self.block_entries("resample", ["every", "weights"], settings);
        let every = optional(every, |entry| self.count(entry, 1..=MOST_TRAINING_STEPS));
        let process = weights.map_or(Ok(Some(USUAL_PROCESS)), |entry| self.process(entry))?;
        Ok(Resample { every: every.unwrap_or(USUAL_INTERVAL), process })
    }

    fn process(&mut self, entry: Entry<'a>) -> Outcome<Option<Process>> {
        let value = self.chosen(entry.value)?;
        let arguments = match as_form(value) {
            Some(("mean", [])) => return Ok(None),
            Some(("gp", arguments)) => arguments,
            _ => return self.no_such_choice(entry.key, value, &["gp", "mean"]),
        };
        let [length, noise] = self.form_entries("gp", ["length", "noise"], arguments)?;
        let mut read = |entry: Option<Entry<'a>>, usual: f64| match entry {
            None => Ok(Some(usual)),
            Some(entry) if self.chosen(entry.value)?.as_name() == Some("fit") => Ok(None),
            Some(entry) => self.number(entry, POSITIVE).map(Some),
        };
        let (length, noise) = (read(length, Process::LENGTH), read(noise, Process::NOISE));
        Ok(Some(Process { length: length?, noise: noise? }))
    }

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

    /// Warns of a block that the stated stages never come to.
    pub fn require_stages_for(&mut self, all: &Settings, span_of: impl Fn(&str) -> Option<Span>) {
        let stages = &all.train.stages;
        if stages.is_empty() {
            return;
        }
        let mut warn = |block: &str, message: String, hint: &str| {
            if let Some(span) = span_of(block) {
                self.report(Diagnostic::warning(Code::NoEffect, message).at(span, "").hint(hint));
            }
        };
        let has_adam = stages.iter().any(|stage| matches!(stage.method, Method::Adam { .. }));
        if all.resample.is_some() && !has_adam {
            let message = "`resample` has no effect: there is no `adam` stage".to_owned();
            warn("resample", message, "the other stages take `redraw = N`");
        }
        let total: Option<usize> = stages.iter().map(|stage| stage.steps).sum();
        let last = all.ntk.as_ref().and_then(|ntk| ntk.at.last());
        if let Some((total, last)) = total.zip(last).filter(|&(total, &last)| last > total) {
            let message = format!("step {last} is never reached: the stages have {total} in all");
            warn("ntk", message, "list earlier steps, or train for longer");
        }
    }
}
