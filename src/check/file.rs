//! The order in which a file is checked.

use std::path::Path;

use super::checker::{Checker, Outcome};
use super::declarations::parse_overrides;
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::problem::{Annotations, Problem, Reference};
use crate::syntax::{self, Content, Statement};

#[derive(Debug, Default)]
pub struct Checked {
    /// `None` if there is any error.
    pub problem: Option<Problem>,
    pub references: Vec<Reference>,
    pub annotations: Annotations,
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks a file whose paths are relative to `folder`. Each override is a constant's name and new value.
pub fn check(source: &Source, folder: &Path, overrides: &[(String, String)]) -> Checked {
    if let Err(fault) = syntax::screen(&source.text) {
        return Checked { diagnostics: vec![fault], ..Checked::default() };
    }
    let (statements, mut diagnostics) = syntax::parse(&source.text);
    let overrides = parse_overrides(overrides, &mut diagnostics);
    let mut checker = Checker::new(&statements, diagnostics);
    checker.folder = Some(folder);
    let (problem, references) = match checker.declare(&overrides) {
        Ok(()) => checker.lower(source),
        Err(_) => (None, Vec::new()),
    };
    let annotations = checker.annotations();
    let mut diagnostics = checker.diagnostics;
    diagnostics.retain(|diagnostic| !diagnostic.is_silenced_by(&annotations.allowed));
    diagnostics.sort_by_key(Diagnostic::position);
    let problem = problem.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
    let references = if problem.is_some() { references } else { Vec::new() };
    Checked { problem, references, annotations, diagnostics }
}

impl Checker<'_> {
    fn lower(&mut self, source: &Source) -> (Option<Problem>, Vec<Reference>) {
        let title = self.title(source);
        (0..self.tables.len()).for_each(|table| drop(self.interpolant(table)));
        self.check_definitions();
        let mut conditions = self.conditions();
        let settings = self.settings(&mut conditions);
        self.apply_weights(&mut conditions);
        let references = self.references();
        self.warn_of_unused_shapes();
        let kinks = self.derive_interfaces(&mut conditions).unwrap_or_default();
        self.drop_unused_integrals(&mut conditions);
        conditions.extend(self.integral_conditions());
        self.require_use_of_unknowns(&conditions);
        self.require_essentials();
        let problem = title.ok().map(|title| Problem {
            title,
            pool: std::mem::take(&mut self.pool),
            domain: self.domain.clone(),
            fields: self.fields.clone(),
            unknowns: self.unknowns.clone(),
            integrals: self.integrals.iter().map(|&(integral, _)| integral).collect(),
            tables: self
                .tables
                .iter()
                .filter_map(|table| table.interpolant.clone()?.ok())
                .collect(),
            kinks,
            conditions,
            settings,
            checksums: std::mem::take(&mut self.checksums),
        });
        (problem, references)
    }

    fn title(&mut self, source: &Source) -> Outcome<String> {
        let mut titles = self.statements.iter().filter_map(|statement| match &statement.content {
            Content::Title(title) => Some(title),
            _ => None,
        });
        match (titles.next(), titles.next()) {
            (Some(first), Some(second)) => self.fail(
                Diagnostic::error(Code::Duplicate, "the problem has two titles")
                    .at(second.span, "")
                    .at(first.span, "the first")
                    .hint("keep one `problem` statement"),
            ),
            (Some(title), None) => Ok(title.text.clone()),
            _ => Ok(Path::new(&source.name)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()),
        }
    }

    fn require_essentials(&mut self) {
        let is_equation = |statement: &Statement| matches!(&statement.content, Content::Condition(equality) if equality.keyword.text == "equation");
        let lacks = [
            (
                self.domain.variables.is_empty()
                    && !self.may_lack("domain")
                    && !self.may_lack("time"),
                "variable",
                "add `domain x in [0, 1]` or `time t in [0, 1]`",
            ),
            (
                self.fields.is_empty() && !self.may_lack("field"),
                "field",
                "name the function to solve for: `field u`",
            ),
            (
                !self.statements.iter().any(is_equation) && !self.may_lack("equation"),
                "equation",
                "add one, such as `equation u_t = u_xx`",
            ),
        ];
        for (_, what, hint) in lacks.into_iter().filter(|(lacking, ..)| *lacking) {
            self.report(
                Diagnostic::error(Code::Incomplete, format!("the problem has no {what}"))
                    .hint(hint),
            );
        }
    }
}
