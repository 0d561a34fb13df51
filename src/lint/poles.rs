//! Sources that are infinite on a surface, which no sample point would ever hit.

use super::subject::Subject;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Points;
use crate::symbolic::{Binary, Expr, Node, Pool, Program, Unary};

const MOST_DIVISORS: usize = 16;
const BISECTIONS: usize = 40;
/// The distances from a zero at which growth is read, as shares of the line that crosses it.
const APPROACH: [f64; 2] = [1e-2, 1e-5];
/// A simple pole grows a thousandfold between them.
const LEAST_GROWTH: f64 = 300.0;

pub fn find(subject: &mut Subject) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for index in 0..subject.terms.len() {
        let residual = subject.problem.conditions[index].residual;
        let divisors = divisors(&mut subject.problem.pool, residual);
        let patches = &subject.problem.conditions[index].place.patches;
        found.extend(divisors.into_iter().find_map(|divisor| {
            let mut samples =
                patches.iter().take(MOST_DIVISORS).map(|patch| subject.points_on(patch));
            samples.find_map(|points| pole_of(subject, index, divisor, &points))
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
    // Shared factors could be met any number of times.
    for _ in 0..8 * MOST_DIVISORS {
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
    factors.truncate(MOST_DIVISORS);
    factors
}

fn pole_of(
    subject: &Subject,
    index: usize,
    (divisor, part): (Expr, Expr),
    samples: &Points,
) -> Option<Diagnostic> {
    let (pool, condition) = (&subject.problem.pool, &subject.problem.conditions[index]);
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
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        let is_below = between(&[middle]).run(pool, &program)[0][0] < 0.0;
        *(if is_below { &mut low } else { &mut high }) = middle;
    }
    let points = between(&APPROACH.map(|distance| low * (1.0 - distance)));
    let slopes = subject.terms[index].iter().map(|term| term.slope);
    let program = Program::new(pool, &Vec::from_iter(slopes.chain([condition.residual])));
    let mut columns = subject.run(&program, &points, |_, _| vec![0.0; APPROACH.len()]);
    let grows = |column: &[f64], factor: f64| column[1].abs() > factor * column[0].abs();
    let source = columns.pop()?;
    // Beside a singular coefficient, the field's own terms may cancel the source.
    let is_pole = source[0] != 0.0
        && grows(&source, LEAST_GROWTH)
        && !columns.iter().any(|slope| grows(slope, 10.0))
        && !subject.holds_at(condition, &points).contains(&false);
    is_pole.then(|| {
        // Bisection stops a rounding short of a pole at zero.
        let mut pole = between(&[low]);
        for (at, range) in pole.coordinates.iter_mut().zip(&subject.problem.domain.variables) {
            at[0] *= f64::from(at[0].abs() > 1e-9 * range.length());
        }
        let message = format!("this is infinite at {}", subject.show_point(&pole, 0));
        Diagnostic::warning(Code::Pole, message).at(subject.span_in(index, part), "").hint(
            "correct the formula or the range; points near a pole would outweigh all the others",
        )
    })
}
