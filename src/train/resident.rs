//! Min-max steps on a device that keeps the parameters and the weights in its own memory.

use super::location::Location;
use super::points::{Collocation, TermWeights};
use crate::device::{AdamState, ResidentAdam};
use crate::graph::Goal;
use crate::optimize::Adam;

pub struct ResidentDescent {
    pub adam: Adam,
    device: ResidentAdam,
    latest: Location,
}

/// The weights of the terms that are self-adaptive, in the order that the device holds them.
fn adaptive_weights<'a>(
    collocation: &'a mut Collocation,
) -> impl Iterator<Item = &'a mut TermWeights> {
    collocation.sample.weights.iter_mut().filter(|term| term.ascent_rule().is_some())
}

impl ResidentDescent {
    /// `None` if the device works in the host's memory.
    pub fn new(adam: &Adam, collocation: &Collocation) -> Option<Self> {
        let terms: Vec<_> =
            collocation.sample.weights.iter().map(TermWeights::ascent_rule).collect();
        let device = collocation.machine.resident_adam(adam.moments.betas, &terms)?;
        Some(ResidentDescent { adam: adam.clone(), device, latest: Location::Host })
    }

    /// Gives each term's mean square. A step that is not finite gives nothing and changes nothing.
    pub fn step(&mut self, collocation: &mut Collocation, parameters: &[f64]) -> Option<Vec<f64>> {
        if self.latest == Location::Host {
            let weights =
                adaptive_weights(collocation).map(|term| term.moments.pack_with(&term.weights));
            let state = AdamState {
                parameters: self.adam.moments.pack_with(parameters),
                weights: weights.collect(),
            };
            collocation.machine.upload(&mut self.device, &state);
            self.latest = Location::Both;
        }
        collocation.machine.count_run(Goal::Gradient);
        let ascents: Vec<_> =
            collocation.sample.weights.iter().filter_map(TermWeights::step_size).collect();
        let losses = self.device.step(self.adam.step_size(), &ascents)?;
        self.latest = Location::Remote;
        self.adam.moments.count_step();
        adaptive_weights(collocation).for_each(TermWeights::count_step);
        Some(losses)
    }

    /// Fetches the parameters, the weights and their moments, if the device has moved them.
    pub fn sync_to_host(&mut self, collocation: &mut Collocation, parameters: &mut [f64]) {
        if self.latest == Location::Remote {
            let state = self.device.fetch();
            parameters.copy_from_slice(&self.adam.moments.unpack(state.parameters));
            for (term, trainee) in adaptive_weights(collocation).zip(state.weights) {
                term.weights = term.moments.unpack(trainee);
            }
            collocation.write_masks();
            self.latest = Location::Both;
        }
    }

    /// The host has changed the points or their weights, so the next step must upload them again.
    pub fn forget_values(&mut self) {
        self.latest = Location::Host;
    }
}
