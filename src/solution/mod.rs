//! A trained model: evaluating it, scoring it, and keeping it in a run folder.

mod folder;
mod format;
mod score;

pub use self::folder::{Content, FolderError, MODEL, RunFolder, SOURCE, read_file};
pub use self::format::{FormatError, encode};
pub use self::score::{Score, score};
use crate::device::Machine;
use crate::geometry::{Domain, Points};
use crate::graph::Goal;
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

    /// Each field's values, in the user's units.
    pub fn fields_at(&self, points: &Points) -> Vec<Vec<f64>> {
        let mut members = vec![Vec::new(); self.windows.len()];
        for (index, &time) in points.coordinates.last().into_iter().flatten().enumerate() {
            let window = self.windows.partition_point(|window| window.end() < time);
            members[window.min(self.windows.len() - 1)].push(index);
        }
        let mut fields = vec![vec![0.0; points.count()]; self.field_names().len()];
        for (Window { model, parameters, .. }, members) in
            self.windows.iter().zip(members).filter(|(_, members)| !members.is_empty())
        {
            let mut machine =
                Machine::for_values(model, model.fields.clone(), &points.select(&members));
            for (field, values) in
                fields.iter_mut().zip(machine.run(Goal::Values, parameters).values)
            {
                members.iter().zip(values).for_each(|(&index, value)| field[index] = value);
            }
        }
        fields
    }
}
