//! What goes wrong, as text and as data.

use std::fmt;

use crate::diagnostic::{self, Source};
use crate::run::RunError;

/// An error or a warning about a problem's text, or about an expression. It displays as the `pdec` command shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Otherwise it is a warning.
    pub is_error: bool,
    /// Its kind, such as `unknown-name`.
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The name of the text that it is in.
    pub file: String,
    /// The line and the column at which it begins, each counted from 1.
    pub position: Option<(usize, usize)>,
    rendered: String,
}

impl Diagnostic {
    pub(super) fn new(found: &diagnostic::Diagnostic, source: &Source) -> Self {
        let json = found.to_json(source);
        let [line, column] = ["line", "column"]
            .map(|key| json["spans"][0][key].as_u64().map(|count| count as usize));
        Diagnostic {
            is_error: found.is_error(),
            code: found.code.name(),
            message: found.message.clone(),
            hint: json["hint"].as_str().map(str::to_owned),
            file: source.name.clone(),
            position: line.zip(column),
            rendered: found.render(source, false),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// Why a problem could not be compiled, trained, loaded or evaluated.
///
/// Its text is what the `pdec` command would print, with the hints.
pub struct Error {
    text: String,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// Empty unless the fault is in a problem's text or in an expression.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn new(message: impl fmt::Display, hint: impl fmt::Display) -> Self {
        Error { text: format!("{message}\n  help: {hint}"), diagnostics: Vec::new() }
    }

    pub(super) fn of_run(error: impl Into<RunError>) -> Self {
        let error = error.into();
        Error::new(&error, error.hint())
    }

    pub(super) fn diagnosed(diagnostics: Vec<Diagnostic>) -> Self {
        let text = Vec::from_iter(diagnostics.iter().map(Diagnostic::to_string)).join("\n");
        Error { text, diagnostics }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The same as `Display`, so that returning it from `main` prints something readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
