//! What is left of the analysis's scales under `scaling = none`.

use crate::analysis::{FieldScale, Scales};
use crate::problem::settings::Settings;

/// Whether the plan applies the scales, frequencies and extra inputs.
pub fn is_on(settings: &Settings) -> bool {
    settings.train.scaling != Some(false)
}

/// The offset and the size that a field's network output is given.
pub fn of_field(settings: &Settings, scales: &Scales, field: usize) -> FieldScale {
    if is_on(settings) { scales.fields[field] } else { FieldScale { offset: 0.0, size: 1.0 } }
}
