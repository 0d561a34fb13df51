//! Inputs for a solution that goes like a power or a logarithm of one variable.

use crate::geometry::Domain;
use crate::plan::tuning;
use crate::problem::Problem;
use crate::symbolic::{Expr, Formula};

/// The share of the time that has passed, to a power.
fn power_of_time(domain: &Domain, time: usize, power: f64) -> Formula {
    let range = &domain.variables[time];
    ((Formula::Variable(time) - range.low) / range.length()).pow(power)
}

/// The fractional powers of time that memory calls for, and the logarithm of each parameter that is a scale.
pub fn inputs(Problem { pool, domain, start_powers, .. }: &mut Problem) -> Vec<Expr> {
    let mut inputs = Vec::new();
    for (time, &power) in domain.time().into_iter().cycle().zip(&*start_powers) {
        inputs.push(pool.build(2.0 * power_of_time(domain, time, power) - 1.0));
    }
    for (variable, range) in
        domain.parameters().map(|variable| (variable, &domain.variables[variable]))
    {
        if range.low > 0.0 && range.high > tuning::WIDE_RANGE_OF_A_PARAMETER * range.low {
            let middle = (range.low * range.high).sqrt();
            inputs.push(
                pool.build(
                    (Formula::Variable(variable) / middle).ln() / (range.high / middle).ln(),
                ),
            );
        }
    }
    inputs
}
