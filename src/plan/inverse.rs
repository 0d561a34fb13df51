//! The unknown numbers of an inverse problem, as one more network.

use super::tuning;
use crate::analysis::scales::size_of_unknown;
use crate::analysis::{Scales, unknown_value};
use crate::ansatz::Network;
use crate::problem::Problem;
use crate::symbolic::{Expr, Pool};

/// A network without inputs: each output is a parameter.
pub fn network(pool: &mut Pool, unknowns: usize) -> Network {
    Network { features: vec![pool.number(0.0)], hidden: Vec::new(), outputs: unknowns }
}

/// Each unknown's name, and its value in terms of an output.
pub fn definitions(
    problem: &mut Problem,
    first_output: usize,
    scales: &Scales,
) -> Vec<(String, Expr)> {
    let follows_guess = !problem.has_data() && problem.settings.train.ends_openly();
    let gain = if follows_guess { tuning::UNKNOWN_GAIN_WITHOUT_DATA } else { 1.0 };
    let indices = 0..problem.unknowns.len();
    let define = |index: usize| {
        let size = size_of_unknown(problem, index, scales);
        let output = gain * problem.pool.field(first_output + index);
        let unknown = &problem.unknowns[index];
        (unknown.name.clone(), problem.pool.build(unknown_value(unknown, size, output)))
    };
    indices.map(define).collect()
}
