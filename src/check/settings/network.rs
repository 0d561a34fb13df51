//! The `network` block.

use super::entries::{Entry, block_entries, optional};
use super::reader::{POSITIVE, SettingsReader};
use crate::check::state::OrReported;
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::problem::limits::{MOST_LAYERS, MOST_PARAMETERS, WIDEST_LAYER};
use crate::problem::settings::{Activation, NetworkSettings, Precision};
use crate::syntax::Argument;

const ACTIVATIONS: [(&str, Activation); 3] =
    [("tanh", Activation::Tanh), ("sin", Activation::Sin), ("sine", Activation::Sin)];

pub fn read_network<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    settings: &'a [Argument],
) -> NetworkSettings {
    let keys = [
        "hidden",
        "activation",
        "first_activation",
        "precision",
        "frequencies",
        "fourier",
        "harmonics",
    ];
    let [hidden, activation, first_activation, precision, frequencies, fourier, harmonics] =
        block_entries(reader.sink(), "network", keys, settings);
    NetworkSettings {
        hidden: optional(hidden, |entry| read_hidden(reader, entry)),
        activation: optional(activation, |entry| reader.word(entry, &ACTIVATIONS)),
        first_activation: optional(first_activation, |entry| reader.word(entry, &ACTIVATIONS)),
        precision: optional(precision, |entry| {
            reader.word(entry, &[("f32", Precision::F32), ("f64", Precision::F64)])
        }),
        frequencies: optional(frequencies, |entry| read_frequencies(reader, entry)),
        fourier: optional(fourier, |entry| reader.count(entry, 0..=WIDEST_LAYER / 2)),
        harmonics: optional(harmonics, |entry| read_harmonics(reader, entry)),
    }
}

fn read_hidden<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    entry: Entry<'a>,
) -> OrReported<Vec<usize>> {
    let widths = reader.list(entry, |reader, width| reader.count(width, 1..=WIDEST_LAYER))?;
    let sizes =
        [&[reader.declared().domain.dimension()], &widths[..], &[reader.declared().fields.len()]]
            .concat();
    let parameters: usize = sizes.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum();
    let message = if widths.len() > MOST_LAYERS {
        format!("this network has more than {MOST_LAYERS} hidden layers")
    } else if parameters > MOST_PARAMETERS {
        format!("this network has {parameters} parameters, and the limit is {MOST_PARAMETERS}")
    } else {
        return Ok(widths);
    };
    reader.sink().refuse(
        Code::TooLarge,
        entry.value.span,
        message,
        "a few layers of a few dozen neurons solve most problems",
    )
}

fn read_frequencies<'a>(
    reader: &mut SettingsReader<'_, 'a>,
    entry: Entry<'a>,
) -> OrReported<Vec<f64>> {
    let frequencies = reader.list(entry, |reader, frequency| reader.number(frequency, POSITIVE))?;
    reader.declared().require_variables()?;
    if frequencies.len() != reader.declared().domain.dimension() {
        let message = format!(
            "`frequencies` needs one number for each variable, and has {}",
            counted(frequencies.len(), "number")
        );
        let hint = reader.declared().variables_hint();
        return reader.sink().refuse(Code::BadSetting, entry.value.span, message, hint);
    }
    Ok(frequencies)
}

fn read_harmonics<'a>(reader: &mut SettingsReader<'_, 'a>, entry: Entry<'a>) -> OrReported<usize> {
    let count = reader.count(entry, 1..=WIDEST_LAYER / 2)?;
    reader.declared().require_variables()?;
    if !reader.declared().domain.variables.iter().any(|variable| variable.periodic)
        && !reader.declared().may_lack("periodic")
    {
        let warning = Diagnostic::warning(
            Code::NoEffect,
            "`harmonics` has no effect: no variable is periodic",
        );
        reader
            .sink()
            .report(warning.at(entry.span, "").hint("remove it, or add a `periodic` statement"));
    }
    Ok(count)
}
