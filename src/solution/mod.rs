//! A trained model: evaluating it, scoring it, and keeping it in a run folder.

mod folder;
mod format;
mod score;

pub use self::folder::{FolderError, RunFolder};
pub use self::score::{Score, score};
use crate::device::{Device, Machine};
use crate::geometry::Points;
use crate::graph::Goal;
use crate::plan::{Formulas, Model};

#[derive(Clone, Debug)]
pub struct Solution {
    pub model: Model,
    pub parameters: Vec<f64>,
}

impl Solution {
    /// Each field's values, in the user's units.
    pub fn fields_at(&self, points: &Points) -> Vec<Vec<f64>> {
        let formulas = Formulas::plain(&self.model, self.model.fields.clone());
        let mut machine = Machine::new(Device::precise(), &self.model, [&formulas]);
        machine.set_points(0, points);
        machine.run(Goal::Values, &self.parameters).values
    }
}
