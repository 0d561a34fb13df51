//! One error or warning: what is wrong, where, and how to repair it.

use super::{Code, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Error,
    Warning,
}

/// The message states the fault in lower case; the hint gives the repair.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    severity: Severity,
    /// Marked parts of the source, each with its label. The first is where the fault is.
    pub(super) labels: Vec<(Span, String)>,
    pub(super) hint: Option<String>,
}

impl Diagnostic {
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        let message = message.into();
        Diagnostic { code, message, severity: Severity::Error, labels: Vec::new(), hint: None }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        debug_assert!(code.can_warn(), "`allow` would refuse `{}`", code.name());
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, message) }
    }

    /// Marks a part of the source. The label may be empty.
    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hint = Some(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }

    /// Orders diagnostics as the source does, with those about the whole file last.
    pub fn position(&self) -> usize {
        self.span().map_or(usize::MAX, |span| span.start)
    }

    pub fn is_silenced_by(&self, allowed: &[Code]) -> bool {
        !self.is_error() && allowed.contains(&self.code)
    }

    /// The same fault for text that is not in the source, such as a command-line argument.
    pub fn outside_source(self, code: Code, origin: &str) -> Self {
        let message = format!("in `{origin}`: {}", self.message);
        Diagnostic { code, message, labels: Vec::new(), ..self }
    }
}
