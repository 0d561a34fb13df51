//! The statements that introduce names. All are read before any expression, so their order is free.

use super::coordinates::declare_coordinates;
use super::fields::{declare_field, declare_homes};
use super::history::declare_histories;
use super::moving_ends::read_ranges;
use super::overrides::{Override, apply_override};
use super::shapes::declare_geometry;
use super::unknowns::declare_unknowns;
use super::variables::{declare_variables, make_periodic};
use crate::check::checker::Checker;
use crate::check::expressions::base_of_derivative;
use crate::check::state::{Binding, Declarations, OrReported, Scope, Sink};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Domain;
use crate::problem::limits::MOST_STATEMENTS;
use crate::syntax::{Content, Signature};

/// Fills in the names, the domain and the fields. It fails only if nothing else can be checked.
pub fn declare<'a>(checker: &mut Checker<'a>, overrides: &'a [Override]) -> OrReported<()> {
    let Checker { sink, declared, scope, data, .. } = checker;
    let intervals = declare_variables(sink, declared, scope)?;
    if let Some(extra) = declared.statements.get(MOST_STATEMENTS) {
        let message = format!("there are more than {MOST_STATEMENTS} statements");
        return sink.fail(Diagnostic::error(Code::TooLarge, message).at(extra.span, ""));
    }
    for statement in declared.statements {
        match &statement.content {
            Content::Const(name, body) => scope.define(sink, name, &[], body, true),
            Content::Let(Signature { name, parameters }, body) => {
                scope.define(sink, name, parameters, body, false)
            }
            Content::Fields(signatures) => signatures
                .iter()
                .try_for_each(|field| declare_field(sink, declared, scope, field))?,
            Content::Output(name, body) => scope.define(sink, name, &[], body, false),
            Content::Periodic(names) => {
                names.iter().for_each(|name| make_periodic(sink, declared, scope, name))
            }
            Content::Shape(name, _) if name.text == "domain" => {
                let _: OrReported<()> = sink.refuse(
                    Code::Duplicate,
                    name.span,
                    "`domain` is the outer box",
                    "choose another name",
                );
            }
            Content::Shape(name, _) => _ = scope.bind(sink, name, Binding::Shape),
            Content::Unknowns(guesses) => guesses
                .iter()
                .for_each(|guess| _ = scope.bind(sink, &guess.name, Binding::Unknown(None))),
            Content::Table(signature, file) => {
                let _ = scope.bind(sink, &signature.name, Binding::Table(data.tables.count()));
                data.tables.declare(signature, file);
            }
            _ => {}
        }
    }
    excuse_faulty_names(declared, scope);
    refuse_names_of_derivatives(sink, &declared.domain, scope);
    overrides.iter().for_each(|set| apply_override(sink, scope, set));

    data.files.reserve_names(scope, &declared.domain);

    // Every name is known now, so the expressions in declarations can be lowered.
    let ranges = read_ranges(checker, &intervals);
    checker.declared.ranges_known = ranges.is_ok() && checker.declared.require_variables().is_ok();
    for (variable, range) in
        checker.declared.domain.variables.iter_mut().zip(ranges.unwrap_or_default())
    {
        (variable.low, variable.high) = range;
    }
    let _ = declare_coordinates(&mut checker.sink, &mut checker.declared);
    declare_geometry(checker);
    declare_homes(checker);
    declare_unknowns(checker, |_| true);
    declare_histories(checker);
    Ok(())
}

/// Lets the names that unparsed statements declare pass, since those statements have their own errors.
fn excuse_faulty_names<'a>(declared: &Declarations<'a>, scope: &mut Scope<'a>) {
    for statement in declared.statements {
        if let Content::Broken { declares, .. } = &statement.content {
            for name in declares {
                scope.excuse(name);
            }
        }
    }
}

/// Refuses to declare a name such as `u_x`, which would silently take the place of the derivative.
fn refuse_names_of_derivatives(sink: &mut Sink, domain: &Domain, scope: &Scope) {
    let mut sound: Vec<_> =
        scope.bindings().filter(|(_, binding, _)| !matches!(binding, Binding::Faulty)).collect();
    sound.sort_by_key(|(.., span)| span.start);
    for (name, _, span) in sound {
        if let Some(base) = base_of_derivative(domain, scope, name) {
            let message = format!("`{name}` already means a derivative of `{base}`");
            sink.report(
                Diagnostic::error(Code::Duplicate, message)
                    .at(span, "")
                    .hint("choose another name"),
            );
        }
    }
}
