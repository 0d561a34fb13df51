//! `exact` and `reference`: the known values that a result is scored against.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::fields::read_field_values;
use crate::check::checker::Checker;
use crate::check::expressions::{require_finite, require_normals};
use crate::check::sampling::sample;
use crate::check::state::{OrReported, Reported, is_at_home, placed, reported, rows_inside};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Span, listed};
use crate::geometry::Place;
use crate::problem::{Field, Reference};
use crate::symbolic::Expr;
use crate::syntax::{Content, DataFile, Name};
use crate::table::{self, Columns, Request};

pub fn read_references(checker: &mut Checker) -> Vec<Reference> {
    // A formula for the solution is in the user's own variables, whatever the ends do.
    let stretches = std::mem::take(&mut checker.declared.stretches);
    if !stretches.is_empty() {
        checker.scope.forget_values();
    }
    let mut references = Vec::new();
    let mut solved = HashMap::new();
    for statement in checker.declared.statements {
        if let Content::Exact(name, value) = &statement.content {
            for (field, expr) in read_field_values(checker, name, value).unwrap_or_default() {
                references.extend(read_exact(
                    checker,
                    name,
                    (field, expr),
                    value.span,
                    stretches.is_empty(),
                    &mut solved,
                ));
            }
        }
    }
    checker.declared.stretches = stretches;
    for statement in checker.declared.statements {
        if let Content::Reference(file) = &statement.content {
            references.extend(read_tabulated(checker, file).unwrap_or_default());
        }
    }
    references
}

/// One field's `exact` value. `solved` holds the fields that already have one. It can be tried only if the domain `is_fixed`.
fn read_exact(
    checker: &mut Checker,
    name: &Name,
    (field, value): (usize, Expr),
    span: Span,
    is_fixed: bool,
    solved: &mut HashMap<usize, Span>,
) -> OrReported<Reference> {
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
    let place = Place {
        filter: checker.declared.fields[field].home.as_ref().map(|home| home.test),
        ..Place::interior()
    };
    let points = sample(&checker.pool, &checker.declared.domain, &place, FINITE_PROBES);
    let points = if is_fixed { points } else { points.select(&[]) };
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
    let (variables, mut columns) = read_fields(checker, file, &fields)?;
    let (points, bounds) = placed(&checker.pool, &checker.declared, &variables, &mut columns);
    let inside = rows_inside(&mut checker.sink, &bounds, &points, "scored", path.span)?;
    let mut references = Vec::new();
    for (field, column) in columns.values.iter().enumerate() {
        let Some(column) = column else { continue };
        let rows: Vec<usize> = inside
            .iter()
            .copied()
            .filter(|&row| {
                column[row].is_finite() && is_at_home(&checker.declared, field, &points.point(row))
            })
            .collect();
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

/// The file's columns for the fields, and the variables that come with them. It needs only the
/// variables of those fields that it has.
fn read_fields(
    checker: &mut Checker,
    file: &DataFile,
    fields: &[String],
) -> OrReported<(Vec<usize>, Columns)> {
    let Checker { sink, pool, declared, data, .. } = checker;
    let (path, request) =
        data.files.request(sink, pool, file, declared.domain.names(), fields.to_vec())?;
    let whole = table::read(&path, &request);
    let (all, stated) =
        (Vec::from_iter(0..declared.domain.dimension()), &declared.fields[..fields.len()]);
    let mut fewer = Vec::from_iter(
        stated.iter().map(|field| &field.variables).filter(|&own| whole.is_err() && *own != all),
    );
    fewer.sort_by_key(|&variables| (Reverse(variables.len()), variables));
    fewer.dedup();
    let read_with = |variables: &Vec<usize>| {
        let names = variables.iter().map(|&index| request.variables[index].clone()).collect();
        let columns = table::read(&path, &Request { variables: names, ..request.clone() }).ok()?;
        let is_served = |(field, column): (&Field, &Option<_>)| {
            column.is_none() || field.variables.iter().all(|own| variables.contains(own))
        };
        stated.iter().zip(&columns.values).all(is_served).then(|| (variables.clone(), Ok(columns)))
    };
    let (variables, read) = fewer.into_iter().find_map(read_with).unwrap_or((all, whole));
    Ok((variables, reported(sink, file, read)?))
}
