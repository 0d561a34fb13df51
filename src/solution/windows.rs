//! A run's models, one for each window of time, as one solution.

use std::sync::Arc;

use crate::geometry::{Domain, Points};
use crate::model::Model;
use crate::model::cells::CellModel;

#[derive(Clone, Debug)]
pub struct Solution {
    /// At least one. If there are more, each takes over at the last time of the one before.
    pub windows: Vec<Arc<dyn Model>>,
}

impl Solution {
    pub fn domain(&self) -> Domain {
        let mut domain = self.windows[0].domain().clone();
        if let Some((whole, last)) = domain.variables.last_mut().zip(self.windows.last()) {
            whole.high = last.end();
        }
        domain
    }

    pub fn field_names(&self) -> &[String] {
        self.windows[0].field_names()
    }

    pub fn unknowns(&self) -> Vec<(String, f64)> {
        self.windows[0].unknowns()
    }

    /// Its model, if that is made of cells. Cells are never solved in windows of time.
    pub fn cells(&self) -> Option<&CellModel> {
        CellModel::of(&*self.windows[0])
    }

    /// Over all the windows.
    pub fn parameter_count(&self) -> usize {
        self.windows.iter().map(|window| window.parameter_count()).sum()
    }
}

/// The indices of the points that are not in the region solved on.
pub fn outside(domain: &Domain, points: &Points) -> Vec<usize> {
    (0..points.count()).filter(|&index| !domain.contains(&points.point(index))).collect()
}
