//! The `points` block: how many collocation points each condition gets, and how they are drawn.

use super::entries::named_entry;
use super::reader::SettingsReader;
use super::targets::Target;
use crate::geometry::Sampler;
use crate::problem::Condition;
use crate::problem::limits::MOST_POINTS;
use crate::problem::settings::Settings;
use crate::syntax::Argument;

const SAMPLERS: [(&str, Sampler); 4] = [
    ("latin", Sampler::Latin),
    ("sobol", Sampler::Sobol),
    ("uniform", Sampler::Uniform),
    ("grid", Sampler::Grid),
];

/// A kind's count goes into `all`, and a label's into the conditions that bear it.
pub fn read_points<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    settings: &'a [Argument],
    all: &mut Settings,
    conditions: &mut [Condition],
) {
    let _ =
        reader.sink().require_distinct(settings.iter().filter_map(|setting| setting.name.as_ref()));
    for setting in settings {
        let Ok(entry) = named_entry(reader.sink(), setting) else { continue };
        if entry.key == "sampler" {
            all.sampler = reader.word(entry, &SAMPLERS).ok();
            continue;
        }
        let Ok(target) = reader.target(entry.key, entry.span, &["sampler"]) else { continue };
        let Ok(count) = reader.count(entry, 1..=MOST_POINTS) else { continue };
        match target {
            Target::Kind(kind) => _ = all.points.insert(kind, count),
            Target::Label(_) => {
                for condition in conditions.iter_mut().filter(|condition| target.covers(condition))
                {
                    condition.points = Some(count);
                }
            }
        }
    }
}
