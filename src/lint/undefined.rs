//! Terms of an equation that are not numbers at the values which a condition gives their fields.

use super::context::LintContext;
use super::tuning;
use crate::analysis::prescribed::Prescribed;
use crate::diagnostic::{Code, Diagnostic};
use crate::problem::Kind;
use crate::symbolic::{Binary, Expr, FieldRef, Node, Program, Unary};

pub fn find(context: &LintContext) -> Vec<Diagnostic> {
    let pool = &context.problem.pool;
    let may_fail = |&part: &Expr| match pool[part] {
        Node::Unary(Unary::Sqrt | Unary::Log | Unary::Log10 | Unary::Asin | Unary::Acos, _) => true,
        Node::Binary(Binary::Pow, _, power) => {
            pool.as_number(power).is_none_or(|power| power.fract() != 0.0)
        }
        _ => false,
    };
    let of_equation = |equation: usize| {
        let mut parts = pool.reachable(&[context.problem.conditions[equation].residual]);
        parts.retain(|part| may_fail(part) && pool.has_field(*part) && !pool.has_unknown(*part));
        parts.first()?;
        let values = context.prescribed.iter().filter(|given| given.derivative.order() == 0);
        values
            .take(tuning::MOST_PAIRS)
            .find_map(|given| undefined_at(context, equation, &parts, given))
    };
    context.equations().filter_map(|(index, _)| of_equation(index)).collect()
}

fn undefined_at(
    context: &LintContext,
    equation: usize,
    parts: &[Expr],
    given: &Prescribed,
) -> Option<Diagnostic> {
    let (pool, conditions) = (&context.problem.pool, &context.problem.conditions);
    let points = context.points_on(&given.patch);
    let known = |reference: &FieldRef| {
        let is_its = |other: &&Prescribed| {
            (other.field, &other.derivative, &other.patch)
                == (reference.field, &reference.derivative, &given.patch)
                && (other.condition == given.condition
                    || conditions[other.condition].place.filter.is_none())
        };
        let mut candidates = std::iter::once(given).chain(&context.prescribed);
        candidates.find(is_its).filter(|_| reference.site.is_empty())
    };
    let is_settled = |part: &Expr| {
        let references = pool.field_refs(&[*part]);
        references.iter().all(|(_, reference)| known(reference).is_some())
            && references.iter().any(|(_, reference)| reference.field == given.field)
    };
    let parts: Vec<Expr> = parts.iter().copied().filter(is_settled).collect();
    // An `if` may keep the part out of the residual, so both must fail. And they must on either side of
    // the value, since rounding can make a zero negative.
    let program = Program::new(pool, &[&parts[..], &[conditions[equation].residual]].concat());
    let readings = [-tuning::NUDGE, tuning::NUDGE].map(|nudge| {
        context.run(&program, &points, |leaf, reference| match known(reference) {
            Some(known) => Vec::from_iter(
                points
                    .evaluate(pool, known.value)
                    .iter()
                    .map(|value| value + nudge * context.size_of(reference)),
            ),
            None => vec![context.trial_value(leaf, reference, 0); points.count()],
        })
    });
    let holds =
        [equation, given.condition].map(|index| context.holds_at(&conditions[index], &points));
    let fails = |part: usize, point: usize| {
        holds.iter().all(|holds| holds[point])
            && readings
                .iter()
                .all(|read| read[part][point].is_nan() && read[parts.len()][point].is_nan())
    };
    let (part, point) = (0..parts.len())
        .find_map(|part| Some((part, (0..points.count()).find(|&point| fails(part, point))?)))?;
    let values =
        if conditions[given.condition].kind == Kind::Initial { "initial" } else { "given" };
    let message = format!(
        "`{}` has no value at the {values} values, as at {}",
        pool.display(parts[part], &context.names),
        context.show_point(&points, point)
    );
    let warning = Diagnostic::warning(Code::UndefinedTerm, message)
        .at(context.span_in(equation, parts[part]), "")
        .at(conditions[given.condition].span, "given here");
    Some(warning.hint("correct the values, or keep the argument in range, as in `sqrt(max(u, 0))`"))
}
