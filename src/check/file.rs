//! The order in which a file is checked.

use std::path::Path;
use std::sync::Arc;

use super::checker::{Checker, Data};
use super::derive::{derive_sources, impose, raised_powers};
use super::settings::{SettingsReader, read_settings};
use super::state::{DataFiles, Declarations, OrReported, Sink};
use super::statements::{
    check_outputs, condense_measurements, declare, finish_annotations, parse_overrides,
    read_bounds, read_conditions, read_references, require_room, require_use_of_unknowns,
    start_from_histories, warn_of_unused_names, warn_of_unused_shapes,
};
use crate::diagnostic::{Code, Diagnostic, Source};
use crate::problem::{Annotations, Problem, Reference, Stretch, View};
use crate::symbolic::{Expr, Pool};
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
    let folder = folder.into();
    let (mut checked, has_sums) = check_once(source, folder, overrides, false);
    if let Some(problem) = checked.problem.as_mut().filter(|_| has_sums)
        && let Some(finer) = check_once(source, folder, overrides, true).0.problem
        && finer.conditions.len() == problem.conditions.len()
    {
        for (condition, theirs) in problem.conditions.iter_mut().zip(&finer.conditions) {
            condition.judged =
                Some(problem.pool.import(&finer.pool, theirs.judged.unwrap_or(theirs.residual)));
        }
    }
    checked
}

/// Also tells whether any integral was written as a sum.
fn check_once(
    source: &Source,
    folder: Files,
    overrides: &[(String, String)],
    wants_finer_sums: bool,
) -> (Checked, bool) {
    if let Err(fault) = syntax::screen(&source.text) {
        return (Checked { diagnostics: vec![fault], ..Checked::default() }, false);
    }
    let (statements, mut diagnostics) = syntax::parse(&source.text);
    let texts = overrides.iter().map(|(_, value)| &**value).chain([&*source.text]);
    let overrides = parse_overrides(overrides, &mut diagnostics);
    let data = Data { files: DataFiles::new(folder), ..Data::default() };
    let mut checker = Checker::new(&statements, diagnostics, data);
    checker.derived.wants_finer_sums = wants_finer_sums;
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
    (Checked { problem, references, annotations, diagnostics, notes }, checker.derived.has_sums)
}

/// Checks everything but the declarations. The problem is sound only if no error has been reported.
fn lower(checker: &mut Checker, source: &Source) -> (Option<Problem>, Vec<Reference>) {
    let title = read_title(&mut checker.sink, &checker.declared, source);
    (0..checker.data.tables.count()).for_each(|table| drop(checker.interpolant(table)));
    checker.check_definitions();
    check_outputs(checker);
    let mut conditions = read_conditions(checker);
    start_from_histories(checker, &mut conditions);
    require_room(checker, &conditions);
    let bounds = read_bounds(checker);
    let settings = read_settings(&mut SettingsReader::new(checker), &mut conditions);
    let references = read_references(checker);

    // Every expression has been lowered, so what follows works on the parts.
    let Checker { sink, pool, declared, scope, data, derived } = checker;
    warn_of_unused_shapes(sink, declared, scope);
    let mut definitions = Vec::new();
    let kinks = derive_sources(
        sink,
        pool,
        declared,
        (&derived.spikes, &derived.deltas),
        &mut conditions,
        &mut definitions,
    )
    .unwrap_or_default();
    let is_sound = !sink.has_errors();
    let imposed = bounds.iter().filter(|_| is_sound).flat_map(|bound| {
        impose(sink, pool, declared, bound, &mut conditions, &mut definitions).unwrap_or_default()
    });
    let obstacles = imposed.collect();
    derived.integrals.drop_unused(pool, declared, &mut conditions);
    conditions.extend(derived.integrals.conditions(sink, pool, &declared.domain));
    require_use_of_unknowns(sink, pool, declared, &conditions);
    require_essentials(sink, declared);
    let problem = title.ok().map(|title| Problem {
        title,
        view: Arc::new(view(pool, declared, &definitions)),
        obstacles,
        start_powers: raised_powers(pool, &declared.domain, &conditions, &derived.start_powers),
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

fn view(from: &Pool, declared: &Declarations, definitions: &[(usize, Expr)]) -> View {
    let mut pool = Pool::default();
    let stretch = |stretch: &Stretch| Stretch {
        ends: stretch.ends.map(|end| pool.import(from, end)),
        ..stretch.clone()
    };
    let stretches = declared.stretches.iter().map(stretch).collect();
    let definitions =
        definitions.iter().map(|&(field, expr)| (field, pool.import(from, expr))).collect();
    let homes = declared
        .fields
        .iter()
        .enumerate()
        .filter_map(|(index, field)| Some((index, field.home.as_ref()?.shape.clone())));
    View { pool, stretches, homes: homes.collect(), definitions }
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
