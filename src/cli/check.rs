//! `pdec check`, and the compiling that every command on a source file starts with.

use std::io::IsTerminal;
use std::path::Path;

use super::arguments::{Check, Overrides};
use super::{Failure, print, tell};
use crate::diagnostic::{Diagnostic, Source};
use crate::plan::{Effort, Plan};
use crate::problem::{self, Problem, Reference};

pub struct Compiled {
    pub problem: Problem,
    /// The plan of the first attempt.
    pub plan: Plan,
    pub references: Vec<Reference>,
}

pub struct Examined {
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
    compiled: Option<Compiled>,
}

fn examine(path: &Path, overrides: &Overrides) -> Examined {
    let source = match Source::read(path) {
        Ok(source) => source,
        Err(fault) => {
            let source = Source { name: path.display().to_string(), text: String::new() };
            return Examined { source, diagnostics: vec![fault], compiled: None };
        }
    };
    let problem::Checked { problem, references, mut diagnostics } =
        problem::check(&source, path.parent().unwrap_or(path), &overrides.set);
    let compiled = problem.and_then(|problem| {
        let plan = Plan::new(&problem, &Effort::default())
            .map_err(|fault| diagnostics.push(fault))
            .ok()?;
        diagnostics.extend_from_slice(&plan.warnings);
        Some(Compiled { problem, plan, references })
    });
    Examined { source, diagnostics, compiled }
}

impl Examined {
    fn show(&self) {
        let color = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        self.diagnostics
            .iter()
            .for_each(|diagnostic| tell(&diagnostic.render(&self.source, color)));
    }
}

/// Compiles a file, showing its diagnostics.
pub fn compile(path: &Path, overrides: &Overrides) -> Result<(Compiled, Examined), Failure> {
    let mut examined = examine(path, overrides);
    examined.show();
    Ok((examined.compiled.take().ok_or(Failure::Diagnosed)?, examined))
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
            print(&format!("{}: ok", examined.source.name))?;
        } else {
            examined.show();
        }
    }
    if arguments.json {
        print(&serde_json::Value::from(listed).to_string())?;
    }
    if failed { Err(Failure::Diagnosed) } else { Ok(()) }
}
