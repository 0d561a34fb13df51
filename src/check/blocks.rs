//! The `network`, `points` and `train` blocks.

use super::checker::{Checker, Outcome};
use super::options::{BELOW_ONE, Entry, POSITIVE, as_form, offer, optional};
use super::weights::Target;
use crate::diagnostic::{Code, Diagnostic, Span, counted};
use crate::geometry::Sampler;
use crate::problem::Condition;
use crate::problem::limits::*;
use crate::problem::settings::{
    Activation, Method, NetworkSettings, Precision, Scheme, Settings, StageSettings, TrainSettings,
};
use crate::syntax::{Argument, Content, Expression};

const ACTIVATIONS: [(&str, Activation); 3] =
    [("tanh", Activation::Tanh), ("sin", Activation::Sin), ("sine", Activation::Sin)];
const SAMPLERS: [(&str, Sampler); 4] = [
    ("latin", Sampler::Latin),
    ("sobol", Sampler::Sobol),
    ("uniform", Sampler::Uniform),
    ("grid", Sampler::Grid),
];
const STAGES: [&str; 4] = ["adam", "lbfgs", "broyden", "levenberg"];
const TRAIN_KEYS: [&str; 4] = ["scaling", "conditions", "retries", "weights"];

impl<'a> Checker<'a> {
    /// Reads the blocks, and gives each labelled condition its count of points.
    pub fn settings(&mut self, conditions: &mut [Condition]) -> Settings {
        let mut all = Settings::default();
        let mut seen = std::collections::HashMap::new();
        for statement in self.statements {
            let Content::Block { keyword, settings } = &statement.content else { continue };
            if let Some(first) = seen.insert(&*keyword.text, keyword.span) {
                let message = format!("there are two `{}` blocks", keyword.text);
                let _: Outcome<()> =
                    self.duplicate(message, keyword.span, first, "merge them into one");
            }
            match &*keyword.text {
                "network" => all.network = self.network(settings),
                "points" => self.points(settings, &mut all, conditions),
                "resample" => all.resample = self.resample(settings).ok(),
                "ntk" => all.ntk = self.ntk(keyword, settings).ok(),
                _ => all.train = self.train(settings),
            }
        }
        self.warn_of_idle_blocks(&all, |block| seen.get(block).copied());
        all
    }

