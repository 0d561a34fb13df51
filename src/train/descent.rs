//! One step of a stage: the descent of the parameters and, in a min-max stage, the weights' ascent.

use super::cluster::Team;
use super::points::Collocation;
use super::resident::Resident;
use crate::optimize::{Local, Optimizer, OptimizerState, StepStatus};

pub enum Descent {
    OnHost { optimizer: Box<Optimizer>, ascends: bool, team: Option<Box<Team>> },
    Resident(Box<Resident>),
}

pub struct Taken {
    pub status: StepStatus,
    /// Each term's mean square, without the weights, if the step was finite.
    pub losses: Vec<f64>,
}

impl Descent {
    pub fn new(saved: OptimizerState, collocation: &Collocation, team: Option<Team>) -> Self {
        if team.is_none()
            && let OptimizerState::Adam(adam) = &saved
            && let Some(resident) = Resident::new(adam, collocation)
        {
            return Descent::Resident(Box::new(resident));
        }
        let ascends = matches!(saved, OptimizerState::Adam(_));
        let optimizer =
            Box::new(Optimizer::restore(saved, collocation.plan.ansatz.parameter_count()));
        Descent::OnHost { optimizer, ascends, team: team.map(Box::new) }
    }

    /// A step that is not finite changes nothing.
    pub fn step(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) -> Taken {
        match self {
            Descent::OnHost { optimizer, ascends, team } => {
                let step = match team {
                    Some(team) => team.step(optimizer, *ascends, collocation, parameters),
                    None => optimizer.step(&mut Local::new(&mut collocation.machine), parameters),
                };
                if team.is_none() && *ascends && step.status != StepStatus::NotFinite {
                    collocation.ascend(&step.residuals);
                }
                let mean_square = |values: &Vec<f64>| {
                    values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
                };
                let losses = step.residuals.iter().map(mean_square).collect();
                Taken { status: step.status, losses }
            }
            Descent::Resident(resident) => match resident.step(collocation, parameters) {
                Some(losses) => Taken { status: StepStatus::Moved, losses },
                None => Taken { status: StepStatus::NotFinite, losses: Vec::new() },
            },
        }
    }

    /// Brings the parameters and the weights up to date. It comes before anything reads them.
    pub fn settle(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) {
        match self {
            Descent::OnHost { team, .. } => {
                team.iter_mut().for_each(|team| team.settle(collocation))
            }
            Descent::Resident(resident) => resident.settle(collocation, parameters),
        }
    }

    /// The points or their weights have been changed, after settling.
    pub fn forget_values(&mut self) {
        match self {
            Descent::OnHost { optimizer, team, .. } => {
                optimizer.forget_values();
                team.iter_mut().for_each(|team| team.forget_values());
            }
            Descent::Resident(resident) => resident.forget_values(),
        }
    }

    /// After settling.
    pub fn save(&self) -> OptimizerState {
        match self {
            Descent::OnHost { optimizer, .. } => optimizer.save(),
            Descent::Resident(resident) => OptimizerState::Adam(resident.adam.clone()),
        }
    }

    pub fn take_work(&mut self) -> f64 {
        match self {
            Descent::OnHost { optimizer, .. } => optimizer.take_work(),
            Descent::Resident(_) => 0.0,
        }
    }
}
