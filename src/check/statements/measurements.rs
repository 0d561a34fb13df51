//! `data`: conditions that hold at the points of a file.

use std::sync::Arc;

use super::deviations::Deviations;
use crate::check::checker::Checker;
use crate::check::expressions::{require_finite, require_normals, require_within_reach};

use crate::check::state::{OrReported, Reported, Value, gather, is_at_home, placed, rows_inside};
use crate::check::tuning::MOST_FITTED_ROWS;
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place, Points, Support, condense};
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::{Expr, Formula};
use crate::syntax::{Measurements, Name};
use crate::table::part_names;

/// One condition for each quantity that is measured. A row that lacks one quantity still serves the others.
pub fn read_measurements<'a>(
    checker: &mut Checker<'a>,
    data: &'a Measurements,
    name: &str,
    span: Span,
) -> OrReported<Vec<Condition>> {
    checker.sink.require_distinct(&data.names)?;
    let (mut names, mut quantities, mut stated) = (Vec::new(), Vec::new(), Vec::new());
    for (index, parts) in
        gather(data.names.iter().map(|name| measured_parts(checker, name)))?.into_iter().enumerate()
    {
        for (name, quantity) in parts {
            names.push(name);
            quantities.push(quantity);
            stated.push(index);
        }
    }
    let deviations = Deviations::read(checker, data)?;
    if !checker.declared.ranges_known {
        return Err(Reported);
    }
    // The file needs a column only for the variables that the quantities change along.
    let varies = |&variable: &usize| {
        checker
            .pool
            .reachable(&quantities)
            .into_iter()
            .any(|part| checker.declared.is_leaf_along(&checker.pool, part, variable))
    };
    let variables: Vec<usize> = (0..checker.declared.domain.dimension()).filter(varies).collect();
    let headers = variables
        .iter()
        .map(|&index| checker.declared.domain.variables[index].name.clone())
        .collect();
    let mut columns = checker.data.files.read_columns(
        &mut checker.sink,
        &checker.pool,
        &data.file,
        headers,
        names.iter().map(|name| name.text.clone()).chain(deviations.columns.clone()).collect(),
    )?;
    checker.data.files.note_checksum(&data.file, &columns);
    let (mut points, mut bounds) =
        placed(&checker.pool, &checker.declared, &variables, &mut columns);
    for stretch in
        checker.declared.stretches.iter().filter(|stretch| variables.contains(&stretch.variable))
    {
        let (pool, position) = (&mut checker.pool, Formula::Variable(stretch.variable));
        let width = stretch.width(pool);
        let share = pool.build((position - stretch.ends[0]) / width);
        if pool.has_field(share) || pool.has_unknown(share) {
            let message = "measurements cannot be placed between ends that are sought";
            return checker.sink.refuse(
                Code::Incompatible,
                span,
                message,
                "measure the end itself, or a `let` of a field at one end",
            );
        }
        (points.coordinates[stretch.variable], bounds.variables[stretch.variable].periodic) =
            (points.evaluate(pool, share), false);
    }
    let of_deviations = columns.values.split_off(names.len());
    let inside = rows_inside(&mut checker.sink, &bounds, &points, "fitted", data.file.path.span)?;

    gather(names.iter().zip(quantities).zip(columns.values).zip(stated).map(
        |(((measured, quantity), column), index)| {
            let references = checker.pool.field_refs(&[quantity]);
            let exists = |row: usize| {
                references.iter().all(|(_, own)| {
                    !own.site.is_empty()
                        || is_at_home(&checker.declared, own.field, &points.point(row))
                })
            };
            let rows: Vec<usize> = inside
                .iter()
                .copied()
                .filter(|&row| {
                    column.as_ref().is_some_and(|column| column[row].is_finite()) && exists(row)
                })
                .collect();
            if rows.is_empty() {
                let message = format!(
                    "`{}` has no values of `{}` in the domain",
                    data.file.path.text, measured.text
                );
                let hint = format!(
                    "name a column after it, or map it, as in `({} = \"its header\")`",
                    measured.text
                );
                return checker.sink.refuse(Code::BadData, measured.span, message, hint);
            }
            let values = column.map(|column| rows.iter().map(|&row| column[row]).collect());
            let mut points = Points { data: Vec::from_iter(values), ..points.select(&rows) };
            deviations.attach(&mut checker.sink, index, &of_deviations, &rows, &mut points)?;
            let datum = checker.pool.datum(0);
            let residual = checker.pool.build(quantity - datum);
            require_finite(
                &mut checker.sink,
                &checker.pool,
                &checker.declared,
                residual,
                &points,
                measured.span,
            )?;
            require_within_reach(
                &mut checker.sink,
                &mut checker.pool,
                &checker.declared,
                residual,
                &points,
                measured.span,
            )?;
            let name = if names.len() == 1 {
                name.to_owned()
            } else {
                format!("{name}[{}]", measured.text)
            };
            let label = data.label.as_ref().map(|label| label.text.clone());
            let place = Patch::on(Support::Measured(Arc::new(points))).into();
            Ok(Condition { label, ..Condition::new(Kind::Data, name, residual, place, span) })
        },
    ))
}

/// Puts fewer rows in the place of each long file's, so that nothing later grows with its length.
/// Gives a sentence on each.
pub fn condense_measurements(problem: &mut Problem) -> Vec<String> {
    let mut notes = Vec::new();
    for condition in &mut problem.conditions {
        let stated = condition.points.or(problem.settings.points.get(&Kind::Data).copied());
        let most = stated.unwrap_or(0).max(MOST_FITTED_ROWS);
        let Some(rows) = condition.place.measured().filter(|rows| rows.count() > most) else {
            continue;
        };
        notes.push(format!(
            "the {} rows of `{}` are condensed to {most}; `points {{ data = N }}` keeps more",
            rows.count(),
            condition.name
        ));
        let condensed = condense(&problem.domain, rows, most);
        condition.place = Patch::on(Support::Measured(Arc::new(condensed))).into();
    }
    notes
}

/// The name of each column that a measured quantity has, with its value: two if it is complex.
fn measured_parts(checker: &mut Checker, name: &Name) -> OrReported<Vec<(Name, Expr)>> {
    let parts = match checker.lookup(&name.text, name.span)? {
        Value::Complex(parts) => part_names(&name.text).into_iter().zip(*parts).collect(),
        real => vec![(name.text.clone(), real)],
    };
    gather(parts.into_iter().map(|(text, value)| {
        Ok((Name { text, ..name.clone() }, measured_quantity(checker, name, value)?))
    }))
}

fn measured_quantity(checker: &mut Checker, name: &Name, value: Value) -> OrReported<Expr> {
    let quantity = checker.as_scalar(value, name.span)?;
    let quantity = checker.derived.spikes.piecewise(&mut checker.pool, quantity);
    require_normals(
        &mut checker.sink,
        &checker.pool,
        &checker.declared.domain,
        quantity,
        &Place::interior(),
        name.span,
    )?;
    if !checker.pool.has_field(quantity) {
        let hint = "measure a field, a derivative such as `u_x`, or a `let` of them; a known function is a `table`";
        return checker.sink.refuse(
            Code::NoField,
            name.span,
            format!("`{}` says nothing about any field", name.text),
            hint,
        );
    }
    Ok(quantity)
}
