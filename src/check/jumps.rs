//! Finding derivatives across steps.
//!
//! The differentiator takes a step to be flat, and so would drop a spike and solve a different problem
//! in silence. A stepped flux goes to `interfaces`, and any other jump is refused.

use std::collections::HashSet;

use super::checker::{Checker, Outcome};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::{Place, Points};
use crate::symbolic::{Expr, Node, Unary};

const LINES: usize = 8;
const CUTS_PER_LINE: usize = 64;
const MOST_SWITCHES: usize = 16;
/// Enough to bring the two sides of a switch within rounding of each other.
const BISECTIONS: usize = 48;
/// A smaller gap, relative to the expression's size, is rounding.
const SMALLEST_JUMP: f64 = 1e-6;

impl Checker<'_> {
    /// Whether `expr` is a flux whose derivative along the variable has a spike. Any other jump fails.
    ///
    /// `as_written` is false for a derivative of what the file says.
    pub fn has_spike(
        &mut self,
        expr: Expr,
        variable: usize,
        as_written: bool,
        span: Span,
    ) -> Outcome<bool> {
        if !self.markers(expr).is_empty() {
            return Ok(true);
        }
        let mut varying = HashSet::new();
        let (mut step, mut follows_field) = (None, false);
        for part in self.parts(expr, span)? {
            let varies = self.is_leaf_along(part, variable)
                || self.pool[part].operands().any(|operand| varying.contains(&operand));
            if varies {
                varying.insert(part);
            }
            // The slope of `max(u, 0)^2` holds a choice and yet is continuous, so such choices pass.
            if let Node::Select(switch, ..) | Node::Unary(Unary::Sign | Unary::Floor, switch) =
                self.pool[part]
                && varying.contains(&switch)
                && (as_written || !self.pool.has_field(switch))
            {
                step = step.filter(|_| follows_field).or(Some(part));
                follows_field |= self.pool.has_field(switch);
            }
        }
        let Some(step) = step else { return Ok(false) };
        if self.pool.has_field(expr) && !follows_field {
            return Ok(true);
        } else if !follows_field && !self.is_seen_to_jump(expr, variable, span)? {
            return Ok(false);
        }
        let name = &self.domain.variables[variable].name;
        let mut fault = Diagnostic::error(
            Code::DifferentiatedJump,
            format!("this differentiates a step along `{name}`"),
        )
        .at(span, "")
        .hint(if follows_field {
"the step moves with the solution, so no condition can be derived there; smooth it with `tanh`, or write a mere kink with `min`, `max` or `abs`"
} else {
"the derivative would miss the step; put it in one flux with the field, as in `diff(k*u_x - step, x)`, or smooth it with `tanh`"
});
        if let Some(&origin) = self.origins.get(&step).filter(|&&origin| origin != span) {
            fault = fault.at(origin, "the step");
        }
        self.fail(fault)
    }

    /// Whether this is the variable itself, or a field that changes along it.
    pub fn is_leaf_along(&self, part: Expr, variable: usize) -> bool {
        match &self.pool[part] {
            Node::Variable(index) => *index == variable,
            Node::Field(reference) => {
                reference.site.value_of(variable).is_none()
                    && self.fields[reference.field].variables.contains(&variable)
            }
            _ => false,
        }
    }

    /// Looks on both sides of the switches of a known function, whose pieces may well meet.
    fn is_seen_to_jump(&mut self, expr: Expr, variable: usize, span: Span) -> Outcome<bool> {
        if !self.ranges_known {
            return Ok(false);
        }
        let starts = self.sample(&Place::interior(), LINES);
        let along = &self.domain.variables[variable];
        let count = starts.count() * (CUTS_PER_LINE + 1);
        let mut grid =
            starts.select(&(0..count).map(|index| index / (CUTS_PER_LINE + 1)).collect::<Vec<_>>());
        for (index, position) in grid.coordinates[variable].iter_mut().enumerate() {
            // Half a cut in from each end, since a step on a face is not inside the domain.
            let fraction =
                ((index % (CUTS_PER_LINE + 1)) as f64 + 0.5) / (CUTS_PER_LINE + 1) as f64;
            *position = along.at(fraction);
        }
        let values = grid.evaluate(&self.pool, expr);
        let size = values
            .iter()
            .filter(|value| value.is_finite())
            .fold(0.0, |size, value| value.abs().max(size));
        for switch in self.pool.switches(expr).into_iter().take(MOST_SWITCHES) {
            self.parts(expr, span)?;
            let [before, after] =
                self.straddle(switch, &grid, variable).map(|side| side.evaluate(&self.pool, expr));
            if before.iter().zip(after).any(|(a, b)| (a - b).abs() > SMALLEST_JUMP * size) {
                return Ok(true);
            }
        }
        // The lines can miss a small inclusion.
        let gap = SMALLEST_JUMP * if size > 0.0 { size } else { SMALLEST_JUMP };
        Ok(self.jumps_at_a_step(expr, variable, gap))
    }

    /// Pairs of points just before and just after each change in the switch's sign along the grid's lines.
    fn straddle(&self, switch: Expr, grid: &Points, variable: usize) -> [Points; 2] {
        let signs = |points: &Points| -> Vec<bool> {
            points.evaluate(&self.pool, switch).iter().map(|&value| value > 0.0).collect()
        };
        let on_grid = signs(grid);
        let crosses = |&index: &usize| {
            index % (CUTS_PER_LINE + 1) != CUTS_PER_LINE && on_grid[index] != on_grid[index + 1]
        };
        let crossings: Vec<usize> = (0..grid.count()).filter(crosses).collect();
        let mut sides = [0, 1].map(|shift| {
            grid.select(&crossings.iter().map(|index| index + shift).collect::<Vec<_>>())
        });
        let mut middle = sides[0].clone();
        for _ in 0..BISECTIONS {
            let ends = sides[0].coordinates[variable].iter().zip(&sides[1].coordinates[variable]);
            middle.coordinates[variable] = ends.map(|(a, b)| a.midpoint(*b)).collect();
            for (pair, sign) in signs(&middle).into_iter().enumerate() {
                let side = usize::from(sign != on_grid[crossings[pair]]);
                sides[side].coordinates[variable][pair] = middle.coordinates[variable][pair];
            }
        }
        // Either side may have landed on the switch itself, where `sign` and `<=` take a third view.
        let along = &self.domain.variables[variable];
        let nudge = 8.0 * f64::EPSILON * along.low.abs().max(along.high.abs());
        for (side, direction) in sides.iter_mut().zip([-1.0, 1.0]) {
            side.coordinates[variable]
                .iter_mut()
                .for_each(|position| *position += direction * nudge);
        }
        sides
    }
}
