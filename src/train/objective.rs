//! A compiled graph as something that the optimizers can minimise.

use crate::device::Machine;
use crate::graph::{Evaluation, Goal};
use crate::optimize::Residuals;

impl Residuals for Machine {
    fn evaluate(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation {
        self.run(goal, parameters)
    }

    fn masks(&self) -> Vec<f64> {
        Machine::masks(self).collect()
    }
}
