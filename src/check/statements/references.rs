//! `exact` and `reference`: the known values that a result is scored against.

use std::collections::HashMap;

use crate::check::checker::Checker;
use crate::check::expressions::{require_finite, require_normals};
use crate::check::sampling::sample;
use crate::check::state::{Binding, Declarations, OrReported, Reported, Scope, Sink, rows_inside};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Span, listed};
use crate::geometry::{Place, Points};
use crate::problem::Reference;
use crate::syntax::{Content, DataFile, Expression, Name};

pub fn read_references(checker: &mut Checker) -> Vec<Reference> {
    let mut references = Vec::new();
    let mut solved = HashMap::new();
    for statement in checker.declared.statements {
        match &statement.content {
            Content::Exact(name, value) => {
                references.extend(read_exact(checker, name, value, &mut solved))
            }
            Content::Reference(file) => {
                references.extend(read_tabulated(checker, file).unwrap_or_default())
            }
            _ => {}
        }
    }
    references
}

fn field_named(
    sink: &mut Sink,
    declared: &Declarations,
    scope: &Scope,
    name: &Name,
) -> OrReported<usize> {
    match scope.binding(&name.text) {
        Some(Binding::Field(index)) => Ok(index),
        Some(Binding::Faulty) => Err(Reported),
        _ if declared.fields.is_empty() => Err(Reported),
        _ => {
            let hint = format!("the file declares {}", listed(declared.names().fields, "and"));
            sink.refuse(
                Code::UnknownName,
                name.span,
                format!("there is no field `{}`", name.text),
                hint,
            )
        }
    }
}

/// One `exact` statement. `solved` holds the fields that already have one.
fn read_exact<'a>(
    checker: &mut Checker<'a>,
    name: &Name,
    formula: &'a Expression,
    solved: &mut HashMap<usize, Span>,
) -> OrReported<Reference> {
    let (field, value) = (
        field_named(&mut checker.sink, &checker.declared, &checker.scope, name),
        checker.scalar(formula),
    );
    let (field, value, span) = (field?, value?, formula.span);
    if let Some(first) = solved.insert(field, name.span) {
        return checker.sink.duplicate(
            format!("`{}` has two exact solutions", name.text),
            name.span,
            first,
            "keep one of them",
        );
    }
    if checker.pool.has_field(value) || checker.pool.has_unknown(value) {
        let hint =
            "write it with variables and constants; `let` can name a part that several share";
        return checker.sink.refuse(
            Code::MisplacedField,
            span,
            "an exact solution cannot depend on a field or an unknown",
            hint,
        );
    }
    if !checker.declared.ranges_known {
        return Err(Reported);
    }
    let foreign = |index: &usize| {
        !checker.declared.fields[field].variables.contains(index)
            && checker.pool.depends_on(value, *index)
    };
    if let Some(index) = (0..checker.declared.domain.dimension()).find(foreign) {
        let message = format!(
            "this depends on `{}`, but `{}` does not",
            checker.declared.domain.variables[index].name, name.text
        );
        return checker.sink.refuse(
            Code::NotConstant,
            span,
            message,
            "use only the variables that the field is declared with",
        );
    }
    require_normals(
        &mut checker.sink,
        &checker.pool,
        &checker.declared.domain,
        value,
        &Place::interior(),
        span,
    )?;
    let points = sample(&checker.pool, &checker.declared.domain, &Place::interior(), FINITE_PROBES);
    require_finite(&mut checker.sink, &checker.pool, &checker.declared, value, &points, span)?;
    Ok(Reference::Exact { field, value })
}

/// One `reference` statement, which gives values for each field that has a column in the file.
fn read_tabulated(checker: &mut Checker, file: &DataFile) -> OrReported<Vec<Reference>> {
    let path = &file.path;
    if !checker.declared.ranges_known
        || checker.declared.fields.is_empty()
        || checker.declared.may_lack("field")
    {
        return Err(Reported);
    }
    let mut fields = checker.declared.names().fields;
    fields.truncate(checker.derived.integrals.stated_fields(&checker.declared));
    let columns = checker.data.files.read_columns(
        &mut checker.sink,
        &checker.pool,
        file,
        checker.declared.domain.names(),
        fields.clone(),
    )?;
    let points = Points::new(columns.variables);
    let inside =
        rows_inside(&mut checker.sink, &checker.declared.domain, &points, "scored", path.span)?;
    let mut references = Vec::new();
    for (field, column) in columns.values.iter().enumerate() {
        let Some(column) = column else { continue };
        let rows: Vec<usize> =
            inside.iter().copied().filter(|&row| column[row].is_finite()).collect();
        if !rows.is_empty() {
            let values = rows.iter().map(|&row| column[row]).collect();
            references.push(Reference::Table { field, points: points.select(&rows), values });
        }
    }
    if references.is_empty() {
        let message = format!("this file has no values of {}", listed(&fields, "or"));
        let hint = "name a column after a field, or map it, as in `reference \"file\" (u = usol)`";
        return checker.sink.refuse(Code::BadData, path.span, message, hint);
    }
    Ok(references)
}
