//! The conditions that a `weights` block or a key of `points` applies to.

use super::entries::offer;
use crate::check::state::{Binding, Declarations, OrReported, Reported, Scope, Sink, kind_named};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::problem::{Condition, Kind};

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

/// Reads a word as a kind of condition or as a label. `also` is what else it could have been, for the hint.
pub fn find_target<'a>(
    sink: &mut Sink,
    declared: &Declarations,
    scope: &Scope,
    word: &'a str,
    span: Span,
    also: &[&str],
) -> OrReported<Target<'a>> {
    let kind = kind_named(word);
    if let Some(kind) = kind {
        let present = declared.condition_statements().any(|(other, ..)| other == kind);
        if !present && !declared.may_lack(word) {
            let warning = Diagnostic::warning(
                Code::NoEffect,
                format!("this has no effect: there is no `{word}` statement"),
            );
            sink.report(warning.at(span, "").hint("remove it, or add the statement"));
        }
        return Ok(Target::Kind(kind));
    }
    let labels: Vec<&str> =
        declared.condition_statements().filter_map(|(_, label, _)| Some(&*label?.text)).collect();
    if labels.contains(&word) {
        return Ok(Target::Label(word));
    }
    if matches!(scope.binding(word), Some(Binding::Faulty)) {
        return Err(Reported);
    }
    let hint = offer(word, &[&Kind::ALL.map(Kind::keyword), &labels[..], also].concat());
    sink.refuse(Code::UnknownSetting, span, format!("no condition is labelled `{word}`"), hint)
}
