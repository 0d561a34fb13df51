//! Rank 0's view of a stage whose points and weights are shared among the ranks.

use super::Ranks;
use super::shard::{Part, Shard, Task};
use crate::device::Backend;
use crate::optimize::{Optimizer, StepResult, StepStatus};
use crate::plan::Plan;
use crate::problem::settings::Precision;
use crate::train::location::Location;
use crate::train::points::Collocation;

pub struct Team {
    shard: Shard,
    latest: Location,
}

impl Team {
    pub fn new(ranks: Ranks, backend: Backend, plan: &Plan, precision: Precision) -> Self {
        let task = Task::new(plan, precision);
        Team { shard: Shard::begin(ranks, backend, &task), latest: Location::Host }
    }

    pub fn step(
        &mut self,
        optimizer: &mut Optimizer,
        ascends: bool,
        collocation: &mut Collocation,
        parameters: &mut [f64],
    ) -> StepResult {
        if self.latest == Location::Host {
            let count = self.shard.ranks.count();
            self.shard.load(|rank| parts(collocation, rank, count));
            self.latest = Location::Both;
        }
        let step = optimizer.step(&mut self.shard, parameters);
        // Work counts as on one rank, so that training stops at the same step.
        self.shard.goals.drain(..).for_each(|goal| collocation.machine.count_run(goal));
        if ascends && step.status != StepStatus::NotFinite {
            self.shard.ascend();
            self.latest = Location::Remote;
        }
        step
    }

    /// Gathers the weights from the ranks, if they have ascended there.
    pub fn sync_to_host(&mut self, collocation: &mut Collocation) {
        if self.latest == Location::Remote {
            collocation.sample.weights = self.shard.collect();
            collocation.write_masks();
            self.latest = Location::Both;
        }
    }

    /// Rank 0 has changed the points or their weights, so the next step must send them out again.
    pub fn forget_values(&mut self) {
        self.latest = Location::Host;
    }
}

/// One rank's part of each group.
fn parts(Collocation { plan, sample, .. }: &Collocation, rank: usize, count: usize) -> Vec<Part> {
    let mut weights = sample.weights.iter();
    let mut parts = Vec::new();
    for (group, points) in plan.groups.iter().zip(&sample.points) {
        let total = points.count();
        let own = total * rank / count..total * (rank + 1) / count;
        let is_borrowed = own.is_empty();
        let own = if is_borrowed { 0..1 } else { own };
        let weights = weights.by_ref().take(group.terms.len());
        parts.push(Part {
            points: points.select(&Vec::from_iter(own.clone())),
            weights: weights.map(|weights| weights.part(own.clone())).collect(),
            total,
            is_borrowed,
        });
    }
    parts
}