    /// Warns of a block that the stated stages never come to.
    fn warn_of_idle_blocks(&mut self, all: &Settings, span_of: impl Fn(&str) -> Option<Span>) {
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

    fn network(&mut self, settings: &'a [Argument]) -> NetworkSettings {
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
            self.block_entries("network", keys, settings);
        NetworkSettings {
            hidden: optional(hidden, |entry| self.hidden(entry)),
            activation: optional(activation, |entry| self.word(entry, &ACTIVATIONS)),
            first_activation: optional(first_activation, |entry| self.word(entry, &ACTIVATIONS)),
            precision: optional(precision, |entry| {
                self.word(entry, &[("f32", Precision::F32), ("f64", Precision::F64)])
            }),
            frequencies: optional(frequencies, |entry| self.frequencies(entry)),
            fourier: optional(fourier, |entry| self.count(entry, 0..=WIDEST_LAYER / 2)),
            harmonics: optional(harmonics, |entry| self.harmonics(entry)),
        }
    }

    fn hidden(&mut self, entry: Entry<'a>) -> Outcome<Vec<usize>> {
        let widths = self.list(entry, |checker, width| checker.count(width, 1..=WIDEST_LAYER))?;
        let sizes = [&[self.domain.dimension()], &widths[..], &[self.fields.len()]].concat();
        let parameters: usize = sizes.windows(2).map(|pair| (pair[0] + 1) * pair[1]).sum();
        let message = if widths.len() > MOST_LAYERS {
            format!("this network has more than {MOST_LAYERS} hidden layers")
        } else if parameters > MOST_PARAMETERS {
            format!("this network has {parameters} parameters, and the limit is {MOST_PARAMETERS}")
        } else {
            return Ok(widths);
        };
        self.refuse(
            Code::TooLarge,
            entry.value.span,
            message,
            "a few layers of a few dozen neurons solve most problems",
        )
    }

    fn frequencies(&mut self, entry: Entry<'a>) -> Outcome<Vec<f64>> {
        let frequencies =
            self.list(entry, |checker, frequency| checker.number(frequency, POSITIVE))?;
        self.require_variables()?;
        if frequencies.len() != self.domain.dimension() {
            let message = format!(
                "`frequencies` needs one number for each variable, and has {}",
                counted(frequencies.len(), "number")
            );
            return self.refuse(Code::BadSetting, entry.value.span, message, self.variables_hint());
        }
        Ok(frequencies)
    }

    fn harmonics(&mut self, entry: Entry<'a>) -> Outcome<usize> {
        let count = self.count(entry, 1..=WIDEST_LAYER / 2)?;
        self.require_variables()?;
        if !self.domain.variables.iter().any(|variable| variable.periodic)
            && !self.may_lack("periodic")
        {
            let warning = Diagnostic::warning(
                Code::NoEffect,
                "`harmonics` has no effect: no variable is periodic",
            );
            self.report(
                warning.at(entry.span, "").hint("remove it, or add a `periodic` statement"),
            );
        }
        Ok(count)
    }

    fn points(
        &mut self,
        settings: &'a [Argument],
        all: &mut Settings,
        conditions: &mut [Condition],
    ) {
        let _ = self.require_distinct(settings.iter().filter_map(|setting| setting.name.as_ref()));
        for setting in settings {
            let Ok(entry) = self.entry(setting) else { continue };
            if entry.key == "sampler" {
                all.sampler = self.word(entry, &SAMPLERS).ok();
                continue;
            }
            let Ok(target) = self.target(entry.key, entry.span, &["sampler"]) else { continue };
            let Ok(count) = self.count(entry, 1..=MOST_POINTS) else { continue };
            match target {
                Target::Kind(kind) => _ = all.points.insert(kind, count),
                Target::Label(_) => {
                    for condition in
                        conditions.iter_mut().filter(|condition| target.covers(condition))
                    {
                        condition.points = Some(count);
                    }
                }
            }
        }
    }

    fn train(&mut self, settings: &'a [Argument]) -> TrainSettings {
        let is_stage = |setting: &&Argument| {
            setting.name.is_none()
                && setting.value.as_name().is_none_or(|word| !TRAIN_KEYS.contains(&word))
        };
        let (stages, options): (Vec<_>, Vec<_>) = settings.iter().partition(is_stage);
        let [scaling, conditions, retries, weights] =
            self.block_entries("train", TRAIN_KEYS, options);
        TrainSettings {
            scaling: optional(scaling, |entry| {
                self.word(entry, &[("auto", true), ("none", false)])
            }),
            built_in_conditions: optional(conditions, |entry| {
                self.word(entry, &[("auto", true), ("soft", false)])
            }),
            retries: optional(retries, |entry| self.count(entry, 0..=MOST_RETRIES)),
            scheme: optional(weights, |entry| self.word(entry, &Scheme::NAMED)),
            stages: stages.into_iter().filter_map(|stage| self.stage(&stage.value).ok()).collect(),
        }
    }

    fn stage(&mut self, stage: &'a Expression) -> Outcome<StageSettings> {
        let (name, arguments) = as_form(stage).unwrap_or_default();
        let (method, steps, redraw) = match name {
            "adam" => {
                let [steps, rate, decay, beta1, beta2] = self.form_entries(
                    name,
                    ["steps", "rate", "decay", "beta1", "beta2"],
                    arguments,
                )?;
                let method = Method::Adam {
                    rate: optional(rate, |entry| self.number(entry, POSITIVE)).unwrap_or(1e-3),
                    decay: optional(decay, |entry| self.decay(entry)),
                    beta1: optional(beta1, |entry| self.number(entry, BELOW_ONE)).unwrap_or(0.9),
                    beta2: optional(beta2, |entry| self.number(entry, BELOW_ONE)).unwrap_or(0.999),
                };
                (method, steps, None)
            }
            "lbfgs" => {
                let [steps, history, redraw] =
                    self.form_entries(name, ["steps", "history", "redraw"], arguments)?;
                let history =
                    optional(history, |entry| self.count(entry, 1..=LONGEST_HISTORY)).unwrap_or(50);
                (Method::Lbfgs { history }, steps, redraw)
            }
            "broyden" | "levenberg" => {
                let [steps, redraw] = self.form_entries(name, ["steps", "redraw"], arguments)?;
                (if name == "broyden" { Method::Broyden } else { Method::Levenberg }, steps, redraw)
            }
            _ => {
                return self.refuse(
                    Code::UnknownSetting,
                    stage.span,
                    format!("there is no training stage `{name}`"),
                    offer(name, &STAGES),
                );
            }
        };
        let [steps, redraw] = [steps, redraw]
            .map(|entry| optional(entry, |entry| self.count(entry, 0..=MOST_TRAINING_STEPS)));
        Ok(StageSettings { method, steps, redraw })
    }
}
