//! The `resample` block, which redraws the collocation points during Adam.

use super::entries::{Entry, as_form, block_entries, form_entries, no_such_choice, optional};
use super::reader::{POSITIVE, SettingsReader};
use crate::check::state::OrReported;
use crate::check::tuning::RESAMPLE_INTERVAL;
use crate::problem::limits::MOST_TRAINING_STEPS;
use crate::problem::settings::{GaussianProcess, Resample};
use crate::syntax::Argument;

const USUAL_PROCESS: GaussianProcess =
    GaussianProcess { length: Some(GaussianProcess::LENGTH), noise: Some(GaussianProcess::NOISE) };

pub fn read_resample<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    settings: &'a [Argument],
) -> OrReported<Resample> {
    let [every, weights] = block_entries(reader.sink(), "resample", ["every", "weights"], settings);
    let every = optional(every, |entry| reader.count(entry, 1..=MOST_TRAINING_STEPS));
    let process = weights.map_or(Ok(Some(USUAL_PROCESS)), |entry| read_process(reader, entry))?;
    Ok(Resample { every: every.unwrap_or(RESAMPLE_INTERVAL), process })
}

/// `gp(length, noise)`, or `None` for `mean`. A parameter that is `fit` is `None`, to be fitted in training.
fn read_process<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    entry: Entry<'a>,
) -> OrReported<Option<GaussianProcess>> {
    let value = reader.chosen(entry.value)?;
    let arguments = match as_form(value) {
        Some(("mean", [])) => return Ok(None),
        Some(("gp", arguments)) => arguments,
        _ => return no_such_choice(reader.sink(), entry.key, value, &["gp", "mean"]),
    };
    let [length, noise] = form_entries(reader.sink(), "gp", ["length", "noise"], arguments)?;
    let mut read = |entry: Option<Entry<'a>>, usual: f64| match entry {
        None => Ok(Some(usual)),
        Some(entry) if reader.chosen(entry.value)?.as_name() == Some("fit") => Ok(None),
        Some(entry) => reader.number(entry, POSITIVE).map(Some),
    };
    let (length, noise) =
        (read(length, GaussianProcess::LENGTH), read(noise, GaussianProcess::NOISE));
    Ok(Some(GaussianProcess { length: length?, noise: noise? }))
}
