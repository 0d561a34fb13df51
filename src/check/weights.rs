//! The `weights` blocks, and the targets that they share with `points`.

use super::checker::{Checker, Outcome, Reported, Symbol};
use super::conditions::kind_named;
use super::options::{ANY, Entry, NON_NEGATIVE, POSITIVE, as_form, offer, optional};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::problem::settings::{Ascent, InitialWeight, Mask, WeightSettings};
use crate::problem::{Condition, Kind};
use crate::syntax::{Argument, Content};

#[derive(Clone, Copy)]
pub enum Target<'a> {
    Kind(Kind),
    Label(&'a str),
}

impl Target<'_> {
    pub fn covers(self, condition: &Condition) -> bool {
        match self {
            Target::Kind(kind) => condition.kind == kind,
            Target::Label(label) => condition.label.as_deref() == Some(label),
        }
    }
}

impl<'a> Checker<'a> {
    /// The conditions that a word in a block stands for. `also` is what else the word could have been.
    pub fn target(&mut self, word: &'a str, span: Span, also: &[&str]) -> Outcome<Target<'a>> {
        self.spend(self.statements.len(), span)?;
        let kind = kind_named(word);
        if let Some(kind) = kind {
            let present = self.condition_statements().any(|(other, ..)| other == kind);
            if !present && !self.may_lack(word) {
                let warning = Diagnostic::warning(
                    Code::NoEffect,
                    format!("this has no effect: there is no `{word}` statement"),
                );
                self.report(warning.at(span, "").hint("remove it, or add the statement"));
            }
            return Ok(Target::Kind(kind));
        }
        let labels: Vec<&str> =
            self.condition_statements().filter_map(|(_, label, _)| Some(&*label?.text)).collect();
        if labels.contains(&word) {
            return Ok(Target::Label(word));
        }
        if matches!(self.symbols.get(word), Some((Symbol::Faulty, _))) {
            return Err(Reported);
        }
        let hint = offer(word, &[&Kind::ALL.map(Kind::keyword), &labels[..], also].concat());
        self.refuse(Code::UnknownSetting, span, format!("no condition is labelled `{word}`"), hint)
    }

    pub fn apply_weights(&mut self, conditions: &mut [Condition]) {
        let (mut targets, mut blocks) = (Vec::new(), Vec::new());
        for statement in self.statements {
            if let Content::Weights { target, settings } = &statement.content {
                let weights = self.weights(settings);
                blocks.extend(
                    self.target(&target.text, target.span, &[]).map(|target| (target, weights)),
                );
                targets.push(target);
            }
        }
        let _ = self.require_distinct(targets);
        blocks.sort_by_key(|(target, _)| matches!(target, Target::Label(_)));
        for (target, weights) in blocks {
            for condition in conditions.iter_mut().filter(|condition| target.covers(condition)) {
                condition.weights = overlay(&weights, &condition.weights);
            }
        }
    }

    fn weights(&mut self, settings: &'a [Argument]) -> WeightSettings {
        let keys = ["fixed", "init", "rate", "decay", "mask", "ascent", "cap", "baseline"];
        let entries @ [fixed, init, rate, decay, mask, ascent, cap, baseline] =
            self.block_entries("weights", keys, settings);
        if let (Some(fixed), Some(other)) = (fixed, entries[1..].iter().flatten().next()) {
            self.report(
                Diagnostic::error(
                    Code::BadSetting,
                    format!("`{}` does not apply to a fixed weight", other.key),
                )
                .at(other.span, "")
                .at(fixed.span, "fixed here")
                .hint("keep `fixed` alone, or remove it to let the weights adapt"),
            );
        }
        WeightSettings {
            fixed: optional(fixed, |entry| self.number(entry, NON_NEGATIVE)),
            init: optional(init, |entry| self.initial_weight(entry)),
            rate: optional(rate, |entry| self.number(entry, NON_NEGATIVE)),
            decay: optional(decay, |entry| self.decay(entry)),
            mask: optional(mask, |entry| self.mask(entry)),
            ascent: optional(ascent, |entry| {
                self.word(entry, &[("adam", Ascent::Adam), ("gradient", Ascent::Gradient)])
            }),
            cap: optional(cap, |entry| self.number(entry, POSITIVE)),
            baseline: optional(baseline, |entry| self.number(entry, NON_NEGATIVE)),
        }
    }

    fn initial_weight(&mut self, entry: Entry<'a>) -> Outcome<InitialWeight> {
        let value = self.chosen(entry.value)?;
        let Some(("uniform", arguments)) = as_form(value) else {
            return self
                .number(Entry { value, ..entry }, NON_NEGATIVE)
                .map(InitialWeight::Constant);
        };
        let [low, high] = self
            .required("uniform", ["low", "high"], arguments, value.span)?
            .map(|end| self.number(end, NON_NEGATIVE));
        if low? > high? {
            return self.refuse(
                Code::EmptyRange,
                value.span,
                "this range is empty",
                "put the lower end first",
            );
        }
        Ok(InitialWeight::Uniform(low?, high?))
    }

    fn mask(&mut self, entry: Entry<'a>) -> Outcome<Mask> {
        let value = self.chosen(entry.value)?;
        match as_form(value) {
            Some((name @ "polynomial", arguments)) => {
                let entries = self.form_entries(name, ["q", "c"], arguments)?;
                let [q, c] =
                    entries.map(|entry| optional(entry, |entry| self.number(entry, POSITIVE)));
                Ok(Mask::Polynomial { c: c.unwrap_or(1.0), q: q.unwrap_or(2.0) })
            }
            Some((name @ "logistic", arguments)) => {
                let [steepness, center, height] =
                    self.required(name, ["steepness", "center", "height"], arguments, value.span)?;
                let (steepness, center, height) = (
                    self.number(steepness, POSITIVE),
                    self.number(center, ANY),
                    self.number(height, POSITIVE),
                );
                Ok(Mask::Logistic { steepness: steepness?, center: center?, height: height? })
            }
            _ => self.no_such_choice(entry.key, value, &["polynomial", "logistic"]),
        }
    }
}

/// Lays one block over another, key by key. Fixed and adaptive weights replace each other whole.
fn overlay(top: &WeightSettings, bottom: &WeightSettings) -> WeightSettings {
    if top.fixed.is_some() {
        return top.clone();
    }
    WeightSettings {
        fixed: bottom.fixed.filter(|_| *top == WeightSettings::default()),
        init: top.init.or(bottom.init),
        rate: top.rate.or(bottom.rate),
        decay: top.decay.or(bottom.decay),
        mask: top.mask.or(bottom.mask),
        ascent: top.ascent.or(bottom.ascent),
        cap: top.cap.or(bottom.cap),
        baseline: top.baseline.or(bottom.baseline),
    }
}
