//! `pdec check`, and the compiling that every command on a source file starts with.

use std::io::IsTerminal;
use std::path::Path;

use super::arguments::{Check, Overrides};
use super::{Failure, print, tell};
use crate::diagnostic::{Diagnostic, Source};
use crate::lint;
use crate::run::{self, Compiled, Examined};

fn examine(path: &Path, overrides: &Overrides) -> Examined {
    run::examine(path, &overrides.set, overrides.weights)
}

fn show(Examined { source, diagnostics, .. }: &Examined) {
    diagnostics.iter().for_each(|diagnostic| show_one(diagnostic, source));
}

pub fn show_one(diagnostic: &Diagnostic, source: &Source) {
    let color = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    tell(&diagnostic.render(source, color));
}

/// Compiles a file, showing its diagnostics.
pub fn compile(path: &Path, overrides: &Overrides) -> Result<Compiled, Failure> {
    let examined = examine(path, overrides);
    show(&examined);
    examined.compiled.ok_or(Failure::Diagnosed)
}

pub fn check(arguments: &Check) -> Result<(), Failure> {
    let (mut failed, mut listed) = (false, Vec::new());
    for path in &arguments.files {
        let examined = examine(path, &arguments.overrides);
        failed |= examined
            .diagnostics
            .iter()
            .any(|diagnostic| diagnostic.is_error() || arguments.deny_warnings);
        if arguments.json {
            listed.extend(
                examined.diagnostics.iter().map(|diagnostic| diagnostic.to_json(&examined.source)),
            );
        } else if examined.diagnostics.is_empty() {
            let obstacle = examined.compiled.and_then(|compiled| lint::obstacle(&compiled.problem));
            let caveat = obstacle.map(|obstacle| {
                format!(", but conditions are not counted in a problem with {obstacle}")
            });
            print(&format!("{}: ok{}", examined.source.name, caveat.unwrap_or_default()))?;
        } else {
            show(&examined);
        }
    }
    if arguments.json {
        print(&serde_json::Value::from(listed).to_string())?;
    }
    if failed { Err(Failure::Diagnosed) } else { Ok(()) }
}
