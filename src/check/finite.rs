//! Finding known parts of an expression that have no value somewhere in its place.

use std::collections::HashMap;

use super::checker::{Checker, Outcome};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::Points;
use crate::symbolic::{Binary, Expr, Node, Program, format_number};

/// One bit for each point tried.
type Mask = u128;
pub const PROBES: usize = Mask::BITS as usize;

impl Checker<'_> {
    /// Fails if, at one of the points, a part without fields is not finite or is a zero divisor.
    /// A branch of an `if` counts only where it is taken.
    pub fn require_finite(&mut self, root: Expr, points: &Points, span: Span) -> Outcome<()> {
        // The points might lie in a hole.
        if self.may_lack("geometry") {
            return Ok(());
        }
        self.parts(root, span)?;
        let count = points.count().min(PROBES);
        let points = points
            .select(&(0..count).map(|probe| probe * points.count() / count).collect::<Vec<_>>());
        let Some((part, index)) = self.first_failure(root, &points) else { return Ok(()) };
        let point = points.select(&[index]);
        let (culprit, fault) = if self.pool.has_field(part) {
            (self.origins.get(&part).copied(), "divides by zero")
        } else {
            let (culprit, value) = self.innermost_failure(part, &point);
            (culprit, if value.is_nan() { "is undefined" } else { "is infinite" })
        };
        let coordinates = self.domain.variables.iter().zip(point.point(0));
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
        self.fail(error)
    }

    /// A part that fails and a point at which it does: an outermost part without fields, or a quotient.
    fn first_failure(&self, root: Expr, points: &Points) -> Option<(Expr, usize)> {
        let pool = &self.pool;
        let parts = pool.reachable_until(&[root], |part| !pool.has_field(part));
        let known: Vec<Expr> =
            parts.iter().copied().filter(|&part| !pool.has_field(part)).collect();
        let columns: HashMap<Expr, Vec<f64>> =
            known.iter().copied().zip(points.run(pool, &Program::new(pool, &known))).collect();
        let mask = |column: &[f64], test: fn(f64) -> bool| {
            column.iter().rev().fold(0, |mask: Mask, &value| mask << 1 | Mask::from(test(value)))
        };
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

    /// Follows a failure at one point down to the smallest written part that shows it.
    fn innermost_failure(&self, mut part: Expr, point: &Points) -> (Option<Span>, f64) {
        let parts = self.pool.reachable(&[part]);
        let columns = point.run(&self.pool, &Program::new(&self.pool, &parts));
        let values: HashMap<Expr, f64> =
            parts.into_iter().zip(columns.iter().map(|column| column[0])).collect();
        let mut found = (None, values[&part]);
        loop {
            // Every infinite constant is one node, so its first origin may be an innocent one.
            if let Some(&origin) =
                self.origins.get(&part).filter(|_| self.pool.as_number(part).is_none())
            {
                found = (Some(origin), values[&part]);
            }
            let next = match self.pool[part] {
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
}
