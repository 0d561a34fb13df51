//! How far one march has come, which is all that a checkpoint holds of it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::aim::Aim;
use super::evolution::Evolution;
use super::grid::Grid;
use super::tuning::{
    FIRST_SLABS, LOOSEST_TOLERANCE, MOST_STORED_NUMBERS, PACE, SMALLEST_REFINEMENTS,
    STEEPNESS_OF_LOOSENING,
};
use super::yardstick::Yardstick;
use crate::model::slabs::Slab;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Progress {
    pub aim: Aim,
    pub grid: Grid,
    pub time: f64,
    /// How many breaks are behind it, beside the start.
    pub segment: usize,
    /// Whether the time is the start or a break, where nothing that came before is a guide.
    pub is_sudden: bool,
    /// Of the next slab. It is never negative.
    pub length: f64,
    /// The span of the series that the grid holds, if that is a guide to the next slab.
    pub guide: Option<[f64; 2]>,
    /// The span over which conditions that a sudden start does not meet are eased in.
    pub ramp: Option<[f64; 2]>,
    /// Each field's size over the whole span, as it was expected before the march.
    pub expected: Vec<f64>,
    /// Empty until the start has been measured.
    pub yardsticks: Vec<Yardstick>,
    /// For each field, the size at which it began to matter beside the others in the latest slab.
    pub least_sizes: Vec<f64>,
    /// In the order of the march.
    pub slabs: Vec<Arc<Slab>>,
    pub stored: usize,
    pub work: f64,
    /// After each slab, the share of the span that was done and the work so far.
    pub costs: Vec<[f64; 2]>,
    /// The integral, over the share of the span, of the square of the slabs' own errors.
    pub squares: f64,
    /// As in [`crate::cells::CellSolution`], from the last slab.
    pub freedom: Vec<f64>,
}

impl Progress {
    pub fn new(evolution: &Evolution, aim: Aim, grid: Grid, expected: Vec<f64>) -> Self {
        Progress {
            aim,
            grid,
            time: evolution.span[0],
            segment: 0,
            is_sudden: true,
            length: evolution.duration() / FIRST_SLABS,
            guide: None,
            ramp: None,
            yardsticks: Vec::new(),
            least_sizes: vec![0.0; expected.len()],
            slabs: Vec::new(),
            stored: 0,
            work: 0.0,
            costs: Vec::new(),
            squares: 0.0,
            freedom: vec![0.0; expected.len()],
            expected,
        }
    }

    /// The share of the span that is solved.
    pub fn reach(&self) -> f64 {
        self.costs.last().map_or(0.0, |last| last[0])
    }

    /// The tolerance, loosened if the march is spending its work or its room too fast to reach the end.
    /// An `earlier` march hints at which parts of the span are costly, and is to be bettered.
    pub fn affordable_tolerance(&self, earlier: Option<&Progress>) -> f64 {
        let earlier = earlier.filter(|earlier| earlier.reach() == 1.0);
        let due = earlier.map_or(self.reach(), |Progress { costs, work, .. }| {
            let next = costs.partition_point(|cost| cost[0] <= self.reach()).min(costs.len() - 1);
            self.reach().midpoint(costs[next][1] / work)
        });
        let spent = (self.work / self.aim.allowance).max(self.stored as f64 / MOST_STORED_NUMBERS);
        let excess = (spent - PACE.0 - (PACE.1 - PACE.0) * due).max(0.0);
        let loosest = earlier
            .filter(|earlier| earlier.aim.viscosity.is_none() == self.aim.viscosity.is_none());
        let loosest = loosest
            .map_or(LOOSEST_TOLERANCE, |earlier| SMALLEST_REFINEMENTS[0] * earlier.aim.tolerance);
        (self.aim.tolerance * (STEEPNESS_OF_LOOSENING * excess).exp())
            .min(loosest.max(self.aim.tolerance))
    }

    /// Each field's size over all that was solved.
    pub fn sizes(&self) -> Vec<f64> {
        let of_field = |(yardstick, least): (&Yardstick, &f64)| {
            Some(yardstick.variation().max(*least))
                .filter(|size| size.is_normal())
                .unwrap_or(yardstick.floor)
        };
        self.yardsticks.iter().zip(&self.least_sizes).map(of_field).collect()
    }

    /// The root mean square of the slabs' own errors. They were relative to sizes that may have proved too large.
    pub fn local_error(&self) -> f64 {
        let surprises = self
            .yardsticks
            .iter()
            .zip(self.sizes())
            .map(|(yardstick, size)| yardstick.floor / size);
        ((self.squares / self.reach()).sqrt() * surprises.fold(1.0, f64::max)).max(f64::EPSILON)
    }
}
