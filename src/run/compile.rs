//! Source → checked problem, first plan and the lints' findings.

use std::path::Path;

use crate::cells;
use crate::check;
use crate::diagnostic::{Diagnostic, Source};
use crate::lint;
use crate::plan::{Effort, Plan};
use crate::problem::settings::{Approach, Scheme};
use crate::problem::{Problem, Reference};
use crate::solution::Definitions;
use crate::table::Files;

/// Settings that replace those of the file's `train` block.
#[derive(Clone, Copy, Default)]
pub struct Choices {
    pub scheme: Option<Scheme>,
    pub approach: Option<Approach>,
    pub tolerance: Option<f64>,
}

#[derive(Clone)]
pub struct Compiled {
    pub source: Source,
    /// The constants that were replaced, and by what.
    pub set: Vec<(String, String)>,
    pub problem: Problem,
    /// The plan of the first attempt.
    pub plan: Plan,
    pub references: Vec<Reference>,
    pub warnings: Vec<Diagnostic>,
    pub notes: Vec<String>,
}

impl Compiled {
    pub fn definitions(&self) -> Definitions {
        Definitions { source: self.source.clone(), overrides: self.set.clone() }
    }

    /// The method and the plan in words, with the settings in a form that can be pasted into the file.
    pub fn explain(&self) -> String {
        let problem = &self.problem;
        let about_method = cells::explain_method(problem) + &cells::explain_first_cells(problem);
        self.plan.explain(problem, cells::approach(problem), &about_method)
    }

    /// The same without the first tree of cells, which a finished run should not wait for.
    pub fn explain_briefly(&self) -> String {
        let problem = &self.problem;
        self.plan.explain(problem, cells::approach(problem), &cells::explain_method(problem))
    }
}

pub struct Examined {
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if there is any error.
    pub compiled: Option<Compiled>,
}

pub fn examine(path: &Path, set: &[(String, String)], choices: Choices) -> Examined {
    match Source::read(path) {
        Ok(source) => examine_source(source, path.parent().unwrap_or(path), set, choices),
        Err(fault) => {
            let source = Source { name: path.display().to_string(), text: String::new() };
            Examined { source, diagnostics: vec![fault], compiled: None }
        }
    }
}

/// `folder` is where the source's data files are.
pub fn examine_source<'a>(
    source: Source,
    folder: impl Into<Files<'a>>,
    set: &[(String, String)],
    Choices { scheme, approach, tolerance }: Choices,
) -> Examined {
    let check::Checked { problem, references, mut annotations, mut diagnostics, notes } =
        check::check(&source, folder, set);
    let compiled = problem.and_then(|mut problem| {
        let train = &mut problem.settings.train;
        (train.scheme, train.approach) = (scheme.or(train.scheme), approach.or(train.approach));
        train.tolerance = tolerance.or(train.tolerance);
        if approach.is_some() {
            // No diagnostic may point at a `method` that was replaced.
            annotations.settings.retain(|(block, key)| block != "train" || key.text != "method");
        }
        let plan = Plan::new(&problem, &Effort::default())
            .map_err(|fault| diagnostics.push(fault))
            .ok()?;
        diagnostics.extend(lint::review(&problem, &plan, &references, &annotations));
        diagnostics.sort_by_key(Diagnostic::position);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return None;
        }
        let (source, set, warnings) = (source.clone(), set.to_vec(), diagnostics.clone());
        Some(Compiled { source, set, problem, plan, references, warnings, notes })
    });
    Examined { source, diagnostics, compiled }
}
