//! Reading the values of settings: numbers in a range, words from a list, and forms with arguments.

use std::ops::RangeInclusive;

use super::checker::{Checker, Outcome, gather};
use crate::diagnostic::{Code, Diagnostic, Span, counted, listed, nearest};
use crate::problem::limits::MOST_TRAINING_STEPS;
use crate::problem::settings::Decay;
use crate::symbolic::format_number;
use crate::syntax::{Argument, Expression, Form};

/// The steps over which `decay = 0.9` applies its factor.
const DECAY_STEPS: usize = 1_000;

/// Which numbers a setting takes, and how to say so.
pub struct Bounds(&'static str, fn(f64) -> bool);

pub const ANY: Bounds = Bounds("a number", |_| true);
pub const POSITIVE: Bounds = Bounds("above 0", |value| value > 0.0);
pub const NON_NEGATIVE: Bounds = Bounds("at least 0", |value| value >= 0.0);
pub const BELOW_ONE: Bounds = Bounds("at least 0 and below 1", |value| (0.0..1.0).contains(&value));
const SHRINKING: Bounds = Bounds("above 0 and at most 1", |value| value > 0.0 && value <= 1.0);

/// One `key = value`.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub key: &'a str,
    pub value: &'a Expression,
    pub span: Span,
}

/// Reads a setting if it is given. A fault in it has been reported, which is enough to stop the run.
pub fn optional<'a, T>(
    entry: Option<Entry<'a>>,
    read: impl FnOnce(Entry<'a>) -> Outcome<T>,
) -> Option<T> {
    read(entry?).ok()
}

/// A word, alone or with arguments.
pub fn as_form(expression: &Expression) -> Option<(&str, &[Argument])> {
    match &expression.form {
        Form::Call(callee, arguments) => Some((callee.as_name()?, arguments)),
        _ => Some((expression.as_name()?, &[])),
    }
}

/// A hint that offers the nearest of the choices, or else all of them.
pub fn offer(word: &str, choices: &[&str]) -> String {
    let ours = match word {
        "lr" | "learning_rate" => "rate",
        "epochs" | "iterations" | "iters" | "maxiter" | "max_iter" => "steps",
        "layers" | "neurons" | "width" | "depth" | "layer_sizes" => "hidden",
        "float32" | "single" => "f32",
        "float64" | "double" => "f64",
        "lhs" | "LHS" => "latin",
        "interior" | "collocation" | "domain" | "pde" | "residual" => "equation",
        other => other,
    };
    match nearest(ours, choices.iter().copied()).or_else(|| nearest(word, choices.iter().copied()))
    {
        Some(near) => format!("did you mean `{near}`?"),
        None if matches!(ours, "rate" | "steps" | "optimizer") && choices.contains(&"scaling") => {
            "it belongs in a stage, as in `adam(steps = 1000, rate = 1e-3)`".to_owned()
        }
        None => format!("use {}", listed(choices, "or")),
    }
}

