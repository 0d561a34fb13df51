//! One step of a stage: the descent of the parameters and, in a min-max stage, the weights' ascent.

use super::collocation::Collocation;
use super::optimizer::{Optimizer, Outcome, Saved};

pub struct Descent {
    optimizer: Box<dyn Optimizer>,
    ascends: bool,
}

pub struct Taken {
    pub outcome: Outcome,
    /// Each term's mean square, without the weights.
    pub losses: Vec<f64>,
}

impl Descent {
    pub fn new(saved: Saved, parameter_count: usize) -> Self {
        let ascends = matches!(saved, Saved::Adam(_));
        Descent { optimizer: saved.restore(parameter_count), ascends }
    }

    /// A step that is not finite changes nothing.
    pub fn step(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) -> Taken {
        let step = self.optimizer.step(&mut collocation.machine, parameters);
        if self.ascends && step.outcome != Outcome::NotFinite {
            collocation.ascend(&step.residuals);
        }
        let mean_square = |values: &Vec<f64>| {
            values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
        };
        Taken { outcome: step.outcome, losses: step.residuals.iter().map(mean_square).collect() }
    }

    /// Brings the parameters and the weights up to date. It comes before anything reads them.
    pub fn settle(&mut self, _collocation: &mut Collocation, _parameters: &mut [f64]) {}

    /// The points or their weights have been changed, after settling.
    pub fn forget_values(&mut self) {
        self.optimizer.forget_values();
    }

    /// After settling.
    pub fn save(&self) -> Saved {
        self.optimizer.save()
    }

    pub fn take_work(&mut self) -> f64 {
        self.optimizer.take_work()
    }
}
