//! One step of a stage: the descent of the parameters and, in a min-max stage, the weights' ascent.

use super::cluster::Team;
use super::points::Collocation;
use super::resident::ResidentDescent;
use crate::optimize::{Local, Optimizer, OptimizerState, StepStatus};

/// A stage's optimizer, wherever it runs.
pub enum Descent {
    /// The optimizer runs in this process. With a `team`, the points are shared among MPI ranks.
    OnHost { optimizer: Box<Optimizer>, ascends: bool, team: Option<Box<Team>> },
    /// Adam runs on a GPU.
    Resident(Box<ResidentDescent>),
}

/// What one step reports to the training loop.
pub struct DescentStep {
    pub status: StepStatus,
    /// Each term's mean square, without the weights, if the step was finite.
    pub losses: Vec<f64>,
}

impl Descent {
    pub fn new(saved: OptimizerState, collocation: &Collocation, team: Option<Team>) -> Self {
        if team.is_none()
            && let OptimizerState::Adam(adam) = &saved
            && let Some(resident) = ResidentDescent::new(adam, collocation)
        {
            return Descent::Resident(Box::new(resident));
        }
        let ascends = matches!(saved, OptimizerState::Adam(_));
        let optimizer =
            Box::new(Optimizer::restore(saved, collocation.plan.ansatz.parameter_count()));
        Descent::OnHost { optimizer, ascends, team: team.map(Box::new) }
    }

    /// A step that is not finite changes nothing.
    pub fn step(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) -> DescentStep {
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
                DescentStep { status: step.status, losses }
            }
            Descent::Resident(resident) => match resident.step(collocation, parameters) {
                Some(losses) => DescentStep { status: StepStatus::Moved, losses },
                None => DescentStep { status: StepStatus::NotFinite, losses: Vec::new() },
            },
        }
    }

    /// Fetches the latest parameters and weights from the GPU or the other ranks. Call it before
    /// reading or changing either.
    pub fn sync_to_host(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) {
        match self {
            Descent::OnHost { team, .. } => {
                team.iter_mut().for_each(|team| team.sync_to_host(collocation))
            }
            Descent::Resident(resident) => resident.sync_to_host(collocation, parameters),
        }
    }

    /// Drops whatever was derived from the points and their weights. Call it after changing those.
    pub fn forget_values(&mut self) {
        match self {
            Descent::OnHost { optimizer, team, .. } => {
                optimizer.forget_values();
                team.iter_mut().for_each(|team| team.forget_values());
            }
            Descent::Resident(resident) => resident.forget_values(),
        }
    }

    /// The optimizer's state for a checkpoint. Call `sync_to_host` first.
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
