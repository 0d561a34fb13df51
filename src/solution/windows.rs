//! A run's models, one for each window of time, as one solution.

use std::sync::Arc;

use crate::diagnostic::counted;
use crate::geometry::{Domain, Points};
use crate::model::Model;
use crate::model::cells::CellModel;
use crate::model::slabs::SlabModel;
use crate::problem::View;

#[derive(Clone, Debug)]
pub struct Solution {
    /// At least one. If there are more, each takes over at the last time of the one before.
    pub windows: Vec<Arc<dyn Model>>,
    pub view: Arc<View>,
    /// For each variable whose ends move, how far they reach.
    pub(super) reaches: Vec<[f64; 2]>,
}

impl Solution {
    /// In the user's terms: a variable whose ends move spans all that they reach.
    pub fn domain(&self) -> Domain {
        let mut domain = self.solved_domain();
        for (stretch, &[low, high]) in self.view.stretches.iter().zip(&self.reaches) {
            let range = &mut domain.variables[stretch.variable];
            (range.low, range.high) = (low, high);
        }
        domain
    }

    /// That of the models.
    pub fn solved_domain(&self) -> Domain {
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

    /// Its model, if that is one tree of cells. Cells are never solved in windows of time.
    pub fn cells(&self) -> Option<&CellModel> {
        CellModel::of(&*self.windows[0])
    }

    /// Its model, if that is slabs of cells.
    pub fn slabs(&self) -> Option<&SlabModel> {
        SlabModel::of(&*self.windows[0])
    }

    /// Over all the slabs, if it has any. `None` for the whole network.
    pub fn cell_count(&self) -> Option<usize> {
        self.cells()
            .map(|model| model.tree.cell_ids().len())
            .or_else(|| self.slabs().map(SlabModel::cell_count))
    }

    pub fn has_cells(&self) -> bool {
        self.cells().is_some() || self.slabs().is_some()
    }

    /// What it is made of, as in "12 cells".
    pub fn parts(&self) -> String {
        match (
            self.cell_count().map(|count| counted(count, "cell")),
            self.slabs(),
            self.windows.len(),
        ) {
            (_, Some(model), _) if model.domain.space().is_empty() => {
                format!("{} of time", counted(model.slabs.len(), "slab"))
            }
            (Some(cells), Some(model), _) => {
                format!("{cells} over {} of time", counted(model.slabs.len(), "slab"))
            }
            (Some(cells), None, _) => cells,
            (None, _, 1) => "one network".to_owned(),
            (None, _, windows) => format!("networks for {windows} windows of time"),
        }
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
