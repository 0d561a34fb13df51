//! What a file says that only diagnostics need: where things were written, and what it allows.

use crate::problem::Annotations;

use super::checker::{Checker, Outcome};
use super::options::offer;
use crate::diagnostic::Code;
use crate::syntax::{Content, Name};

impl Checker<'_> {
    pub fn annotations(&mut self) -> Annotations {
        let declarations = self.symbols.iter().map(|(name, (_, span))| ((*name).to_owned(), *span));
        let mut all = Annotations {
            declarations: declarations.collect(),
            origins: std::mem::take(&mut self.origins),
            series: std::mem::take(&mut self.series),
            divergence: self.first_divergence,
            ..Annotations::default()
        };
        for statement in self.statements {
            match &statement.content {
                Content::Allow(codes) => all
                    .allowed
                    .extend(codes.iter().filter_map(|code| self.warning_named(code).ok())),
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

    fn warning_named(&mut self, name: &Name) -> Outcome<Code> {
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
        self.refuse(Code::UnknownName, name.span, message, hint)
    }
}
