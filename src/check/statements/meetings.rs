//! `interface`: a condition where two shapes meet.

use std::sync::Arc;

use super::shapes::test_of_shape;
use crate::check::checker::Checker;
use crate::check::sampling::{has_points, sample};
use crate::check::state::OrReported;
use crate::check::tuning::{FINITE_PROBES, WITHIN_A_SHAPE};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Support};
use crate::problem::{Condition, Meeting};
use crate::symbolic::{Expr, Formula, Node, Site};
use crate::syntax::Name;

/// Where two shapes meet, and each one's test.
pub fn read_meeting<'a>(
    checker: &mut Checker<'a>,
    names: &'a [Name; 2],
    span: Span,
) -> OrReported<(Patch, [Expr; 2])> {
    checker.sink.require_distinct(names)?;
    let [first, second] = names.each_ref().map(|name| test_of_shape(checker, name));
    let (first, second) = (first?, second?);
    let patch = Patch::on(Support::Between(
        names.each_ref().map(|name| name.text.clone()),
        Arc::new([first.0, second.0]),
    ));
    if !has_points(&checker.pool, &checker.declared.domain, &patch) {
        let message =
            format!("`{}` and `{}` do not meet inside the region", names[0].text, names[1].text);
        return checker.sink.refuse(
            Code::EmptyPlace,
            span,
            message,
            "let them share an edge, as with `shape rest = domain - part`",
        );
    }
    Ok((patch, [first.1, second.1]))
}

/// Finds which side each of a condition's fields is on, and how the condition is to be judged.
pub fn settle_sides(
    Checker { sink, pool, declared, .. }: &mut Checker,
    condition: &mut Condition,
    tests: [Expr; 2],
) -> OrReported<()> {
    let (domain, mut fields) = (&declared.domain, [Vec::new(), Vec::new()]);
    let points = sample(pool, domain, &condition.place, FINITE_PROBES);
    for (_, reference) in pool.field_refs(&[condition.residual]) {
        let Some(home) = &declared.fields[reference.field].home else { continue };
        let exists = [-1.0, 1.0].map(|side| {
            let test = domain.beside(pool, home.test, side);
            2 * points.evaluate(pool, test).iter().filter(|&&exists| exists != 0.0).count()
                > points.count()
        });
        match exists {
            [true, true] => {}
            [false, false] => {
                let message = format!(
                    "`{}` exists on `{}`, which is on neither side of this interface",
                    declared.fields[reference.field].name, home.name
                );
                return sink.refuse(
                    Code::BadPlace,
                    condition.span,
                    message,
                    "name the two shapes that its fields are declared on",
                );
            }
            [_, is_second] => fields[usize::from(is_second)].push(reference.field),
        }
    }
    if fields.iter().all(Vec::is_empty) {
        let message = "an `interface` condition needs a field that exists on one side only";
        let hint = "give each shape its own field, as in `field T on wall`; or keep one field, and put the coefficient that steps inside `div`";
        return sink.refuse(Code::BadPlace, condition.span, message, hint);
    }
    let sites = [-1.0, 1.0].map(|side| {
        domain.space().fold(Site::default(), |site, variable| {
            let normal = pool.normal(variable);
            let beside = pool.build(
                Formula::Variable(variable)
                    + side * WITHIN_A_SHAPE * domain.variables[variable].hair() * normal.sign(),
            );
            site.and(&pool.site_at(variable, beside).unwrap_or_default())
        })
    });
    condition.judged = Some(pool.substitute(condition.residual, |pool, node| {
        let Node::Field(reference) = node else { return None };
        let (side, leaf) = (
            fields.iter().position(|own| own.contains(&reference.field))?,
            pool.field_ref(reference.clone()),
        );
        Some(pool.pin(leaf, &sites[side]))
    }));
    condition.meeting = Some(Meeting { tests, fields });
    Ok(())
}
