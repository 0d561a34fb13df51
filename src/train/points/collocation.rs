//! The collocation points and their weights: drawing them, weighting them and replacing them.

use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

use super::gaussian_process::Regression;
use super::weights::TermWeights;
use crate::device::{Device, Machine};
use crate::geometry::{Points, Random, Sampler};
use crate::graph::Goal;
use crate::plan::{Group, Plan, Role, Weighting, fits_in_memory};
use crate::problem::settings::GaussianProcess;
use crate::train::data_weights::{DataWeights, series_of};
use crate::train::tuning::{
    CANDIDATES_PER_POINT, DENSITY_GROWTH, EVEN_PART, MOST_CANDIDATES, MOST_DENSITY,
    VALIDATION_POINTS, VALIDATION_POINTS_FACTOR,
};

/// The points and weights as plain data, for checkpoints and rollbacks.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sample {
    /// The collocation points of each group.
    pub points: Vec<Points>,
    /// The weights of each term, counted through the groups in order.
    pub weights: Vec<TermWeights>,
    /// How many times the planned number of points a redraw gives.
    density: f64,
}

/// A sample, and the machine that evaluates the loss on it. The methods keep the two in step.
pub struct Collocation<'a> {
    pub plan: &'a Plan,
    pub machine: Machine,
    pub sample: Sample,
    /// Evaluates the residuals at the candidate points of a redraw.
    candidate_machine: Machine,
}

impl<'a> Collocation<'a> {
    pub fn new(plan: &'a Plan, device: Device, random: &mut Random) -> Self {
        let mut sample = Sample { points: Vec::new(), weights: Vec::new(), density: 1.0 };
        for group in &plan.groups {
            let points = plan.draw(&group.place, group.points, plan.sampler, random);
            let weights = group
                .terms
                .iter()
                .map(|term| TermWeights::new(term.weighting, points.count(), random));
            sample.weights.extend(weights);
            sample.points.push(points);
        }
        Collocation::with_sample(plan, device, sample)
    }

    pub fn with_sample(plan: &'a Plan, device: Device, sample: Sample) -> Self {
        let machine =
            Machine::new(device, &plan.ansatz, plan.groups.iter().map(|group| &group.formulas));
        let candidate_machine = machine.on(Device::precise());
        let mut collocation = Collocation { plan, machine, sample, candidate_machine };
        collocation.write_points();
        collocation
    }

    pub fn set_sample(&mut self, sample: Sample) {
        self.sample = sample;
        self.write_points();
    }

    fn write_points(&mut self) {
        for (group, points) in self.sample.points.iter().enumerate() {
            self.machine.set_points(group, points);
        }
        self.write_masks();
    }

    /// Gives the machine each point's factor in the loss. Call it after changing the weights.
    pub fn write_masks(&mut self) {
        for (term, weights) in self.sample.weights.iter().enumerate() {
            let factors = self.machine.mask_mut(term);
            weights.write_factors(factors, 1.0 / factors.len() as f64);
        }
    }

    pub fn ascend(&mut self, residuals: &[Vec<f64>]) {
        self.sample.weights.iter_mut().zip(residuals).for_each(|(weights, residuals)| {
            weights.ascend(residuals, 1.0 / residuals.len() as f64)
        });
        self.write_masks();
    }

    /// Weights the measurements, unless the problem's file does, and the smoothness of the sought fields.
    pub fn set_data_weights(&mut self, data_weights: &DataWeights) {
        let mut shares =
            data_weights.shares(&series_of(self.plan, std::iter::repeat(0.0))).into_iter();
        for (term, weights) in self.plan.terms().zip(&mut self.sample.weights) {
            match term.role {
                Role::Data => {
                    let share = shares.next().unwrap_or(1.0);
                    if term.weighting == Weighting::Fixed(1.0) {
                        weights.balance = data_weights.data * share
                    }
                }
                Role::Smoothness => weights.balance = data_weights.data * data_weights.smoothing,
                Role::Physics => {}
            }
        }
        self.write_masks();
    }

    /// Each term's factor when the loss is shown or validated: 1 for the physics, whatever weights it
    /// has learnt, and the current weight for measurements and smoothness.
    pub fn importances(&self) -> impl Iterator<Item = f64> {
        self.plan
            .terms()
            .zip(&self.sample.weights)
            .map(|(term, weights)| if term.role == Role::Physics { 1.0 } else { weights.balance })
    }

    /// Weights each term by the sum of all the mean traces over its own (Wang, Yu and Perdikaris, 2022).
    pub fn balance(&mut self, traces: &[f64]) {
        let total: f64 = traces.iter().sum();
        for ((term, weights), trace) in self.plan.terms().zip(&mut self.sample.weights).zip(traces)
        {
            if term.weighting == Weighting::Balanced && (total / trace).is_finite() {
                weights.balance = total / trace;
            }
        }
        self.write_masks();
    }

