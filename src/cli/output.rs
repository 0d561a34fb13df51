//! Writing results to standard output, and everything else to standard error.

use std::io::{ErrorKind, IsTerminal, Write};

use super::failure::Failure;
use crate::diagnostic::{Diagnostic, Source};

/// Writes a line to standard error. A failure is ignored, since there is nowhere left to report it.
pub fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes a result to standard output.
pub fn print(text: &str) -> Result<(), Failure> {
    printed(writeln!(std::io::stdout(), "{}", text.trim_end()))
}

/// Judges a write to standard output. A reader that leaves early, such as `head`, is not a failure.
pub fn printed(outcome: std::io::Result<()>) -> Result<(), Failure> {
    match outcome {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Input { message: format!("cannot write the result: {error}"), hint: None })
        }
        _ => Ok(()),
    }
}

pub fn show_diagnostic(diagnostic: &Diagnostic, source: &Source) {
    let color = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    tell(&diagnostic.render(source, color));
}
