//! Finding derivatives across steps.
//!
//! The differentiator takes a step to be flat, and so would drop a spike and solve a different problem
//! in silence. A flux with a step at a known place gets a spike, and any other jump is refused.
//! A *switch* is an expression whose sign chooses between the pieces of a function.

use std::collections::HashSet;

use super::spikes::Spikes;
use super::surfaces::{Interface, both_sides, interface_at};
use crate::check::sampling::sample;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::check::tuning::{
    CUTS_PER_LINE, JUMP_SEARCH_LINES, MOST_INTERFACES, MOST_SWITCHES, SMALLEST_JUMP,
    SWITCH_BISECTIONS, SWITCH_NUDGE_EPSILONS,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::{Domain, Place, Points};
use crate::symbolic::{Expr, Node, Pool, Unary};

/// What is about to be differentiated.
#[derive(Clone, Copy)]
pub struct Operand {
    pub expr: Expr,
    /// False if it is already a derivative of what the file says.
    pub as_written: bool,
}

/// Whether the operand is a flux whose derivative along the variable has a spike. Any other jump fails.
pub fn has_spike(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    spikes: &Spikes,
    Operand { expr, as_written }: Operand,
    variable: usize,
    span: Span,
) -> OrReported<bool> {
    if !spikes.markers(pool, expr).is_empty() {
        return Ok(true);
    }
    let mut varying = HashSet::new();
    let (mut step, mut follows_field) = (None, false);
    for part in sink.parts(pool, expr, span)? {
        let varies = declared.is_leaf_along(pool, part, variable)
            || pool[part].operands().any(|operand| varying.contains(&operand));
        if varies {
            varying.insert(part);
        }
        // Differentiating `max(u, 0)^2` makes a choice on the field, and yet the slope is continuous.
        // So a choice on a field counts as a step only if the file wrote it.
        if let Node::Select(switch, ..) | Node::Unary(Unary::Sign | Unary::Floor, switch) =
            pool[part]
            && varying.contains(&switch)
            && (as_written || !pool.has_field(switch))
        {
            step = step.filter(|_| follows_field).or(Some(part));
            follows_field |= pool.has_field(switch);
        }
    }
    let Some(step) = step else { return Ok(false) };
    if pool.has_field(expr) && !follows_field {
        return Ok(true);
    } else if !follows_field && !is_seen_to_jump(sink, pool, declared, expr, variable, span)? {
        return Ok(false);
    }
    let name = &declared.names().variables[variable];
    let hint = if follows_field {
        "the step moves with the solution, so no condition can be derived there; smooth it with `tanh`, or write a mere kink with `min`, `max` or `abs`"
    } else {
        "the derivative would miss the step; put it in one flux with the field, as in `diff(k*u_x - step, x)`, or smooth it with `tanh`"
    };
    let mut fault = Diagnostic::error(
        Code::DifferentiatedJump,
        format!("this differentiates a step along `{name}`"),
    )
    .at(span, "")
    .hint(hint);
    if let Some(origin) = sink.origin(step).filter(|&origin| origin != span) {
        fault = fault.at(origin, "the step");
    }
    sink.fail(fault)
}

/// Whether a function without fields really jumps. Its pieces may well meet, so it is evaluated on both
/// sides of each switch, on lines along the variable.
fn is_seen_to_jump(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    expr: Expr,
    variable: usize,
    span: Span,
) -> OrReported<bool> {
    let mut dummies = declared.domain.dimension()..declared.names().variables.len();
    if !declared.ranges_known {
        return Ok(false);
    } else if dummies.any(|dummy| pool.mentions(expr, dummy)) {
        // The variable of an integral has no range to search.
        return Ok(true);
    }
    let starts = sample(pool, &declared.domain, &Place::interior(), JUMP_SEARCH_LINES);
    let along = &declared.domain.variables[variable];
    let count = starts.count() * (CUTS_PER_LINE + 1);
    let mut grid =
        starts.select(&(0..count).map(|index| index / (CUTS_PER_LINE + 1)).collect::<Vec<_>>());
    for (index, position) in grid.coordinates[variable].iter_mut().enumerate() {
        // Half a cut in from each end, since a step on a face is not inside the domain.
        let fraction = ((index % (CUTS_PER_LINE + 1)) as f64 + 0.5) / (CUTS_PER_LINE + 1) as f64;
        *position = along.at(fraction);
    }
    let values = grid.evaluate(pool, expr);
    let size = values
        .iter()
        .filter(|value| value.is_finite())
        .fold(0.0, |size, value| value.abs().max(size));
    for switch in pool.switches(expr).into_iter().take(MOST_SWITCHES) {
        sink.parts(pool, expr, span)?;
        let [before, after] = straddle(pool, &declared.domain, switch, &grid, variable)
            .map(|side| side.evaluate(pool, expr));
        if before.iter().zip(after).any(|(a, b)| (a - b).abs() > SMALLEST_JUMP * size) {
            return Ok(true);
        }
    }
    // The lines can miss a small inclusion, so points on the interfaces themselves are tried too.
    let gap = SMALLEST_JUMP * if size > 0.0 { size } else { SMALLEST_JUMP };
    Ok(jumps_at_a_step(pool, &declared.domain, expr, variable, gap))
}

/// Pairs of points just before and just after each change in the switch's sign along the grid's lines.
fn straddle(
    pool: &Pool,
    domain: &Domain,
    switch: Expr,
    grid: &Points,
    variable: usize,
) -> [Points; 2] {
    let signs = |points: &Points| -> Vec<bool> {
        points.evaluate(pool, switch).iter().map(|&value| value > 0.0).collect()
    };
    let on_grid = signs(grid);
    let crosses = |&index: &usize| {
        index % (CUTS_PER_LINE + 1) != CUTS_PER_LINE && on_grid[index] != on_grid[index + 1]
    };
    let crossings: Vec<usize> = (0..grid.count()).filter(crosses).collect();
    let mut sides = [0, 1]
        .map(|shift| grid.select(&crossings.iter().map(|index| index + shift).collect::<Vec<_>>()));
    let mut middle = sides[0].clone();
    for _ in 0..SWITCH_BISECTIONS {
        let ends = sides[0].coordinates[variable].iter().zip(&sides[1].coordinates[variable]);
        middle.coordinates[variable] = ends.map(|(a, b)| a.midpoint(*b)).collect();
        for (pair, sign) in signs(&middle).into_iter().enumerate() {
            let side = usize::from(sign != on_grid[crossings[pair]]);
            sides[side].coordinates[variable][pair] = middle.coordinates[variable][pair];
        }
    }
    // Either point may have landed on the switch itself, where `sign` is 0 and `<=` differs from `<`.
    let along = &domain.variables[variable];
    let nudge = SWITCH_NUDGE_EPSILONS * f64::EPSILON * along.low.abs().max(along.high.abs());
    for (side, direction) in sides.iter_mut().zip([-1.0, 1.0]) {
        side.coordinates[variable].iter_mut().for_each(|position| *position += direction * nudge);
    }
    sides
}

/// Whether a function without fields differs by more than `gap` across an interface that the variable crosses.
fn jumps_at_a_step(
    pool: &mut Pool,
    domain: &Domain,
    expr: Expr,
    variable: usize,
    gap: f64,
) -> bool {
    let range = domain.variables[variable].clone();
    let inside = range.low + range.hair()..range.high - range.hair();
    let sides = both_sides(pool, domain, expr);
    pool.steps(expr).into_iter().take(MOST_INTERFACES).any(|level| {
        interface_at(pool, domain, level).is_some_and(|Interface { points, .. }| {
            let [behind, ahead] = sides.map(|side| points.evaluate(pool, side));
            (0..points.count()).any(|point| {
                points.normals[variable][point] != 0.0
                    && inside.contains(&points.coordinates[variable][point])
                    && (behind[point] - ahead[point]).abs() > gap
            })
        })
    })
}
