//! Constants and tables that are declared and then forgotten.

use std::collections::HashMap;

use crate::check::state::Sink;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{Content, Statement, names_in};

/// `texts` are the file and the values of its overrides. A `let` may be meant for `pdec eval`, so it is left alone.
pub fn warn_of_unused_names<'a>(
    sink: &mut Sink,
    statements: &[Statement],
    texts: impl Iterator<Item = &'a str>,
) {
    if sink.has_errors() {
        return;
    }
    let mut mentions: HashMap<&str, usize> = HashMap::new();
    for name in texts.flat_map(names_in) {
        // `k_x` mentions `k`.
        let bases = name.match_indices('_').map(|(end, _)| &name[..end]);
        bases.chain([name]).for_each(|base| *mentions.entry(base).or_default() += 1);
    }
    for statement in statements {
        let name = match &statement.content {
            Content::Const(name, _) => name,
            Content::Table(signature, _) => &signature.name,
            _ => continue,
        };
        if mentions.get(&*name.text) == Some(&1) {
            let message = format!("`{}` is never used", name.text);
            let warning = Diagnostic::warning(Code::NoEffect, message).at(name.span, "");
            sink.report(
                warning.hint("put it in the condition that it was meant for, or remove it"),
            );
        }
    }
}
