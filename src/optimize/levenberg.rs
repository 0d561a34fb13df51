//! Levenberg-Marquardt with geodesic acceleration (Transtrum and Sethna, 2012).
//!
//! For weighted residuals `r(θ)` with the Jacobian `J`, the loss is `|r|²`. One step is:
//!
//! ```text
//! δ = -(JᵀJ + μ·I)⁻¹ · Jᵀr(θ)                    the plain step, with the shift μ
//! δ ← δ - (JᵀJ + μ·I)⁻¹ · (Jᵀr(θ + δ) + μ·δ)     a correction, repeated while it lowers the loss
//! ρ = (|r(θ)|² - |r(θ + δ)|²) / (μ·|δ|² - δᵀJᵀr)  the gain, over what the plain step promised
//! μ ← μ · clamp(1 - (2ρ - 1)³, 1/3, 2)           Nielsen's rule, once a step is accepted
//! ```
//!
//! The loss is a narrow, curved valley, and the plain step soon runs into its wall. Each correction
//! bends the step back towards the residuals that the linear model promised. The first is geodesic
//! acceleration. More of them cost little, since all use the same factorisation.

use super::linear_solver::LinearSolver;
use super::objective::Objective;
use super::step::{StepResult, StepStatus};
use super::tuning::{
    AMPLE_GAIN, DAMPING_AFTER_REFUSAL, DAMPING_FACTORS, FIRST_DAMPING, MOST_CORRECTIONS,
    MOST_REFUSALS,
};
use super::vectors::{add_scaled, combine, dot};
use crate::graph::{Evaluation, Goal};

pub struct Levenberg<S> {
    pub solver: S,
    /// The shift `μ`, relative to the size of `JᵀJ`.
    pub damping: f64,
}

/// Where a step starts.
struct StepStart<'a> {
    parameters: &'a [f64],
    loss: f64,
    /// `Jᵀr`
    gradient: Vec<f64>,
}

impl<S> Levenberg<S> {
    pub fn new(solver: S, damping: f64) -> Self {
        Levenberg { solver, damping }
    }

    pub fn step<O>(&mut self, objective: &mut O, parameters: &mut [f64]) -> StepResult
    where
        O: Objective + ?Sized,
        S: LinearSolver<O>,
    {
        let evaluation = objective.evaluate(Goal::Jacobian, parameters);
        if !self.solver.begin(objective) || !evaluation.loss().is_finite() {
            return StepResult { residuals: evaluation.values, status: StepStatus::NotFinite };
        }
        let here = StepStart { parameters, loss: evaluation.loss(), gradient: objective.project() };
        self.damping = self.damping.max(self.solver.smallest_damping());
        for _ in 0..MOST_REFUSALS {
            if let Some(shift) = self.solver.factorize(objective, self.damping) {
                let (step, there, gain) = self.propose(objective, &here, shift);
                if there.loss() < here.loss {
                    add_scaled(parameters, 1.0, &step);
                    let (least, most) = DAMPING_FACTORS;
                    self.damping *= (1.0 - (2.0 * gain - 1.0).powi(3)).clamp(least, most);
                    return StepResult { residuals: there.values, status: StepStatus::Moved };
                }
            }
            self.damping *= DAMPING_AFTER_REFUSAL;
        }
        self.damping = self.damping.min(FIRST_DAMPING);
        StepResult { residuals: evaluation.values, status: StepStatus::Stuck }
    }

    /// The corrected step, the evaluation at its end, and its gain `ρ`.
    fn propose<O>(
        &mut self,
        objective: &mut O,
        here: &StepStart,
        shift: f64,
    ) -> (Vec<f64>, Evaluation, f64)
    where
        O: Objective + ?Sized,
        S: LinearSolver<O>,
    {
        let gradient = &here.gradient;
        let try_step = |objective: &mut O, step: &[f64]| {
            objective.evaluate(Goal::Values, &combine(1.0, here.parameters, 1.0, step))
        };
        let mut step = self.solver.solve(objective, gradient.iter().map(|slope| -slope).collect());
        let promised = shift * dot(&step, &step) - dot(gradient, &step);
        let gain = |there: &Evaluation| (here.loss - there.loss()) / promised;
        let mut there = try_step(objective, &step);
        for _ in 0..MOST_CORRECTIONS {
            if gain(&there) > AMPLE_GAIN {
                break;
            }
            let slope = combine(1.0, &objective.project(), shift, &step);
            let bent = combine(1.0, &step, -1.0, &self.solver.solve(objective, slope));
            match try_step(objective, &bent) {
                corrected if corrected.loss() < there.loss() => (step, there) = (bent, corrected),
                _ => break,
            }
        }
        let gain = gain(&there);
        (step, there, gain)
    }
}
