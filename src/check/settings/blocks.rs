//! Finding the blocks of settings, and checking them against each other.

use super::network::read_network;
use super::ntk::read_ntk;
use super::points::read_points;
use super::reader::SettingsReader;
use super::resample::read_resample;
use super::train::read_train;
use super::weights::apply_weights;
use crate::check::state::{OrReported, Sink};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::problem::Condition;
use crate::problem::settings::{Method, Settings};
use crate::syntax::Content;

/// Reads every block, and gives each condition its own count of points and its weights.
pub fn read_settings(reader: &mut SettingsReader, conditions: &mut [Condition]) -> Settings {
    let mut all = Settings::default();
    let mut seen = std::collections::HashMap::new();
    for statement in reader.declared().statements {
        let Content::Block { keyword, settings } = &statement.content else { continue };
        if let Some(first) = seen.insert(&*keyword.text, keyword.span) {
            let message = format!("there are two `{}` blocks", keyword.text);
            let _: OrReported<()> =
                reader.sink().duplicate(message, keyword.span, first, "merge them into one");
        }
        match &*keyword.text {
            "network" => all.network = read_network(reader, settings),
            "points" => read_points(reader, settings, &mut all, conditions),
            "resample" => all.resample = read_resample(reader, settings).ok(),
            "ntk" => all.ntk = read_ntk(reader, keyword, settings).ok(),
            _ => all.train = read_train(reader, settings),
        }
    }
    warn_of_idle_blocks(reader.sink(), &all, |block| seen.get(block).copied());
    apply_weights(reader, conditions);
    all
}

/// Warns of a `resample` or `ntk` block that the stated stages of training never reach.
fn warn_of_idle_blocks(sink: &mut Sink, all: &Settings, span_of: impl Fn(&str) -> Option<Span>) {
    let stages = &all.train.stages;
    if stages.is_empty() {
        return;
    }
    let mut warn = |block: &str, message: String, hint: &str| {
        if let Some(span) = span_of(block) {
            sink.report(Diagnostic::warning(Code::NoEffect, message).at(span, "").hint(hint));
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
