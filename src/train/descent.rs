//! One step of a stage: the descent of the parameters and, in a min-max stage, the weights' ascent.

use super::collocation::Collocation;
use super::optimizer::{Optimizer, Outcome, Saved};
use super::resident::Resident;

pub enum Descent {
    OnHost { optimizer: Box<dyn Optimizer>, ascends: bool },
    Resident(Box<Resident>),
}

pub struct Taken {
    pub outcome: Outcome,
    /// Each term's mean square, without the weights, if the step was finite.
    pub losses: Vec<f64>,
}

impl Descent {
    pub fn new(saved: Saved, parameter_count: usize, collocation: &Collocation) -> Self {
        if let Saved::Adam(adam) = &saved
            && let Some(resident) = Resident::new(adam, collocation)
        {
            return Descent::Resident(Box::new(resident));
        }
        let ascends = matches!(saved, Saved::Adam(_));
        Descent::OnHost { optimizer: saved.restore(parameter_count), ascends }
    }

    /// A step that is not finite changes nothing.
    pub fn step(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) -> Taken {
        match self {
            Descent::OnHost { optimizer, ascends } => {
                let step = optimizer.step(&mut collocation.machine, parameters);
                if *ascends && step.outcome != Outcome::NotFinite {
                    collocation.ascend(&step.residuals);
                }
                let mean_square = |values: &Vec<f64>| {
                    values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
                };
                let losses = step.residuals.iter().map(mean_square).collect();
                Taken { outcome: step.outcome, losses }
            }
            Descent::Resident(resident) => match resident.step(collocation, parameters) {
                Some(losses) => Taken { outcome: Outcome::Moved, losses },
                None => Taken { outcome: Outcome::NotFinite, losses: Vec::new() },
            },
        }
    }

    /// Brings the parameters and the weights up to date. It comes before anything reads them.
    pub fn settle(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) {
        if let Descent::Resident(resident) = self {
            resident.settle(collocation, parameters);
        }
    }

    /// The points or their weights have been changed, after settling.
    pub fn forget_values(&mut self) {
        match self {
            Descent::OnHost { optimizer, .. } => optimizer.forget_values(),
            Descent::Resident(resident) => resident.forget_values(),
        }
    }

    /// After settling.
    pub fn save(&self) -> Saved {
        match self {
            Descent::OnHost { optimizer, .. } => optimizer.save(),
            Descent::Resident(resident) => Saved::Adam(resident.adam.clone()),
        }
    }

    pub fn take_work(&mut self) -> f64 {
        match self {
            Descent::OnHost { optimizer, .. } => optimizer.take_work(),
            Descent::Resident(_) => 0.0,
        }
    }
}
