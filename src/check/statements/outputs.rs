//! `output`: named results. Each is a definition too, and is evaluated once there is a solution.

use crate::check::checker::Checker;
use crate::check::derive::refuse_delta;
use crate::check::expressions::require_normals;
use crate::check::state::{OrReported, Value, wrong_type};
use crate::diagnostic::Span;
use crate::geometry::Place;
use crate::syntax::{Content, Name};

/// Reports now what would otherwise fail only after the solve.
pub fn check_outputs(checker: &mut Checker) {
    for statement in checker.declared.statements {
        if let Content::Output(name, formula) = &statement.content {
            let _ = check_output(checker, name, formula.span);
        }
    }
}

fn check_output(checker: &mut Checker, name: &Name, span: Span) -> OrReported<()> {
    let (value, Checker { sink, pool, declared, .. }) =
        (checker.lookup(&name.text, name.span)?, checker);
    if matches!(value, Value::Test(_)) {
        return wrong_type(sink, "a number", &value, span);
    }
    value.components().into_iter().try_for_each(|part| {
        refuse_delta(sink, pool, part, span)?;
        require_normals(sink, pool, &declared.domain, part, &Place::interior(), span)
    })
}
