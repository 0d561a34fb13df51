//! The step that L-BFGS and Broyden share: a direction, a strong-Wolfe search along it, an update.

use serde::{Deserialize, Serialize};

use super::objective::Objective;
use super::step::{StepResult, StepStatus, is_finite};
use super::tuning::{
    EXTRAPOLATION, FALLBACK_FRACTION, INTERPOLATION_RANGE, MOST_TRIALS, WOLFE_CURVATURE,
    WOLFE_DECREASE, WORK_OF_A_READ,
};
use super::vectors::{add_scaled, combine, dot};
use crate::graph::{Evaluation, Goal};

/// A completed step of `length · direction`.
pub struct Secant<'a> {
    pub direction: &'a [f64],
    pub length: f64,
    pub old_gradient: &'a [f64],
    pub gradient: &'a [f64],
}

/// An estimate `H` of the inverse Hessian.
pub trait Curvature {
    /// `-H·gradient`
    fn direction(&mut self, gradient: &[f64]) -> Vec<f64>;
    /// Learns from a step, and gives the direction at its end.
    fn update(&mut self, secant: &Secant) -> Vec<f64>;
    /// Goes back to the identity.
    fn reset(&mut self);
    /// How many numbers are read to compute a direction, which is the measure of its work.
    fn reads(&self) -> usize;
}

#[derive(Clone, Serialize, Deserialize)]
pub struct QuasiNewton<C> {
    curvature: C,
    /// The evaluation where the parameters stand, and the direction from there.
    current: Option<(Evaluation, Vec<f64>)>,
    /// Whether the estimate has been updated since it was the identity. If so, a failed search is
    /// worth repeating along the plain gradient.
    has_learnt: bool,
}

impl<C> QuasiNewton<C> {
    pub fn new(curvature: C) -> Self {
        QuasiNewton { curvature, current: None, has_learnt: false }
    }
}

impl<C: Curvature> QuasiNewton<C> {
    pub fn step(&mut self, objective: &mut dyn Objective, parameters: &mut [f64]) -> StepResult {
        let (here, direction) = self.current.take().unwrap_or_else(|| {
            let here = objective.evaluate(Goal::Gradient, parameters);
            let direction = self.curvature.direction(&here.gradient);
            (here, direction)
        });
        if !is_finite(&here) {
            return StepResult { residuals: here.values, status: StepStatus::NotFinite };
        }
        // A sum of squares cannot fall below zero, which bounds the step if the loss is near a parabola.
        let first_length = (-2.0 * here.loss() / dot(&here.gradient, &direction)).min(1.0);
        let Some((length, there)) =
            strong_wolfe(objective, parameters, &here, &direction, first_length)
        else {
            let status = if std::mem::take(&mut self.has_learnt) {
                StepStatus::Moved
            } else {
                StepStatus::Stuck
            };
            self.curvature.reset();
            return StepResult { residuals: here.values, status };
        };
        add_scaled(parameters, length, &direction);
        let secant = Secant {
            direction: &direction,
            length,
            old_gradient: &here.gradient,
            gradient: &there.gradient,
        };
        let next = self.curvature.update(&secant);
        self.current = Some((there, next));
        self.has_learnt = true;
        StepResult { residuals: here.values, status: StepStatus::Moved }
    }

    pub fn work_of_a_step(&self) -> f64 {
        WORK_OF_A_READ * self.curvature.reads() as f64
    }

    pub fn forget_values(&mut self) {
        self.current = None;
    }
}

#[derive(Clone, Copy)]
struct Trial {
    length: f64,
    loss: f64,
    slope: f64,
}

/// A step length that meets the strong Wolfe conditions, or failing that the best that lowers the loss.
pub fn strong_wolfe(
    objective: &mut dyn Objective,
    parameters: &[f64],
    here: &Evaluation,
    direction: &[f64],
    mut length: f64,
) -> Option<(f64, Evaluation)> {
    let start = Trial { length: 0.0, loss: here.loss(), slope: dot(&here.gradient, direction) };
    if start.slope >= 0.0 || !start.slope.is_finite() {
        return None;
    }
    // A minimum lies between `low` and `far`, once there is a `far`.
    let (mut low, mut far, mut best) = (start, None::<Trial>, None);
    for _ in 0..MOST_TRIALS {
        let there =
            objective.evaluate(Goal::Gradient, &combine(1.0, parameters, length, direction));
        let trial = Trial { length, loss: there.loss(), slope: dot(&there.gradient, direction) };
        if is_finite(&there)
            && trial.loss < low.loss
            && trial.loss <= start.loss + WOLFE_DECREASE * length * start.slope
        {
            best = Some((length, there));
            if trial.slope.abs() <= -WOLFE_CURVATURE * start.slope {
                break;
            }
            if trial.slope * (trial.length - low.length) > 0.0 {
                far = Some(low);
            }
            low = trial;
        } else {
            far = Some(trial);
        }
        length = far.map_or(EXTRAPOLATION * length, |far| cubic_minimum(low, far));
    }
    best
}

/// The minimum of the cubic through two trials, kept away from both.
fn cubic_minimum(a: Trial, b: Trial) -> f64 {
    let width = b.length - a.length;
    let bend = a.slope + b.slope - 3.0 * (b.loss - a.loss) / width;
    let root = (bend * bend - a.slope * b.slope).sqrt().copysign(width);
    let fraction = 1.0 - (b.slope + root - bend) / (b.slope - a.slope + 2.0 * root);
    let (least, most) = INTERPOLATION_RANGE;
    a.length
        + width * if fraction.is_finite() { fraction.clamp(least, most) } else { FALLBACK_FRACTION }
}
