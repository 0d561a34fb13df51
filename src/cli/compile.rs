//! Compiling a source file, which every command on one starts with.

use std::path::Path;

use super::arguments::Overrides;
use super::failure::Failure;
use super::output::show_diagnostic;
use crate::run::{self, Choices, Compiled, Examined};

pub fn examine(path: &Path, overrides: &Overrides) -> Examined {
    let choices = Choices {
        scheme: overrides.weights,
        approach: overrides.method,
        tolerance: overrides.tolerance,
    };
    run::examine(path, &overrides.set, choices)
}

pub fn show_diagnostics(Examined { source, diagnostics, .. }: &Examined) {
    diagnostics.iter().for_each(|diagnostic| show_diagnostic(diagnostic, source));
}

/// Compiles a file, showing its diagnostics.
pub fn compile(path: &Path, overrides: &Overrides) -> Result<Compiled, Failure> {
    let examined = examine(path, overrides);
    show_diagnostics(&examined);
    examined.compiled.ok_or(Failure::Diagnosed)
}
