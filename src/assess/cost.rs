//! What estimating a network's error and uncertainties will cost, for a run that has a time limit to keep.

use super::tuning::{
    FEWEST_JACOBIAN_POINTS, FIELD_POINTS, JACOBIAN_POINTS_FACTOR, JACOBIANS_OF_A_VERDICT,
    MOST_ESTIMATED, MOST_JACOBIAN_POINTS_PER_PARAMETER, WORK_OF_A_FACTORED_ROW,
    WORK_OF_A_JACOBIAN_ENTRY,
};
use crate::plan::{Group, MOST_DENSE_PARAMETERS, Plan};

pub fn work_of_judging(Plan { ansatz, groups, .. }: &Plan) -> f64 {
    let (size, estimated) = (ansatz.parameter_count(), ansatz.fields.len() + ansatz.unknowns.len());
    if size > MOST_DENSE_PARAMETERS || estimated > MOST_ESTIMATED {
        return 0.0;
    }
    let rows_of = |group: &Group| match group.is_redrawn(&ansatz.domain) {
        true => group.terms.len() * jacobian_points(group.points, size),
        false => group.residual_count(),
    };
    let (rows, size) = (groups.iter().map(rows_of).sum::<usize>() as f64, size as f64);
    let entries = (rows + (estimated * FIELD_POINTS) as f64) * size;
    JACOBIANS_OF_A_VERDICT
        * (WORK_OF_A_FACTORED_ROW * (rows + size) * size * size
            + WORK_OF_A_JACOBIAN_ENTRY * entries)
}

/// The fresh points of a group to which training gives the `usual` number, for a model of this `size`.
pub(super) fn jacobian_points(usual: usize, size: usize) -> usize {
    (JACOBIAN_POINTS_FACTOR * usual)
        .min(MOST_JACOBIAN_POINTS_PER_PARAMETER * size)
        .max(FEWEST_JACOBIAN_POINTS)
}
