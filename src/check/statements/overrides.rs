//! `--set NAME=VALUE`, which replaces the value of a `const`.

use crate::check::state::{Binding, Scope, Sink};
use crate::diagnostic::{Code, Diagnostic, listed, nearest};
use crate::syntax::{self, Expression};

/// One `--set NAME=VALUE`.
pub struct Override {
    name: String,
    value: Expression,
    argument: String,
}

pub fn parse_overrides(
    overrides: &[(String, String)],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Override> {
    let parse = |(name, value): &(String, String)| {
        let argument = format!("--set {name}={value}");
        match syntax::parse_expression(value) {
            Ok(value) => Some(Override { name: name.trim().to_owned(), value, argument }),
            Err(fault) => {
                diagnostics.push(fault.outside_source(Code::BadOverride, &argument));
                None
            }
        }
    };
    overrides.iter().filter_map(parse).collect()
}

pub fn apply_override<'a>(sink: &mut Sink, scope: &mut Scope<'a>, set: &'a Override) {
    let name = &*set.name;
    let constants =
        || scope.definitions.iter().filter(|item| item.is_const).map(|item| &*item.name.text);
    let hint = match scope.binding(name) {
        Some(Binding::Faulty) => return,
        Some(Binding::Definition(index)) if scope.definitions[index].is_const => {
            let definition = &mut scope.definitions[index];
            (definition.body, definition.set_by) = (&set.value, Some(&*set.argument));
            return;
        }
        Some(_) => "only a name declared with `const` can be set".to_owned(),
        None => match nearest(name, constants()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if constants().next().is_none() => "the file declares no `const`".to_owned(),
            None => format!("the file's constants are {}", listed(constants(), "and")),
        },
    };
    let fault =
        Diagnostic::error(Code::BadOverride, format!("there is no constant `{name}`")).hint(hint);
    sink.report(fault.outside_source(Code::BadOverride, &set.argument));
}
