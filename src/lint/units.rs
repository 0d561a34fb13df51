//! Numbers that seem to be in other units than the problem's: angles in degrees, and steps far outside the domain.

use std::collections::HashMap;

use super::context::LintContext;
use super::tuning;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::Variable;
use crate::problem::Problem;
use crate::symbolic::{Binary, Expr, Node, Unary, format_number};

const ANGLE_NAMES: [&str; 6] = ["theta", "phi", "angle", "θ", "φ", "ϕ"];

fn is_round_angle(value: f64) -> bool {
    value % tuning::ANGLE_STEP == 0.0 && value.abs() <= 360.0
}

pub fn degrees(context: &mut LintContext) -> Vec<Diagnostic> {
    let Problem { pool, domain, .. } = &mut context.problem;
    let (mut found, angles) = (Vec::new(), &context.annotations.angles);
    let warn = |what: String, span: Span, hint: String| {
        let message = format!("angles are in radians, and {what} looks like degrees");
        Diagnostic::warning(Code::Degrees, message).at(span, "").hint(hint)
    };
    for &(angle, span) in angles.values() {
        if let Some(value) =
            pool.as_number(angle).filter(|&value| value != 0.0 && is_round_angle(value))
        {
            let value = format_number(value);
            found.push(warn(value.clone(), span, format!("write `{value}*pi/180`")));
        }
    }
    for variable in domain.space() {
        let Variable { ref name, low, high, .. } = domain.variables[variable];
        if !(is_round_angle(low) && tuning::TURNS_IN_DEGREES.contains(&(high - low))) {
            continue;
        }
        let mut slopes: Vec<Expr> =
            angles.values().map(|&(angle, _)| pool.diff(angle, variable)).collect();
        slopes.retain(|&slope| !pool.is_zero(slope));
        let is_whole =
            |&slope: &Expr| pool.as_number(slope).is_some_and(|slope| slope.fract() == 0.0);
        // A file that writes `pi/180` anywhere knows its units.
        if slopes.iter().all(is_whole) && (!slopes.is_empty() || ANGLE_NAMES.contains(&&**name)) {
            let span = context.annotations.declarations.get(name).copied().unwrap_or_default();
            let hint = format!("end it at `{}*pi`", format_number(high / 180.0));
            found.push(warn(format!("the range of `{name}`"), span, hint));
        }
    }
    found
}

pub fn constant_tests(context: &LintContext) -> Vec<Diagnostic> {
    let (pool, domain) = (&context.problem.pool, &context.problem.domain);
    let is_settled = |&difference: &Expr| {
        let Some([low, high]) = bounds(&context.problem, difference) else { return false };
        let in_time = domain.time().is_some_and(|time| pool.depends_on(difference, time));
        let margin =
            (high - low) * if in_time { tuning::FAR_BEYOND_THE_END } else { tuning::NOTICEABLE };
        high > low && (low > margin || high < -margin)
    };
    let of_test = |&(ref differences, span): &(Vec<Expr>, Span)| {
        differences.iter().all(is_settled).then_some(())?;
        let ranges = domain
            .variables
            .iter()
            .enumerate()
            .filter(|&(index, _)| pool.depends_on(differences[0], index));
        let shown = |(_, range): (usize, &Variable)| {
            format!(
                "`{}` runs from {} to {}",
                range.name,
                format_number(range.low),
                format_number(range.high)
            )
        };
        let message = format!(
            "this comparison has the same outcome everywhere, since {}",
            ranges.map(shown).collect::<Vec<_>>().join(" and ")
        );
        let hint = "check its units against the ranges': perhaps millimetres for metres";
        Some(Diagnostic::warning(Code::ConstantTest, message).at(span, "").hint(hint))
    };
    let mut found: Vec<Diagnostic> =
        context.annotations.comparisons.iter().filter_map(of_test).collect();
    found.dedup_by_key(|warning| warning.span());
    found
}

/// Bounds on an expression over the box, by interval arithmetic. `None` unless it is algebraic in the variables.
fn bounds(Problem { pool, domain, .. }: &Problem, root: Expr) -> Option<[f64; 2]> {
    let hull = |values: &[f64]| {
        let ends = [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick));
        values.iter().all(|value| value.is_finite()).then_some(ends)
    };
    let mut known: HashMap<Expr, [f64; 2]> = HashMap::new();
    for part in pool.reachable(&[root]) {
        // Each of these operations is monotonic on either side of zero.
        let extremes = |operand: Expr| {
            let [low, high] = known[&operand];
            [low, high, 0f64.clamp(low, high)]
        };
        let values: Vec<f64> = match pool[part] {
            Node::Number(number) => vec![number.get()],
            Node::Variable(index) => {
                vec![domain.variables[index].low, domain.variables[index].high]
            }
            Node::Unary(operation @ (Unary::Abs | Unary::Sqrt), a) => {
                extremes(a).map(|a| operation.apply(a)).to_vec()
            }
            Node::Binary(Binary::Pow, _, power) if pool.as_number(power).is_none() => return None,
            Node::Binary(Binary::Less | Binary::LessEqual | Binary::Atan2, ..) => return None,
            Node::Binary(operation, a, b) => extremes(a)
                .into_iter()
                .flat_map(|a| extremes(b).map(|b| operation.apply(a, b)))
                .collect(),
            _ => return None,
        };
        known.insert(part, hull(&values)?);
    }
    Some(known[&root])
}
