//! The `resample` block.

use super::checker::{Checker, Outcome};
use super::options::{Entry, POSITIVE, as_form, optional};
use crate::problem::limits::MOST_TRAINING_STEPS;
use crate::problem::settings::{GaussianProcess, Resample};
use crate::syntax::Argument;

const USUAL_PROCESS: GaussianProcess =
    GaussianProcess { length: Some(GaussianProcess::LENGTH), noise: Some(GaussianProcess::NOISE) };
const USUAL_INTERVAL: usize = 100;

impl<'a> Checker<'a> {
    pub fn resample(&mut self, settings: &'a [Argument]) -> Outcome<Resample> {
        let [every, weights] = self.block_entries("resample", ["every", "weights"], settings);
        let every = optional(every, |entry| self.count(entry, 1..=MOST_TRAINING_STEPS));
        let process = weights.map_or(Ok(Some(USUAL_PROCESS)), |entry| self.process(entry))?;
        Ok(Resample { every: every.unwrap_or(USUAL_INTERVAL), process })
    }

    fn process(&mut self, entry: Entry<'a>) -> Outcome<Option<GaussianProcess>> {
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
        let (length, noise) =
            (read(length, GaussianProcess::LENGTH), read(noise, GaussianProcess::NOISE));
        Ok(Some(GaussianProcess { length: length?, noise: noise? }))
    }
}
