//! Min-max steps on a device that keeps the parameters and the weights in its own memory.

use super::location::Location;
use super::points::Collocation;
use super::points::TermWeights;
use crate::device::{AdamState, ResidentAdam};
use crate::graph::Goal;
use crate::optimize::Adam;

pub struct Resident {
    pub adam: Adam,
    device: ResidentAdam,
    current: Location,
}

fn climbers<'a>(collocation: &'a mut Collocation) -> impl Iterator<Item = &'a mut TermWeights> {
    collocation.sample.weights.iter_mut().filter(|term| term.climb().is_some())
}

impl Resident {
    /// `None` if the device works in the host's memory.
    pub fn new(adam: &Adam, collocation: &Collocation) -> Option<Self> {
        let terms: Vec<_> = collocation.sample.weights.iter().map(TermWeights::climb).collect();
        let device = collocation.machine.resident_adam(adam.moments.betas, &terms)?;
        Some(Resident { adam: adam.clone(), device, current: Location::Here })
    }

    /// Gives each term's mean square. A step that is not finite gives nothing and changes nothing.
    pub fn step(&mut self, collocation: &mut Collocation, parameters: &[f64]) -> Option<Vec<f64>> {
        if self.current == Location::Here {
            let weights = climbers(collocation).map(|term| term.moments.with(&term.weights));
            let state = AdamState {
                parameters: self.adam.moments.with(parameters),
                weights: weights.collect(),
            };
            collocation.machine.upload(&mut self.device, &state);
            self.current = Location::Both;
        }
        collocation.machine.count_run(Goal::Gradient);
        let ascents: Vec<_> =
            collocation.sample.weights.iter().filter_map(TermWeights::step_size).collect();
        let losses = self.device.step(self.adam.step_size(), &ascents)?;
        self.current = Location::Away;
        self.adam.moments.count_step();
        climbers(collocation).for_each(TermWeights::count_step);
        Some(losses)
    }

    pub fn settle(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) {
        if self.current == Location::Away {
            let state = self.device.fetch();
            parameters.copy_from_slice(&self.adam.moments.take_from(state.parameters));
            for (term, trainee) in climbers(collocation).zip(state.weights) {
                term.weights = term.moments.take_from(trainee);
            }
            collocation.write_masks();
            self.current = Location::Both;
        }
    }

    /// The host has changed the state since it settled.
    pub fn forget_values(&mut self) {
        self.current = Location::Here;
    }
}
