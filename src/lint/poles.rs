//! Sources that are infinite on a surface, which no sample point would ever hit.

use super::context::LintContext;
use super::tuning;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Points;
use crate::symbolic::{Binary, Expr, Node, Pool, Program, Unary};

pub fn find(context: &mut LintContext) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for index in 0..context.problem.conditions.len() {
        let residual = context.problem.conditions[index].residual;
        let divisors = divisors(&mut context.problem.pool, residual);
        let patches = &context.problem.conditions[index].place.patches;
        found.extend(divisors.into_iter().find_map(|divisor| {
            let mut samples = patches
                .iter()
                .take(tuning::MOST_POLE_PATCHES)
                .map(|patch| context.points_on(patch));
            samples.find_map(|points| pole_of(context, index, divisor, &points))
        }));
    }
    found
}

/// Known factors of denominators, each with the part that divides by it.
fn divisors(pool: &mut Pool, root: Expr) -> Vec<(Expr, Expr)> {
    let mut pending = Vec::new();
    for part in pool
        .reachable(&[root])
        .into_iter()
        .filter(|&part| !pool.has_field(part))
        .collect::<Vec<_>>()
    {
        match pool[part] {
            Node::Binary(Binary::Div, _, divisor) => pending.push((divisor, part)),
            Node::Binary(Binary::Pow, base, power)
                if pool.as_number(power).is_some_and(|n| n < 0.0) =>
            {
                pending.push((base, part))
            }
            Node::Unary(Unary::Tan, angle) => pending.push((pool.unary(Unary::Cos, angle), part)),
            _ => {}
        }
    }
    let mut factors = Vec::new();
    for _ in 0..tuning::MOST_FACTOR_STEPS {
        let Some((divisor, part)) = pending.pop() else { break };
        match pool[divisor] {
            Node::Binary(Binary::Mul, a, b) => pending.extend([(a, part), (b, part)]),
            Node::Binary(Binary::Pow, a, _) | Node::Unary(Unary::Abs | Unary::Sqrt, a) => {
                pending.push((a, part))
            }
            Node::Number(_) => {}
            _ => factors.push((divisor, part)),
        }
    }
    factors.truncate(tuning::MOST_DIVISORS);
    factors
}

fn pole_of(
    context: &LintContext,
    index: usize,
    (divisor, part): (Expr, Expr),
    samples: &Points,
) -> Option<Diagnostic> {
    let (pool, condition) = (&context.problem.pool, &context.problem.conditions[index]);
    let program = Program::new(pool, &[divisor]);
    let values = samples.run(pool, &program).swap_remove(0);
    let below = values.iter().position(|&value| value < 0.0)?;
    let above = values.iter().position(|&value| value > 0.0)?;
    let between = |shares: &[f64]| {
        let mut points = samples.select(&vec![below; shares.len()]);
        for (column, ends) in points.coordinates.iter_mut().zip(&samples.coordinates) {
            let step = ends[above] - ends[below];
            column.iter_mut().zip(shares).for_each(|(at, share)| *at += share * step);
        }
        points
    };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..tuning::POLE_BISECTIONS {
        let middle = f64::midpoint(low, high);
        let is_below = between(&[middle]).run(pool, &program)[0][0] < 0.0;
        *(if is_below { &mut low } else { &mut high }) = middle;
    }
    let points = between(&tuning::POLE_APPROACH.map(|distance| low * (1.0 - distance)));
    let slopes = context.linearisation[index].iter().map(|term| term.slope);
    let program = Program::new(pool, &Vec::from_iter(slopes.chain([condition.residual])));
    let mut columns = context.run(&program, &points, |_, _| vec![0.0; tuning::POLE_APPROACH.len()]);
    let grows = |column: &[f64], factor: f64| column[1].abs() > factor * column[0].abs();
    let source = columns.pop()?;
    // Beside a singular coefficient, the field's own terms may cancel the source.
    let is_pole = source[0] != 0.0
        && grows(&source, tuning::LEAST_POLE_GROWTH)
        && !columns.iter().any(|slope| grows(slope, tuning::SINGULAR_COEFFICIENT_GROWTH))
        && !context.holds_at(condition, &points).contains(&false);
    is_pole.then(|| {
        // Bisection ends just beside a pole at zero, which should be reported as 0.
        let mut pole = between(&[low]);
        for (at, range) in pole.coordinates.iter_mut().zip(&context.problem.domain.variables) {
            at[0] *= f64::from(at[0].abs() > tuning::ZERO_COORDINATE * range.length());
        }
        let message = format!("this is infinite at {}", context.show_point(&pole, 0));
        Diagnostic::warning(Code::Pole, message).at(context.span_in(index, part), "").hint(
            "correct the formula or the range; points near a pole would outweigh all the others",
        )
    })
}
