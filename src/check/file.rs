//! The order in which a file is checked.

use std::path::Path;

use super::checker::{Checker, Data};
use super::derive::derive_interfaces;
use super::settings::{SettingsReader, read_settings};
use super::state::{DataFiles, Declarations, OrReported, Sink, Tables};
use super::statements::{
    condense_measurements, declare, finish_annotations, parse_overrides, read_conditions,
    read_references, require_use_of_unknowns, warn_of_unused_names, warn_of_unused_shapes,
};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::problem::{Annotations, Problem, Reference};
use crate::syntax::{self, Content, Statement};
use crate::table::Files;

#[derive(Debug, Default)]
pub struct Checked {
    /// `None` if there is any error.
    pub problem: Option<Problem>,
    pub references: Vec<Reference>,
    pub annotations: Annotations,
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// What a run should mention, though nothing is wrong.
    pub notes: Vec<String>,
}

/// Checks a file whose paths are relative to `folder`. Each override is a constant's name and new value.
pub fn check<'a>(
    source: &Source,
    folder: impl Into<Files<'a>>,
    overrides: &[(String, String)],
) -> Checked {
    if let Err(fault) = syntax::screen(&source.text) {
        return Checked { diagnostics: vec![fault], ..Checked::default() };
    }
    let (statements, mut diagnostics) = syntax::parse(&source.text);
    let texts = overrides.iter().map(|(_, value)| &**value).chain([&*source.text]);
    let overrides = parse_overrides(overrides, &mut diagnostics);
    let data = Data { files: DataFiles::new(folder.into()), tables: Tables::default() };
    let mut checker = Checker::new(&statements, diagnostics, data);
    let (problem, references) = match declare(&mut checker, &overrides) {
        Ok(()) => lower(&mut checker, source),
        Err(_) => (None, Vec::new()),
    };
    warn_of_unused_names(&mut checker.sink, &statements, texts);
    let annotations = finish_annotations(&mut checker.sink, &checker.scope, &statements);
    let mut diagnostics = checker.sink.take_diagnostics();
    diagnostics.retain(|diagnostic| !diagnostic.is_silenced_by(&annotations.allowed));
    diagnostics.sort_by_key(Diagnostic::position);
    let mut problem = problem.filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
    let references = if problem.is_some() { references } else { Vec::new() };
    let notes = problem.as_mut().map_or(Vec::new(), condense_measurements);
    Checked { problem, references, annotations, diagnostics, notes }
}

/// Checks everything but the declarations. The problem is sound only if no error has been reported.
fn lower(checker: &mut Checker, source: &Source) -> (Option<Problem>, Vec<Reference>) {
    let title = read_title(&mut checker.sink, &checker.declared, source);
    (0..checker.data.tables.count()).for_each(|table| drop(checker.interpolant(table)));
    checker.check_definitions();
    let mut conditions = read_conditions(checker);
    let settings = read_settings(&mut SettingsReader::new(checker), &mut conditions);
    let references = read_references(checker);

    // Every expression has been lowered, so what follows works on the parts.
    let Checker { sink, pool, declared, scope, data, derived } = checker;
    warn_of_unused_shapes(sink, declared, scope);
    let kinks = derive_interfaces(sink, pool, declared, &derived.spikes, &mut conditions)
        .unwrap_or_default();
    derived.integrals.drop_unused(pool, declared, &mut conditions);
    conditions.extend(derived.integrals.conditions(pool, &declared.domain));
    require_use_of_unknowns(sink, pool, declared, &conditions);
    require_essentials(sink, declared);
    let problem = title.ok().map(|title| Problem {
        title,
        pool: std::mem::take(pool),
        domain: declared.domain.clone(),
        fields: declared.fields.clone(),
        unknowns: declared.unknowns.clone(),
        integrals: derived.integrals.to_vec(),
        tables: data.tables.interpolants(),
        kinks,
        derivatives: std::mem::take(&mut derived.derivatives),
        conditions,
        settings,
        checksums: data.files.take_checksums(),
    });
    (problem, references)
}

/// The text of the `problem` statement, or else the file's name.
fn read_title(sink: &mut Sink, declared: &Declarations, source: &Source) -> OrReported<String> {
    let mut titles = declared.statements.iter().filter_map(|statement| match &statement.content {
        Content::Title(title) => Some(title),
        _ => None,
    });
    match (titles.next(), titles.next()) {
        (Some(first), Some(second)) => sink.fail(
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

/// Reports a problem that has no variable, no field or no equation.
fn require_essentials(sink: &mut Sink, declared: &Declarations) {
    let is_equation = |statement: &Statement| matches!(&statement.content, Content::Condition(equality) if equality.keyword.text == "equation");
    let lacks = [
        (
            declared.domain.variables.is_empty()
                && !declared.may_lack("domain")
                && !declared.may_lack("time"),
            "variable",
            "add `domain x in [0, 1]` or `time t in [0, 1]`",
        ),
        (
            declared.fields.is_empty() && !declared.may_lack("field"),
            "field",
            "name the function to solve for: `field u`",
        ),
        (
            !declared.statements.iter().any(is_equation) && !declared.may_lack("equation"),
            "equation",
            "add one, such as `equation u_t = u_xx`",
        ),
    ];
    for (_, what, hint) in lacks.into_iter().filter(|(lacking, ..)| *lacking) {
        sink.report(
            Diagnostic::error(Code::Incomplete, format!("the problem has no {what}")).hint(hint),
        );
    }
}
