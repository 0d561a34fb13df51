//! Reading the value of a setting: a number in a range, a count, a word, a list or a decay.

use std::ops::RangeInclusive;

use super::entries::{Entry, as_form, form_entries, no_such_choice};
use super::targets::{Target, find_target};
use crate::check::checker::Checker;
use crate::check::state::{Declarations, OrReported, Sink, gather};
use crate::check::tuning::{COUNT_ROUNDING, DECAY_STEPS};
use crate::diagnostic::{Code, Span};
use crate::problem::limits::MOST_TRAINING_STEPS;
use crate::problem::settings::Decay;
use crate::symbolic::format_number;
use crate::syntax::{Expression, Form};

/// Which numbers a setting takes, and how to say so.
pub struct Bounds(&'static str, fn(f64) -> bool);

pub const ANY: Bounds = Bounds("a number", |_| true);
pub const POSITIVE: Bounds = Bounds("above 0", |value| value > 0.0);
pub const NON_NEGATIVE: Bounds = Bounds("at least 0", |value| value >= 0.0);
pub const BELOW_ONE: Bounds = Bounds("at least 0 and below 1", |value| (0.0..1.0).contains(&value));
pub const FRACTION: Bounds = Bounds("above 0 and below 1", |value| value > 0.0 && value < 1.0);
const SHRINKING: Bounds = Bounds("above 0 and at most 1", |value| value > 0.0 && value <= 1.0);

/// Reads settings. Their values may use the file's constants, so it borrows the checker, but the code
/// for each block sees only numbers and words, the declarations and the sink.
pub struct SettingsReader<'c, 'a> {
    checker: &'c mut Checker<'a>,
}

impl<'c, 'a> SettingsReader<'c, 'a> {
    pub fn new(checker: &'c mut Checker<'a>) -> Self {
        SettingsReader { checker }
    }

    pub fn sink(&mut self) -> &mut Sink {
        &mut self.checker.sink
    }

    pub fn declared(&self) -> &Declarations<'a> {
        &self.checker.declared
    }

    /// The value itself or, if it is an `if`, the branch that the constants select.
    pub fn chosen(&mut self, mut expression: &'a Expression) -> OrReported<&'a Expression> {
        while let Form::If(branches, otherwise) = &expression.form {
            let tests = gather(branches.iter().map(|(test, _)| {
                self.checker
                    .test(test)
                    .and_then(|expr| self.checker.require_constant(expr, test.span))
            }))?;
            expression = tests
                .iter()
                .position(|&holds| holds != 0.0)
                .map_or(otherwise, |index| &branches[index].1);
        }
        Ok(expression)
    }

    pub fn number(&mut self, entry: Entry<'a>, Bounds(wanted, allows): Bounds) -> OrReported<f64> {
        let number = self.checker.constant(entry.value)?;
        if allows(number) {
            Ok(number)
        } else {
            out_of_range(&mut self.checker.sink, Code::BadSetting, entry, number, wanted)
        }
    }

    pub fn count(&mut self, entry: Entry<'a>, range: RangeInclusive<usize>) -> OrReported<usize> {
        let number = self.checker.constant(entry.value)?;
        let whole = number.round();
        let (least, most) = range.into_inner();
        if (number - whole).abs() <= COUNT_ROUNDING * whole.abs()
            && (least as f64..=most as f64).contains(&whole)
        {
            return Ok(whole as usize);
        }
        let code = if number > most as f64 { Code::TooLarge } else { Code::BadSetting };
        out_of_range(
            &mut self.checker.sink,
            code,
            entry,
            number,
            &format!("a whole number from {least} to {most}"),
        )
    }

    pub fn word<T: Copy>(&mut self, entry: Entry<'a>, choices: &[(&str, T)]) -> OrReported<T> {
        let value = self.chosen(entry.value)?;
        match choices.iter().find(|(word, _)| value.as_name() == Some(word)) {
            Some(&(_, meaning)) => Ok(meaning),
            None => no_such_choice(
                &mut self.checker.sink,
                entry.key,
                value,
                &choices.iter().map(|(word, _)| *word).collect::<Vec<_>>(),
            ),
        }
    }

    pub fn list<T>(
        &mut self,
        entry: Entry<'a>,
        read: impl Fn(&mut Self, Entry<'a>) -> OrReported<T>,
    ) -> OrReported<Vec<T>> {
        let list = self.chosen(entry.value)?;
        match &list.form {
            Form::List(items) if !items.is_empty() => {
                gather(items.iter().map(|value| read(self, Entry { value, ..entry })))
            }
            _ => {
                let message = format!("`{}` takes a list of one or more numbers", entry.key);
                self.checker.sink.refuse(
                    Code::BadSetting,
                    list.span,
                    message,
                    "write it in square brackets, as in `[20, 20]`",
                )
            }
        }
    }

    /// A factor alone, or `exponential(factor, every)`.
    pub fn decay(&mut self, entry: Entry<'a>) -> OrReported<Decay> {
        let value = self.chosen(entry.value)?;
        let Some(("exponential", arguments)) = as_form(value) else {
            return Ok(Decay {
                factor: self.number(Entry { value, ..entry }, SHRINKING)?,
                every: DECAY_STEPS,
            });
        };
        let [factor, every] =
            form_entries(&mut self.checker.sink, "exponential", ["factor", "every"], arguments)?;
        let every =
            every.map_or(Ok(DECAY_STEPS), |every| self.count(every, 1..=MOST_TRAINING_STEPS));
        let Some(factor) = factor else {
            let hint = "write `exponential(factor = 0.9, every = 1000)`";
            return self.checker.sink.refuse(
                Code::BadSetting,
                value.span,
                "`exponential` needs `factor`",
                hint,
            );
        };
        Ok(Decay { factor: self.number(factor, SHRINKING)?, every: every? })
    }

    /// The conditions that a word in a block stands for. `also` is what else the word could have been.
    pub fn target(&mut self, word: &'a str, span: Span, also: &[&str]) -> OrReported<Target<'a>> {
        let Checker { sink, pool, declared, scope, .. } = &mut *self.checker;
        sink.spend(pool, declared.statements.len(), span)?;
        find_target(sink, declared, scope, word, span, also)
    }
}

fn out_of_range<T>(
    sink: &mut Sink,
    code: Code,
    entry: Entry,
    number: f64,
    wanted: &str,
) -> OrReported<T> {
    let message = format!("`{}` cannot be {}", entry.key, format_number(number));
    sink.refuse(code, entry.value.span, message, format!("it must be {wanted}"))
}
