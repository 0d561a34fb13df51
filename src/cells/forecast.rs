//! What a level will cost, from its tree alone.

use super::tuning::{COST_OF_A_CUT_CELL, EXTRA_POINTS, WORK_OF_A_POINT};
use crate::model::cells::Tree;

/// That of placing the points of cells of some order, in so many variables.
pub fn work_of_building(tree: &Tree, order: usize, axes: usize) -> f64 {
    let cost = |(leaf, _): (usize, usize)| {
        if tree.boxes[leaf].surfaces.is_empty() { 1.0 } else { COST_OF_A_CUT_CELL }
    };
    let cells: f64 = tree.cell_ids().into_iter().map(cost).sum();
    WORK_OF_A_POINT * cells * ((order + EXTRA_POINTS) as f64).powi(axes as i32)
}
