//! Levenberg-Marquardt with geodesic acceleration (Transtrum and Sethna, 2012).
//!
//! The loss is a narrow, curved valley, and the plain step soon runs into its wall. Each correction
//! bends the step back, towards the residuals that the linear model promised. The first is geodesic
//! acceleration; more of them cost little beside factoring `JᵀJ`.

use super::damped::DampedSystem;
use super::{Objective, Optimizer, Outcome, Saved, Step, add_scaled, combine, dot};
use crate::graph::{Evaluation, Goal};

pub const FIRST_DAMPING: f64 = 1e-2;
const MOST_REFUSALS: usize = 12;
const MOST_CORRECTIONS: usize = 16;
/// A step that gains this much of what was promised needs no more correcting.
const AMPLE_GAIN: f64 = 0.9;

pub struct Levenberg {
    system: DampedSystem,
    /// Relative to the mean of the diagonal of `JᵀJ`.
    damping: f64,
}

/// Where a step starts.
struct Here<'a> {
    parameters: &'a [f64],
    loss: f64,
    /// `Jᵀr`
    gradient: Vec<f64>,
}

impl Levenberg {
    pub fn new(size: usize, damping: f64) -> Self {
        Levenberg { system: DampedSystem::new(size), damping }
    }

    /// The corrected step, what it leads to, and the fraction of the promised decrease that it gains.
    fn propose(
        &mut self,
        objective: &mut dyn Objective,
        here: &Here,
        shift: f64,
    ) -> (Vec<f64>, Evaluation, f64) {
        let gradient = &here.gradient;
        let try_step = |objective: &mut dyn Objective, step: &[f64]| {
            objective.evaluate(Goal::Values, &combine(1.0, here.parameters, 1.0, step))
        };
        let mut step = self.system.solve(gradient.iter().map(|slope| -slope).collect());
        let promised = shift * dot(&step, &step) - dot(gradient, &step);
        let gain = |there: &Evaluation| (here.loss - there.loss()) / promised;
        let mut there = try_step(objective, &step);
        for _ in 0..MOST_CORRECTIONS {
            if gain(&there) > AMPLE_GAIN {
                break;
            }
            let correction = self.system.solve(combine(1.0, &objective.project(), shift, &step));
            let bent = combine(1.0, &step, -1.0, &correction);
            match try_step(objective, &bent) {
                corrected if corrected.loss() < there.loss() => (step, there) = (bent, corrected),
                _ => break,
            }
        }
        let gain = gain(&there);
        (step, there, gain)
    }
}

impl Optimizer for Levenberg {
    fn save(&self) -> Saved {
        Saved::Levenberg { damping: self.damping }
    }

    fn step(&mut self, objective: &mut dyn Objective, parameters: &mut [f64]) -> Step {
        let evaluation = objective.evaluate(Goal::Jacobian, parameters);

        if !self.system.begin(objective) || !evaluation.loss().is_finite() {
            return Step { residuals: evaluation.values, outcome: Outcome::NotFinite };
        }
        let here = Here { parameters, loss: evaluation.loss(), gradient: objective.project() };
        self.damping = self.damping.max(self.system.smallest_damping());
        for _ in 0..MOST_REFUSALS {
            if let Some(shift) = self.system.factorize(objective, self.damping) {
                let (step, there, gain) = self.propose(objective, &here, shift);

                if there.loss() < here.loss {
                    add_scaled(parameters, 1.0, &step);
                    // Nielsen's rule.
                    self.damping *= (1.0 - (2.0 * gain - 1.0).powi(3)).clamp(1.0 / 3.0, 2.0);

                    return Step { residuals: there.values, outcome: Outcome::Moved };
                }
            }
            self.damping *= 4.0;
        }
        self.damping = self.damping.min(FIRST_DAMPING);
        Step { residuals: evaluation.values, outcome: Outcome::Stuck }
    }

    fn take_work(&mut self) -> f64 {
        self.system.take_work()
    }
}
