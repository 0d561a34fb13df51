//! `field`, and the statements that give a field's values as a formula.

use super::shapes::test_of_shape;
use crate::check::checker::Checker;
use crate::check::state::{Binding, Declarations, OrReported, Reported, Scope, Sink, gather};
use crate::diagnostic::{Code, Diagnostic, listed};
use crate::problem::limits::MOST_FIELDS;
use crate::problem::{Field, Home};
use crate::symbolic::Expr;
use crate::syntax::{Content, Expression, FieldDeclaration, Name, Signature};
use crate::table::part_names;

/// A complex field is two real ones. It fails only if there are too many.
pub fn declare_field<'a>(
    sink: &mut Sink,
    declared: &mut Declarations<'a>,
    scope: &mut Scope<'a>,
    field: &'a FieldDeclaration,
) -> OrReported<()> {
    let (Signature { name, parameters }, first) = (&field.signature, declared.fields.len());
    let names =
        if field.is_complex { part_names(&name.text).to_vec() } else { vec![name.text.clone()] };
    if first + names.len() > MOST_FIELDS {
        let message = format!("there are more than {MOST_FIELDS} fields");
        return sink.fail(Diagnostic::error(Code::TooLarge, message).at(name.span, ""));
    }
    let chosen = sink.require_distinct(parameters).and_then(|()| {
        gather(parameters.iter().map(|name| scope.variable_named(sink, declared, name)))
    });
    let binding = match (&chosen, field.is_complex) {
        (Err(_), _) => Binding::Faulty,
        (_, true) => Binding::ComplexField(first),
        (_, false) => Binding::Field(first),
    };
    let _ = scope.bind(sink, name, binding);
    let (chosen, family) = (chosen.unwrap_or_default(), declared.domain.parameters());
    // Each member of a family has its own solution, unless measurements of several are to determine one field.
    let is_shared =
        declared.statements.iter().any(|statement| matches!(statement.content, Content::Data(_)));
    let is_own = |index: &usize| {
        chosen.is_empty() || chosen.contains(index) || family.contains(index) && !is_shared
    };
    let variables = Vec::from_iter((0..declared.domain.dimension()).filter(is_own));
    declared.fields.extend(names.into_iter().map(|name| Field {
        name,
        variables: variables.clone(),
        home: None,
    }));
    Ok(())
}

/// Gives each field the shape that it is declared `on`. The region must be known.
pub fn declare_homes(checker: &mut Checker) {
    for statement in checker.declared.statements {
        let Content::Fields(fields) = &statement.content else { continue };
        for (name, home) in
            fields.iter().filter_map(|field| Some((&field.signature.name, field.home.as_ref()?)))
        {
            let Ok((shape, test)) = test_of_shape(checker, home) else {
                checker.scope.rebind(name, Binding::Faulty);
                continue;
            };
            let space = checker.declared.domain.space();
            for field in fields_named(checker, name).unwrap_or_default() {
                let field = &mut checker.declared.fields[field];
                if field.variables.iter().any(|variable| space.contains(variable)) {
                    field.home = Some(Home { name: home.text.clone(), shape: shape.clone(), test });
                }
            }
        }
    }
}

/// The field of this name, or its two parts.
fn fields_named(
    Checker { sink, declared, scope, .. }: &mut Checker,
    name: &Name,
) -> OrReported<Vec<usize>> {
    match scope.binding(&name.text) {
        Some(Binding::Field(index)) => Ok(vec![index]),
        Some(Binding::ComplexField(index)) => Ok(vec![index, index + 1]),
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

/// `name = formula`, as each real field with its value.
pub fn read_field_values<'a>(
    checker: &mut Checker<'a>,
    name: &Name,
    formula: &'a Expression,
) -> OrReported<Vec<(usize, Expr)>> {
    let (fields, value) = (fields_named(checker, name), checker.value(formula));
    let (fields, value) = (fields?, value?);
    let parts =
        if fields.len() == 2 { value.parts(&mut checker.pool).to_vec() } else { vec![value] };
    gather(
        fields
            .into_iter()
            .zip(parts)
            .map(|(field, part)| Ok((field, checker.as_scalar(part, formula.span)?))),
    )
}
