//! Fields whose derivatives jump across an interface, such as that between two materials.

use crate::analysis::survey;
use crate::geometry::Place;
use crate::plan::tuning;
use crate::problem::{Kink, Problem};
use crate::symbolic::{Expr, Formula, Pool};

/// `N₀ + ramp₁·N₁ + …`: a field's own network output, and one more for each of its kinks.
///
/// It takes the outputs from `output_count` on, and adds their number to that.
pub fn output_with_kinks(problem: &mut Problem, field: usize, output_count: &mut usize) -> Expr {
    let Problem { pool, domain, kinks, .. } = problem;
    let mut next_output = |pool: &mut Pool| {
        *output_count += 1;
        pool.field(*output_count - 1)
    };
    let mut sum = next_output(pool);
    for kink in kinks.iter().filter(|kink| kink.field == field) {
        let levels = survey::points(pool, domain, &Place::interior()).evaluate(pool, kink.level);
        let (ramp, output) = (pool.build(ramp(kink, levels)), next_output(pool));
        sum = pool.build(sum + ramp * output);
    }
    sum
}

/// Zero on one side of the interface, and on the other the depth to the kink's order, rising to about 1.
///
/// It rises on the side where the surveyed `levels` reach less far, such as the inside of an inclusion.
fn ramp(kink: &Kink, levels: Vec<f64>) -> Formula {
    let (middle, half) = survey::spread(levels.into_iter().chain([0.0])).unwrap_or((0.0, 1.0));
    let reach = survey::round((half - middle.abs()).max(tuning::LEAST_KINK_REACH * half));
    let direction = if middle > 0.0 { -1.0 } else { 1.0 };
    let depth = direction / reach * kink.level;
    Formula::from(0.0).is_below(depth.clone()).select(depth.pow(kink.order as f64), 0.0)
}
