//! Source → checked problem, first plan and the lints' findings.

use std::path::Path;

use crate::check;
use crate::diagnostic::{Diagnostic, Source};
use crate::lint;
use crate::plan::{Effort, Plan};
use crate::problem::settings::Scheme;
use crate::problem::{Problem, Reference};

pub struct Compiled {
    pub source: Source,
    /// The constants that were replaced, and by what.
    pub set: Vec<(String, String)>,
    pub problem: Problem,
    /// The plan of the first attempt.
    pub plan: Plan,
    pub references: Vec<Reference>,
    pub warnings: Vec<Diagnostic>,
}

pub struct Examined {
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if there is any error.
    pub compiled: Option<Compiled>,
}

/// `scheme` replaces the file's way of weighting its terms.
pub fn examine(path: &Path, set: &[(String, String)], scheme: Option<Scheme>) -> Examined {
    match Source::read(path) {
        Ok(source) => examine_source(source, path.parent().unwrap_or(path), set, scheme),
        Err(fault) => {
            let source = Source { name: path.display().to_string(), text: String::new() };
            Examined { source, diagnostics: vec![fault], compiled: None }
        }
    }
}

/// The source's paths are relative to `folder`.
pub fn examine_source(
    source: Source,
    folder: &Path,
    set: &[(String, String)],
    scheme: Option<Scheme>,
) -> Examined {
    let check::Checked { problem, references, annotations, mut diagnostics } =
        check::check(&source, folder, set);
    let compiled = problem.and_then(|mut problem| {
        problem.settings.train.scheme = scheme.or(problem.settings.train.scheme);
        let plan = Plan::new(&problem, &Effort::default())
            .map_err(|fault| diagnostics.push(fault))
            .ok()?;
        diagnostics.extend(lint::review(&problem, &plan, &references, &annotations));
        diagnostics.sort_by_key(Diagnostic::position);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return None;
        }
        let (source, set, warnings) = (source.clone(), set.to_vec(), diagnostics.clone());
        Some(Compiled { source, set, problem, plan, references, warnings })
    });
    Examined { source, diagnostics, compiled }
}
