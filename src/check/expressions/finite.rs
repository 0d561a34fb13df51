//! Finding a part of an expression that is infinite or undefined somewhere in its place.
//!
//! Only *known* parts, those without fields, can be evaluated before training.

use std::collections::HashMap;

use crate::check::derive::refuse_delta;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::check::tuning::FINITE_PROBES;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::Points;
use crate::symbolic::{Binary, Expr, Node, Pool, Program, format_number};

/// One bit for each point tried.
type Mask = u128;
const _: () = assert!(FINITE_PROBES <= Mask::BITS as usize);

/// Fails if, at one of the points, a part without fields is not finite or is a zero divisor.
/// A branch of an `if` counts only where it is taken.
pub fn require_finite(
    sink: &mut Sink,
    pool: &Pool,
    declared: &Declarations,
    root: Expr,
    points: &Points,
    span: Span,
) -> OrReported<()> {
    // If a `geometry` statement did not parse, the points might lie in a hole that it cuts.
    if declared.may_lack("geometry") {
        return Ok(());
    }
    sink.parts(pool, root, span)?;
    refuse_delta(sink, pool, root, span)?;
    let points = probes(points);
    let Some((part, index)) = first_failure(pool, root, &points) else { return Ok(()) };
    let point = points.select(&[index]);
    let (culprit, fault) = if pool.has_field(part) {
        (sink.origin(part), "divides by zero")
    } else {
        let (culprit, value) = innermost_failure(sink, pool, part, &point);
        (culprit, if value.is_nan() { "is undefined" } else { "is infinite" })
    };
    let coordinates = declared.domain.variables.iter().zip(point.point(0));
    let shown: Vec<String> = coordinates
        .map(|(variable, at)| format!("{} = {}", variable.name, format_number(at)))
        .collect();
    let culprit = culprit.unwrap_or(span);
    let mut error =
        Diagnostic::error(Code::NotFinite, format!("this {fault} at {}", shown.join(", ")))
            .at(culprit, "")
            .hint("correct the formula, or keep it away from there with `if` or `where`");
    if !span.contains(culprit) {
        error = error.at(span, "needed here");
    }
    sink.fail(error)
}

/// As many of the points as can be tried.
pub fn probes(points: &Points) -> Points {
    let count = points.count().min(FINITE_PROBES);
    points.select(&(0..count).map(|probe| probe * points.count() / count).collect::<Vec<_>>())
}

/// A part that fails and the index of a point at which it does. The part is an outermost known one,
/// or a quotient with a known divisor.
pub fn first_failure(pool: &Pool, root: Expr, points: &Points) -> Option<(Expr, usize)> {
    let parts = pool.reachable_until(&[root], |part| !pool.has_field(part));
    let known: Vec<Expr> = parts.iter().copied().filter(|&part| !pool.has_field(part)).collect();
    let columns: HashMap<Expr, Vec<f64>> =
        known.iter().copied().zip(points.run(pool, &Program::new(pool, &known))).collect();
    let mask = |column: &[f64], test: fn(f64) -> bool| {
        column.iter().rev().fold(0, |mask: Mask, &value| mask << 1 | Mask::from(test(value)))
    };
    // The points at which each part's value is used, passed down from the root.
    let mut needed = HashMap::from([(root, Mask::MAX)]);
    for &part in parts.iter().rev() {
        let here = needed[&part];
        let failures = here
            & match pool[part] {
                _ if !pool.has_field(part) => mask(&columns[&part], |value| !value.is_finite()),
                Node::Binary(Binary::Div, _, divisor) if !pool.has_field(divisor) => {
                    mask(&columns[&divisor], |value| value == 0.0)
                }
                _ => 0,
            };
        if failures != 0 {
            return Some((part, failures.trailing_zeros() as usize));
        }
        let shares = match pool[part] {
            _ if !pool.has_field(part) => continue,
            Node::Select(test, ..) if !pool.has_field(test) => {
                let holds = mask(&columns[&test], |value| value != 0.0);
                [here, here & holds, here & !holds]
            }
            _ => [here; 3],
        };
        for (operand, share) in pool[part].operands().zip(shares) {
            *needed.entry(operand).or_default() |= share;
        }
    }
    None
}

/// Follows a failure at one point down to the smallest written part that shows it, and gives that part's span and value.
fn innermost_failure(
    sink: &Sink,
    pool: &Pool,
    mut part: Expr,
    point: &Points,
) -> (Option<Span>, f64) {
    let parts = pool.reachable(&[part]);
    let columns = point.run(pool, &Program::new(pool, &parts));
    let values: HashMap<Expr, f64> =
        parts.into_iter().zip(columns.iter().map(|column| column[0])).collect();
    let mut found = (None, values[&part]);
    loop {
        // All infinite constants are one node, so its origin may be in a statement without a fault.
        if let Some(origin) = sink.origin(part).filter(|_| pool.as_number(part).is_none()) {
            found = (Some(origin), values[&part]);
        }
        let next = match pool[part] {
            Node::Select(test, then, otherwise) => {
                Some(if values[&test] != 0.0 { then } else { otherwise })
            }
            ref node => node.operands().find(|operand| !values[operand].is_finite()),
        };
        match next {
            Some(operand) => part = operand,
            None => return found,
        }
    }
}
