//! Why a file was refused.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::tuning::LONGEST_QUOTE;

/// A data file that cannot be read: the file, the line where there is one, and the cause.
#[derive(Clone, Debug)]
pub struct Error {
    path: PathBuf,
    fault: Fault,
}

impl Error {
    /// How to repair the file, where that is known.
    pub fn hint(&self) -> Option<String> {
        self.fault.hint.clone()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(sheet) = &self.fault.sheet {
            write!(f, ", sheet {sheet}")?;
        }
        if let Some(line) = self.fault.line {
            write!(f, ", {} {line}", if self.fault.sheet.is_some() { "row" } else { "line" })?;
        }
        write!(f, ": {}", self.fault.cause)
    }
}

impl std::error::Error for Error {}

/// An error as the parsers see it: they work on bytes and know no path.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    cause: String,
    line: Option<usize>,
    sheet: Option<String>,
    hint: Option<String>,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), line: None, sheet: None, hint: None }
    }

    pub fn damaged(what: &str) -> Self {
        Self::new(format!("{what} is damaged or cut short"))
    }

    pub fn in_sheet(self, name: &str) -> Self {
        Self { sheet: Some(quote(name)), ..self }
    }

    pub fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error { path: path.to_owned(), fault: self }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new("no such file"),
            io::ErrorKind::IsADirectory => Self::new("this is a folder, not a file"),
            _ => Self::new(format!("cannot read the file: {}", error.to_string().to_lowercase())),
        }
    }
}

/// Text from a file, in backticks and short enough for a message.
pub(super) fn quote(text: &str) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(LONGEST_QUOTE).map(printable).collect();
    let ellipsis = if text.chars().nth(LONGEST_QUOTE).is_some() { "…" } else { "" };
    format!("`{start}{ellipsis}`")
}
