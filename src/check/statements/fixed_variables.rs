//! Initial and boundary values that are written in the variable which their place fixes.

use crate::check::checker::Checker;
use crate::check::tuning::VANISHED_VALUE;
use crate::diagnostic::{Code, Diagnostic, listed};
use crate::geometry::Points;
use crate::problem::{Condition, Kind};
use crate::symbolic::format_number;
use crate::syntax::Expression;

/// Warns of `initial u = sin(pi*t)`, and of `boundary u = sin(pi*x) at x = 0` in a plane. `written` is the right
/// side, and `points` are some of the place's.
pub fn warn_of_fixed_variable(
    Checker { sink, pool, declared, .. }: &mut Checker,
    condition: &Condition,
    written: &Expression,
    points: &Points,
) -> Option<()> {
    let [patch] = &condition.place.patches[..] else { return None };
    let [(fixed, at)] = patch.site.pins().collect::<Vec<_>>()[..] else { return None };
    let (domain, name) = (&declared.domain, &declared.domain.variables[fixed].name);
    let span = written.find_name(name).filter(|_| condition.kind != Kind::Constraint)?;
    let [(_, reference)] = &pool.field_refs(&[condition.residual])[..] else { return None };
    let zeros = vec![pool.number(0.0); declared.fields.len()];
    let value = pool.define_fields(condition.residual, &zeros);
    let mut free = declared.fields[reference.field].variables.clone();
    free.retain(|&variable| variable != fixed && !domain.parameters().contains(&variable));
    let is_uniform = free.iter().all(|&variable| !pool.depends_on(value, variable));
    free.retain(|variable| domain.space().contains(variable));
    // A formula for the whole solution is often put on a face. One that comes to nothing there is suspect.
    let is_suspect = condition.kind == Kind::Initial
        || points.evaluate(pool, value).iter().all(|value| value.abs() < VANISHED_VALUE);
    (is_uniform && is_suspect && !free.is_empty()).then_some(())?;
    let others = listed(free.iter().map(|&variable| &domain.variables[variable].name), "or");
    let message = format!(
        "this {} value uses `{name}`, which is {} there, and not {others}",
        condition.kind.keyword(),
        format_number(at)
    );
    let hint =
        format!("write {others} for a value that varies, or else write the constant that is meant");
    sink.report(Diagnostic::warning(Code::FixedVariable, message).at(span, "").hint(hint));
    Some(())
}