    /// For each group, points that the optimizer never sees.
    pub fn validation_points(&self, random: &mut Random) -> Vec<Points> {
        let (fewest, most) = VALIDATION_POINTS;
        let of_group = |group: &Group| {
            self.plan.draw(
                &group.place,
                (VALIDATION_POINTS_FACTOR * group.points).clamp(fewest, most),
                Sampler::Sobol,
                random,
            )
        };
        self.plan.groups.iter().map(of_group).collect()
    }

    /// A machine for the same terms at other points, without the learnt weights.
    pub fn precise_at(&self, points: &[Points]) -> Machine {
        let mut machine = self.machine.on(Device::precise());
        points.iter().enumerate().for_each(|(group, points)| machine.set_points(group, points));
        for (term, importance) in self.importances().enumerate() {
            machine.mask_mut(term).iter_mut().for_each(|mask| *mask *= importance);
        }
        machine
    }

    /// Replaces every point evenly, and carries the weights over by regression or as their mean.
    pub fn resample(&mut self, process: Option<GaussianProcess>, random: &mut Random) {
        let (plan, domain) = (self.plan, &self.plan.ansatz.domain);
        let mut weights = self.sample.weights.iter_mut();
        for (group, old) in plan.groups.iter().zip(&mut self.sample.points) {
            let moves = group.is_redrawn(domain);
            let new = plan.draw(&group.place, group.points, plan.sampler, random);
            let adaptive = |term: &&mut TermWeights| moves && !term.weights.is_empty();
            for term in weights.by_ref().take(group.terms.len()).filter(adaptive) {
                match process {
                    Some(process) => term.replace(
                        Regression::new(process, domain, old, &term.weights).at(domain, &new),
                    ),
                    None => term.level(new.count()),
                }
            }
            if moves {
                *old = new;
            }
        }
        self.write_points();
    }

    pub fn take_work(&mut self) -> f64 {
        self.machine.take_work() + self.candidate_machine.take_work()
    }

    /// Makes later redraws give more points, up to a limit and while every stage's matrices fit in memory.
    pub fn raise_density(&mut self) {
        let Plan { groups, stages, ansatz, .. } = self.plan;
        let density = (DENSITY_GROWTH * self.sample.density).min(MOST_DENSITY);
        let of_group = |group: &Group| {
            let growth = if group.is_redrawn(&ansatz.domain) { density } else { 1.0 };
            (growth * group.residual_count() as f64) as usize
        };
        let residuals = groups.iter().map(of_group).sum();
        if stages
            .iter()
            .all(|stage| fits_in_memory(stage.method, ansatz.parameter_count(), residuals))
        {
            self.sample.density = density;
        }
    }

    /// Replaces the points: half are spread evenly, and half go where the residual is large.
    ///
    /// The old points are candidates too, favoured by their learnt weights. After that each term
    /// keeps only the mean of its weights.
    pub fn redraw(&mut self, parameters: &[f64], random: &mut Random) {
        let density = self.sample.density;
        let count = |group: &Group| (density * group.points as f64) as usize;
        let mut candidates = self.sample.points.clone();
        for (index, group) in self.plan.groups.iter().enumerate() {
            candidates[index].append(&self.plan.draw(
                &group.place,
                (CANDIDATES_PER_POINT * count(group)).min(MOST_CANDIDATES),
                Sampler::Sobol,
                random,
            ));
            self.candidate_machine.set_points(index, &candidates[index]);
        }
        let mut residuals = self.candidate_machine.run(Goal::Values, parameters).values.into_iter();
        let mut weights = &mut self.sample.weights[..];
        for (index, group) in self.plan.groups.iter().enumerate() {
            let weights = weights.split_off_mut(..group.terms.len()).unwrap_or_default();
            let mut scores = vec![0.0; candidates[index].count()];
            for (weights, residuals) in weights.iter().zip(&mut residuals) {
                let mean = weights.mean_mask();
                for (point, (score, residual)) in scores.iter_mut().zip(residuals).enumerate() {
                    let is_old = point < self.sample.points[index].count();
                    *score +=
                        residual * residual * if is_old { weights.mask_at(point) } else { mean };
                }
            }
            if !group.is_redrawn(&self.plan.ansatz.domain) {
                continue;
            }
            let mut points = self.plan.draw(
                &group.place,
                count(group).div_ceil(EVEN_PART),
                self.plan.sampler,
                random,
            );
            points.append(&candidates[index].select(&choose(
                &scores,
                count(group).saturating_sub(points.count()),
                random,
            )));
            weights.iter_mut().for_each(|weights| weights.level(points.count()));
            self.sample.points[index] = points;
        }
        self.write_points();
    }
}

/// Draws indices without replacement, each with a chance in proportion to its score.
fn choose(scores: &[f64], count: usize, random: &mut Random) -> Vec<usize> {
    // Each index arrives after an exponential time with its score as the rate, and the first ones win.
    let arrival = |(index, &score): (usize, &f64)| {
        let rate = if score.is_finite() { score } else { 0.0 };
        (random.sample::<f64, _>(Exp1) / rate, index)
    };
    let mut arrivals: Vec<(f64, usize)> = scores.iter().enumerate().map(arrival).collect();
    arrivals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    arrivals.iter().take(count).map(|&(_, index)| index).collect()
}