impl<'a> Checker<'a> {
    /// Sorts the settings of a block by key.
    pub fn block_entries<const N: usize>(
        &mut self,
        owner: &str,
        keys: [&'static str; N],
        settings: impl IntoIterator<Item = &'a Argument>,
    ) -> [Option<Entry<'a>>; N] {
        let mut entries = [None; N];
        for setting in settings {
            let _ =
                self.entry(setting).and_then(|entry| self.file(entry, owner, &keys, &mut entries));
        }
        entries
    }

    /// Sorts the arguments of a form by key. Those without a name take the keys in order.
    pub fn form_entries<const N: usize>(
        &mut self,
        owner: &str,
        keys: [&'static str; N],
        arguments: &'a [Argument],
    ) -> Outcome<[Option<Entry<'a>>; N]> {
        let mut entries = [None; N];
        gather(arguments.iter().enumerate().map(|(position, argument)| {
            let entry = match (&argument.name, keys.get(position)) {
                (Some(_), _) => self.entry(argument)?,
                (None, Some(key)) => Entry { key, value: &argument.value, span: argument.span() },
                (None, None) => {
                    let message = format!("`{owner}` takes at most {}", counted(N, "argument"));
                    return self.refuse(
                        Code::BadSetting,
                        argument.span(),
                        message,
                        format!("they are {}", listed(keys, "and")),
                    );
                }
            };
            self.file(entry, owner, &keys, &mut entries)
        }))?;
        Ok(entries)
    }

    pub fn entry(&mut self, setting: &'a Argument) -> Outcome<Entry<'a>> {
        match &setting.name {
            Some(name) => Ok(Entry { key: &name.text, value: &setting.value, span: name.span }),
            None => self.refuse(
                Code::BadSetting,
                setting.span(),
                "this setting has no value",
                "write it as `name = value`",
            ),
        }
    }

    fn file(
        &mut self,
        entry: Entry<'a>,
        owner: &str,
        keys: &[&str],
        entries: &mut [Option<Entry<'a>>],
    ) -> Outcome<()> {
        let Some(slot) = keys.iter().position(|key| *key == entry.key) else {
            return self.refuse(
                Code::UnknownSetting,
                entry.span,
                format!("`{owner}` has no setting `{}`", entry.key),
                offer(entry.key, keys),
            );
        };
        match entries[slot] {
            Some(first) => self.duplicate(
                format!("`{}` is set twice", entry.key),
                entry.span,
                first.span,
                "keep one of them",
            ),
            None => {
                entries[slot] = Some(entry);
                Ok(())
            }
        }
    }

    /// The branch that the constants select, if the value is an `if`.
    pub fn chosen(&mut self, mut expression: &'a Expression) -> Outcome<&'a Expression> {
        while let Form::If(branches, otherwise) = &expression.form {
            let tests = gather(branches.iter().map(|(test, _)| {
                self.test(test).and_then(|expr| self.require_constant(expr, test.span))
            }))?;
            expression = tests
                .iter()
                .position(|&holds| holds != 0.0)
                .map_or(otherwise, |index| &branches[index].1);
        }
        Ok(expression)
    }

    pub fn number(&mut self, entry: Entry<'a>, Bounds(wanted, allows): Bounds) -> Outcome<f64> {
        let number = self.constant(entry.value)?;
        if allows(number) {
            Ok(number)
        } else {
            self.out_of_range(Code::BadSetting, entry, number, wanted)
        }
    }

    pub fn count(&mut self, entry: Entry<'a>, range: RangeInclusive<usize>) -> Outcome<usize> {
        let number = self.constant(entry.value)?;
        // A count such as `0.07*100` is whole but for rounding.
        let whole = number.round();
        let (least, most) = range.into_inner();
        if (number - whole).abs() <= 1e-12 * whole.abs()
            && (least as f64..=most as f64).contains(&whole)
        {
            return Ok(whole as usize);
        }
        let code = if number > most as f64 { Code::TooLarge } else { Code::BadSetting };
        self.out_of_range(code, entry, number, &format!("a whole number from {least} to {most}"))
    }

    fn out_of_range<T>(
        &mut self,
        code: Code,
        entry: Entry,
        number: f64,
        wanted: &str,
    ) -> Outcome<T> {
        let message = format!("`{}` cannot be {}", entry.key, format_number(number));
        self.refuse(code, entry.value.span, message, format!("it must be {wanted}"))
    }

    pub fn word<T: Copy>(&mut self, entry: Entry<'a>, choices: &[(&str, T)]) -> Outcome<T> {
        let value = self.chosen(entry.value)?;
        match choices.iter().find(|(word, _)| value.as_name() == Some(word)) {
            Some(&(_, meaning)) => Ok(meaning),
            None => self.no_such_choice(
                entry.key,
                value,
                &choices.iter().map(|(word, _)| *word).collect::<Vec<_>>(),
            ),
        }
    }

    pub fn no_such_choice<T>(
        &mut self,
        key: &str,
        value: &Expression,
        choices: &[&str],
    ) -> Outcome<T> {
        let word = as_form(value).map(|(word, _)| word).filter(|word| !choices.contains(word));
        let message = word.map_or_else(
            || format!("`{key}` cannot have this value"),
            |word| format!("`{key}` cannot be `{word}`"),
        );
        self.refuse(Code::BadSetting, value.span, message, offer(word.unwrap_or_default(), choices))
    }

    pub fn list<T>(
        &mut self,
        entry: Entry<'a>,
        read: impl Fn(&mut Self, Entry<'a>) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let list = self.chosen(entry.value)?;
        match &list.form {
            Form::List(items) if !items.is_empty() => {
                gather(items.iter().map(|value| read(self, Entry { value, ..entry })))
            }
            _ => {
                let message = format!("`{}` takes a list of one or more numbers", entry.key);
                self.refuse(
                    Code::BadSetting,
                    list.span,
                    message,
                    "write it in square brackets, as in `[20, 20]`",
                )
            }
        }
    }

    /// The arguments that a form cannot do without.
    pub fn required<const N: usize>(
        &mut self,
        owner: &str,
        keys: [&'static str; N],
        arguments: &'a [Argument],
        span: Span,
    ) -> Outcome<[Entry<'a>; N]> {
        let entries = self.form_entries(owner, keys, arguments)?;
        let missing =
            keys.iter().zip(entries).filter(|(_, entry)| entry.is_none()).map(|(key, _)| key);
        let given: Vec<Entry> = entries.into_iter().flatten().collect();
        given.try_into().or_else(|_| {
            let hint =
                format!("write `{owner}({})`", keys.map(|key| format!("{key} = ...")).join(", "));
            self.fail(
                Diagnostic::error(
                    Code::BadSetting,
                    format!("`{owner}` needs {}", listed(missing, "and")),
                )
                .at(span, "")
                .hint(hint),
            )
        })
    }

    pub fn decay(&mut self, entry: Entry<'a>) -> Outcome<Decay> {
        let value = self.chosen(entry.value)?;
        let Some(("exponential", arguments)) = as_form(value) else {
            return Ok(Decay {
                factor: self.number(Entry { value, ..entry }, SHRINKING)?,
                every: DECAY_STEPS,
            });
        };
        let [factor, every] = self.form_entries("exponential", ["factor", "every"], arguments)?;
        let every =
            every.map_or(Ok(DECAY_STEPS), |every| self.count(every, 1..=MOST_TRAINING_STEPS));
        let Some(factor) = factor else {
            let hint = "write `exponential(factor = 0.9, every = 1000)`";
            return self.refuse(Code::BadSetting, value.span, "`exponential` needs `factor`", hint);
        };
        Ok(Decay { factor: self.number(factor, SHRINKING)?, every: every? })
    }
}
