//! `history`: a field's values before the first time.

use super::fields::read_field_values;
use crate::check::checker::Checker;
use crate::check::derive::refuse_delta;
use crate::check::state::OrReported;
use crate::diagnostic::{Code, Span};
use crate::geometry::{Place, Side};
use crate::problem::{Condition, Kind};
use crate::symbolic::Derivative;
use crate::syntax::{Content, Expression, Name};

pub fn declare_histories(checker: &mut Checker) {
    for statement in checker.declared.statements {
        if let Content::History(name, formula) = &statement.content {
            let _ = declare_history(checker, name, formula, statement.span);
        }
    }
}

fn declare_history<'a>(
    checker: &mut Checker<'a>,
    name: &Name,
    formula: &'a Expression,
    span: Span,
) -> OrReported<()> {
    for (field, value) in read_field_values(checker, name, formula)? {
        let Checker { sink, pool, declared, .. } = checker;
        declared.require_variables()?;
        refuse_delta(sink, pool, value, formula.span)?;
        if let Some(&(.., first)) = declared.histories.iter().find(|history| history.0 == field) {
            return sink.duplicate(
                format!("`{}` has two histories", name.text),
                span,
                first,
                "keep one of them",
            );
        } else if declared
            .domain
            .time()
            .is_none_or(|time| !declared.fields[field].variables.contains(&time))
        {
            let message = format!("`{}` does not depend on time, so it has no history", name.text);
            return sink.refuse(
                Code::BadPlace,
                name.span,
                message,
                "declare time with `time t in [0, 1]`",
            );
        } else if pool.has_field(value) {
            return sink.refuse(
                Code::MisplacedField,
                formula.span,
                "a history cannot depend on a field",
                "write it with variables and constants",
            );
        }
        declared.histories.push((field, value, span));
    }
    Ok(())
}

/// A history gives each initial value that the equations need and the file does not state.
pub fn start_from_histories(
    Checker { pool, declared, .. }: &mut Checker,
    conditions: &mut Vec<Condition>,
) {
    let Some(time) = declared.domain.time() else { return };
    for &(field, history, span) in &declared.histories {
        let orders = |kind: Kind| {
            let residuals = Vec::from_iter(
                conditions
                    .iter()
                    .filter(|condition| condition.kind == kind)
                    .map(|condition| condition.residual),
            );
            let own = pool
                .field_refs(&residuals)
                .into_iter()
                .filter(|(_, reference)| reference.field == field);
            Vec::from_iter(own.map(|(_, reference)| reference.derivative.order_in(time)))
        };
        let (needed, stated) =
            (orders(Kind::Equation).into_iter().max().unwrap_or(0), orders(Kind::Initial));
        for derivative in (0..needed)
            .filter(|order| !stated.contains(order))
            .map(|order| Derivative::new(vec![time; order]))
        {
            let own = pool.field(field);
            let gap = pool.sub(own, history);
            let name = format!(
                "history of {}{}",
                declared.fields[field].name,
                declared.names().suffix(&derivative)
            );
            let mut place = Place::from(declared.domain.face(time, Side::Low));
            place.filter = declared.where_fields_exist(pool, own);
            conditions.push(Condition::new(
                Kind::Initial,
                name,
                pool.diff_by(gap, &derivative),
                place,
                span,
            ));
        }
    }
}
