//! The points that training fits, their weights, and the fresh points that judge it.

use rand::RngExt;
use rand_distr::Exp1;

use super::weights::TermWeights;
use crate::device::{Device, Machine};
use crate::geometry::{Points, Random, Sampler};
use crate::graph::Goal;
use crate::plan::{Group, Plan};

/// Candidates looked at for each point that a redraw keeps.
const CANDIDATES: usize = 4;
const MOST_CANDIDATES: usize = 200_000;
const MOST_DENSITY: f64 = 3.0;

pub struct Collocation<'a> {
    plan: &'a Plan,

    pub machine: Machine,
    pub points: Vec<Points>,
    weights: Vec<TermWeights>,
    /// Evaluates the candidates of a redraw.
    scout: Machine,
    /// How many times the planned number of points a redraw gives.
    density: f64,
}

impl<'a> Collocation<'a> {
    pub fn new(plan: &'a Plan, device: Device, random: &mut Random) -> Self {
        let machine =
            Machine::new(device, &plan.model, plan.groups.iter().map(|group| &group.formulas));
        let scout = machine.on(Device::precise());
        let mut collocation = Collocation {
            plan,
            machine,
            points: Vec::new(),
            weights: Vec::new(),
            scout,
            density: 1.0,
        };
        for (index, group) in plan.groups.iter().enumerate() {
            let points = plan.draw(&group.place, group.points, plan.sampler, random);
            collocation.weights.extend(
                group
                    .terms
                    .iter()
                    .map(|term| TermWeights::new(term.weighting, points.count(), random)),
            );
            collocation.machine.set_points(index, &points);
            collocation.points.push(points);
        }
        collocation.write_masks();
        collocation
    }

    fn write_masks(&mut self) {
        for (term, weights) in self.weights.iter().enumerate() {
            weights.write_factors(self.machine.mask_mut(term));
        }
    }

    pub fn ascend(&mut self, residuals: &[Vec<f64>]) {
        self.weights
            .iter_mut()
            .zip(residuals)
            .for_each(|(weights, residuals)| weights.ascend(residuals));
        self.write_masks();
    }

    /// A machine for the same terms at points that training never sees, `factor` times as many.
    pub fn fresh(&self, factor: usize, random: &mut Random) -> Machine {
        let mut machine = self.machine.on(Device::precise());
        for (index, group) in self.plan.groups.iter().enumerate() {
            let count = (factor * group.points).clamp(1024, 10_000 * factor);
            machine.set_points(index, &self.plan.draw(&group.place, count, Sampler::Sobol, random));
        }
        machine
    }

    pub fn take_work(&mut self) -> f64 {
        self.machine.take_work() + self.scout.take_work()
    }

    /// Makes later redraws give more points, up to a limit.
    pub fn thicken(&mut self) {
        self.density = (1.25 * self.density).min(MOST_DENSITY);
    }

    /// Replaces the points: half are spread evenly, and half go where the residual is large.
    ///
    /// The old points are candidates too, favoured by their learnt weights. After that each term
    /// keeps only the mean of its weights.
    pub fn redraw(&mut self, parameters: &[f64], random: &mut Random) {
        let density = self.density;
        let count = |group: &Group| (density * group.points as f64) as usize;
        let mut candidates = self.points.clone();
        for (index, group) in self.plan.groups.iter().enumerate() {
            candidates[index].append(&self.plan.draw(
                &group.place,
                (CANDIDATES * count(group)).min(MOST_CANDIDATES),
                Sampler::Sobol,
                random,
            ));
            self.scout.set_points(index, &candidates[index]);
        }
        let mut residuals = self.scout.run(Goal::Values, parameters).values.into_iter();
        let mut weights = &mut self.weights[..];
        for (index, group) in self.plan.groups.iter().enumerate() {
            let weights = weights.split_off_mut(..group.terms.len()).unwrap_or_default();
            let mut scores = vec![0.0; candidates[index].count()];
            for (weights, residuals) in weights.iter().zip(&mut residuals) {
                let mean = weights.mean_mask();
                for (point, (score, residual)) in scores.iter_mut().zip(residuals).enumerate() {
                    let is_old = point < self.points[index].count();
                    *score +=
                        residual * residual * if is_old { weights.mask_at(point) } else { mean };
                }
            }
            if group.place.dimension(&self.plan.model.domain) == 0 {
                continue;
            }
            let mut points =
                self.plan.draw(&group.place, count(group).div_ceil(2), self.plan.sampler, random);
            points.append(&candidates[index].select(&choose(
                &scores,
                count(group).saturating_sub(points.count()),
                random,
            )));
            weights.iter_mut().for_each(|weights| weights.level(points.count()));
            self.machine.set_points(index, &points);
            self.points[index] = points;
        }
        self.write_masks();
    }
}

/// Draws indices without replacement, each with a chance in proportion to its score.
fn choose(scores: &[f64], count: usize, random: &mut Random) -> Vec<usize> {
    let arrival = |(index, &score): (usize, &f64)| {
        let rate = if score.is_finite() { score } else { 0.0 };
        (random.sample::<f64, _>(Exp1) / rate, index)
    };
    let mut arrivals: Vec<(f64, usize)> = scores.iter().enumerate().map(arrival).collect();
    arrivals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    arrivals.iter().take(count).map(|&(_, index)| index).collect()
}
