//! Collecting what only diagnostics need: where things were written, and which warnings the file allows.

use crate::check::settings::offer;
use crate::check::state::{OrReported, Scope, Sink};
use crate::diagnostic::Code;
use crate::problem::Annotations;
use crate::syntax::{Content, Name, Statement};

/// Takes what the sink noted during lowering, and adds what the statements say directly.
pub fn finish_annotations(sink: &mut Sink, scope: &Scope, statements: &[Statement]) -> Annotations {
    let mut all = std::mem::take(&mut sink.annotations);
    all.declarations = scope.bindings().map(|(name, _, span)| (name.to_owned(), span)).collect();
    for statement in statements {
        match &statement.content {
            Content::Allow(codes) => {
                all.allowed.extend(codes.iter().filter_map(|code| warning_named(sink, code).ok()))
            }
            Content::Exact(name, _) => _ = all.exact.insert(name.text.clone(), statement.span),
            Content::Weights { target, .. } => all.weighted.push(target.clone()),
            Content::Block { keyword, settings } => {
                let keys = settings.iter().filter_map(|setting| setting.name.clone());
                all.settings.extend(keys.map(|key| (keyword.text.clone(), key)));
            }
            _ => {}
        }
    }
    all
}

/// The warning that a name in `allow` stands for.
fn warning_named(sink: &mut Sink, name: &Name) -> OrReported<Code> {
    let spelt = name.text.replace(|c: char| !c.is_alphanumeric(), "-");
    let (message, hint) = match Code::ALL.iter().find(|code| code.name() == spelt) {
        Some(&code) if code.can_warn() => return Ok(code),
        Some(_) => (
            format!("`{spelt}` is an error, not a warning"),
            "only warnings can be allowed".to_owned(),
        ),
        None => {
            let warnings = Code::ALL.iter().filter(|code| code.can_warn());
            let names: Vec<&str> = warnings.map(|code| code.name()).collect();
            (format!("there is no warning `{}`", name.text), offer(&spelt, &names))
        }
    };
    sink.refuse(Code::UnknownName, name.span, message, hint)
}
