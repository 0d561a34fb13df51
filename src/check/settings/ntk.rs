//! The `ntk` block, which asks for the neural tangent kernel at some steps of training.

use super::entries::{block_entries, optional};
use super::reader::SettingsReader;
use crate::check::state::OrReported;
use crate::check::tuning::MOST_KERNEL_POINTS;
use crate::diagnostic::Code;
use crate::problem::limits::MOST_TRAINING_STEPS;
use crate::problem::settings::Ntk;
use crate::syntax::{Argument, Name};

pub fn read_ntk<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    keyword: &Name,
    settings: &'a [Argument],
) -> OrReported<Ntk> {
    let [at, points] = block_entries(reader.sink(), "ntk", ["at", "points"], settings);
    let points = optional(points, |entry| reader.count(entry, 1..=MOST_KERNEL_POINTS));
    let Some(at) = at else {
        let hint = "list the steps, as in `ntk { at = [1000, 5000] }`";
        return reader.sink().refuse(Code::BadSetting, keyword.span, "`ntk` needs `at`", hint);
    };
    let mut at = reader.list(at, |reader, step| reader.count(step, 0..=MOST_TRAINING_STEPS))?;
    at.sort_unstable();
    at.dedup();
    Ok(Ntk { at, points: points.unwrap_or(Ntk::POINTS) })
}
