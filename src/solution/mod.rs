//! A trained model: evaluating it, scoring it, and keeping it in a run folder.

mod definitions;
mod evaluator;
mod export;
mod folder;
mod format;
mod grid;
mod means;
mod score;
#[cfg(test)]
pub mod tests;

pub use self::definitions::Definitions;
pub use self::evaluator::Evaluator;
pub use self::export::{Export, Format, Sites, grid_file};
pub use self::folder::{Body, Content, FolderError, MODEL, RunFolder, SOURCE, Stream, read_file};
pub use self::format::{FormatError, encode};
pub use self::grid::{Axis, Grid};
pub use self::score::{Score, score};
#[cfg(fuzzing)]
pub use self::{folder::Manifest, format::decode};
use crate::geometry::{Domain, Points};
use crate::problem::Quantities;
use crate::train::Window;

#[derive(Clone, Debug)]
pub struct Solution {
    /// At least one. If there are more, each takes over at the last time of the one before.
    pub windows: Vec<Window>,
}

impl Solution {
    pub fn domain(&self) -> Domain {
        let mut domain = self.windows[0].model.domain.clone();
        if let Some((whole, last)) = domain.variables.last_mut().zip(self.windows.last()) {
            whole.high = last.end();
        }
        domain
    }

    pub fn field_names(&self) -> &[String] {
        &self.windows[0].model.field_names
    }

    pub fn unknowns(&self) -> Vec<(String, f64)> {
        self.windows[0].model.unknown_values(&self.windows[0].parameters)
    }

    /// Each field's values, in the user's units.
    pub fn fields_at(&self, points: &Points) -> Vec<Vec<f64>> {
        self.evaluate(&Quantities::of_fields(self.field_names()), points)
    }

    /// A column for each component of each quantity. [`Solution::quantities`] makes them from text.
    pub fn evaluate(&self, quantities: &Quantities, points: &Points) -> Vec<Vec<f64>> {
        Evaluator::with_integrals(self, quantities, &quantities.components()).at(points)
    }
}

/// The indices of the points that are not in the region solved on.
pub fn outside(domain: &Domain, points: &Points) -> Vec<usize> {
    (0..points.count()).filter(|&index| !domain.contains(&points.point(index))).collect()
}
