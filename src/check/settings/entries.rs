//! The `key = value` entries of a block or a form, sorted by key.
//!
//! A *form* is a word with optional arguments, such as `adam(steps = 100)`.

use crate::check::state::{OrReported, Sink, gather};
use crate::diagnostic::{Code, Diagnostic, Span, counted, listed, nearest};
use crate::syntax::{Argument, Expression, Form};

/// One `key = value`.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub key: &'a str,
    pub value: &'a Expression,
    pub span: Span,
}

/// Reads a setting if it is given. A faulty one counts as absent, since its reported error stops the run.
pub fn optional<'a, T>(
    entry: Option<Entry<'a>>,
    read: impl FnOnce(Entry<'a>) -> OrReported<T>,
) -> Option<T> {
    read(entry?).ok()
}

/// The word and arguments of a form.
pub fn as_form(expression: &Expression) -> Option<(&str, &[Argument])> {
    match &expression.form {
        Form::Call(callee, arguments) => Some((callee.as_name()?, arguments)),
        _ => Some((expression.as_name()?, &[])),
    }
}

/// A hint that offers the nearest of the choices, or else all of them. It knows other tools' words for ours.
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

/// The settings of a block, in the order of `keys`.
pub fn block_entries<'a, const N: usize>(
    sink: &mut Sink,
    owner: &str,
    keys: [&'static str; N],
    settings: impl IntoIterator<Item = &'a Argument>,
) -> [Option<Entry<'a>>; N] {
    let mut entries = [None; N];
    for setting in settings {
        let _ = named_entry(sink, setting)
            .and_then(|entry| put_in_slot(sink, entry, owner, &keys, &mut entries));
    }
    entries
}

/// The arguments of a form, in the order of `keys`. Those without a name take the keys in order.
pub fn form_entries<'a, const N: usize>(
    sink: &mut Sink,
    owner: &str,
    keys: [&'static str; N],
    arguments: &'a [Argument],
) -> OrReported<[Option<Entry<'a>>; N]> {
    let mut entries = [None; N];
    gather(arguments.iter().enumerate().map(|(position, argument)| {
        let entry = match (&argument.name, keys.get(position)) {
            (Some(_), _) => named_entry(sink, argument)?,
            (None, Some(key)) => Entry { key, value: &argument.value, span: argument.span() },
            (None, None) => {
                let message = format!("`{owner}` takes at most {}", counted(N, "argument"));
                return sink.refuse(
                    Code::BadSetting,
                    argument.span(),
                    message,
                    format!("they are {}", listed(keys, "and")),
                );
            }
        };
        put_in_slot(sink, entry, owner, &keys, &mut entries)
    }))?;
    Ok(entries)
}

/// Like [`form_entries`], for a form that needs every argument.
pub fn required_entries<'a, const N: usize>(
    sink: &mut Sink,
    owner: &str,
    keys: [&'static str; N],
    arguments: &'a [Argument],
    span: Span,
) -> OrReported<[Entry<'a>; N]> {
    let entries = form_entries(sink, owner, keys, arguments)?;
    let missing = keys.iter().zip(entries).filter(|(_, entry)| entry.is_none()).map(|(key, _)| key);
    let given: Vec<Entry> = entries.into_iter().flatten().collect();
    given.try_into().or_else(|_| {
        let hint =
            format!("write `{owner}({})`", keys.map(|key| format!("{key} = ...")).join(", "));
        sink.fail(
            Diagnostic::error(
                Code::BadSetting,
                format!("`{owner}` needs {}", listed(missing, "and")),
            )
            .at(span, "")
            .hint(hint),
        )
    })
}

pub fn named_entry<'a>(sink: &mut Sink, setting: &'a Argument) -> OrReported<Entry<'a>> {
    match &setting.name {
        Some(name) => Ok(Entry { key: &name.text, value: &setting.value, span: name.span }),
        None => sink.refuse(
            Code::BadSetting,
            setting.span(),
            "this setting has no value",
            "write it as `name = value`",
        ),
    }
}

/// Puts an entry in its key's slot, unless the key is unknown or already set.
fn put_in_slot<'a>(
    sink: &mut Sink,
    entry: Entry<'a>,
    owner: &str,
    keys: &[&str],
    entries: &mut [Option<Entry<'a>>],
) -> OrReported<()> {
    let Some(slot) = keys.iter().position(|key| *key == entry.key) else {
        return sink.refuse(
            Code::UnknownSetting,
            entry.span,
            format!("`{owner}` has no setting `{}`", entry.key),
            offer(entry.key, keys),
        );
    };
    match entries[slot] {
        Some(first) => sink.duplicate(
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

/// Fails for a value that is none of the words or forms that a key takes.
pub fn no_such_choice<T>(
    sink: &mut Sink,
    key: &str,
    value: &Expression,
    choices: &[&str],
) -> OrReported<T> {
    let word = as_form(value).map(|(word, _)| word).filter(|word| !choices.contains(word));
    let message = word.map_or_else(
        || format!("`{key}` cannot have this value"),
        |word| format!("`{key}` cannot be `{word}`"),
    );
    sink.refuse(Code::BadSetting, value.span, message, offer(word.unwrap_or_default(), choices))
}
