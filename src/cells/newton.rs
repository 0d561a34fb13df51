//! Solving one tree's equations: Gauss-Newton steps, damped or in pseudo-time.
//!
//! A step is judged by the next step that the same factors would take from its end, and not by the loss
//! (Deuflhard's natural monotonicity test). That does not depend on how the rows are weighted, and a
//! factorisation serves for as long as those steps shrink quickly.

use super::estimate::freedom;
use super::firmness::Firmness;
use super::laws::Easing;
use super::linearised::Linearised;
use super::mesh::Mesh;
use super::sizes::relative_changes;
use super::tuning::{
    DAMPING_OF_WHAT_IS_FREE, FIRST_INERTIA, INERTIA_FACTORS, LEAST_CONTRACTION,
    MOST_FACTORISATIONS, MOST_LINEAR_STEPS, MOST_PSEUDO_TIME_STEPS, PSEUDO_TIME_CHANGE,
    QUICK_CONTRACTION, ROUNDING_OF_A_STEP, SHORTEST_STEP,
};
use super::values::{Values, Weights};
use crate::assess::size_of_error;
use crate::device::Machine;
use crate::optimize::add_scaled;

pub struct Newton<'a> {
    pub mesh: &'a Mesh,
    pub machines: &'a mut [Machine],
    pub sizes: &'a [f64],
    pub firmness: Firmness,
    /// As in [`Easing`].
    pub stiffening: f64,
    /// What has been done so far, and what may be.
    pub work: f64,
    pub most_work: f64,
}

fn moved(weights: &Weights, length: f64, step: &Weights) -> Weights {
    let mut moved = weights.clone();
    moved.iter_mut().zip(step).for_each(|(weights, step)| add_scaled(weights, length, step));
    moved
}

impl Newton<'_> {
    pub fn values(&mut self, weights: &Weights, inertia: f64) -> Values {
        self.work += self.mesh.work_of_a_pass();
        Values::new(
            self.mesh,
            self.machines,
            &[weights],
            Easing { stiffening: self.stiffening, inertia },
        )
    }

    /// The factors at some weights, and the step from there.
    fn linearise(&mut self, weights: &Weights, inertia: f64) -> (Linearised, Weights) {
        let linearised =
            Linearised::new(self.mesh, self.values(weights, inertia), self.sizes, self.firmness);
        self.work += self.mesh.work_of_factoring();
        let step = linearised.step(self.mesh, &linearised.values.residuals(self.mesh));
        (linearised, step)
    }

    fn step_from(&mut self, linearised: &Linearised, weights: &Weights) -> Weights {
        linearised.step(self.mesh, &self.values(weights, 0.0).residuals(self.mesh))
    }

    /// NaN counts as infinite.
    fn size(&self, step: &Weights) -> f64 {
        size_of_error(
            relative_changes(self.mesh, step, self.sizes).into_iter().fold(0.0, f64::hypot),
        )
    }

    fn can_factor(&self) -> bool {
        self.work + self.mesh.work_of_factoring() < self.most_work
    }

    /// Raises the damping if the solution is not unique, and tells whether it did. Rounding moves what
    /// is free at every step, so that the steps would never shrink.
    fn holds_what_is_free(&mut self, linearised: &Linearised) -> bool {
        let damping = DAMPING_OF_WHAT_IS_FREE * self.firmness.stress;
        let raises = self.firmness.damping < damping
            && freedom(self.mesh, linearised, self.sizes).iter().any(|&freedom| freedom > 0.0);
        if raises {
            self.firmness.damping = damping;
        }
        raises
    }

    /// One step solves a linear problem. More undo the damping and the rounding, while they still shrink.
    pub fn solve_linear(&mut self, weights: &mut Weights, goal: f64) -> Option<Linearised> {
        let (linearised, mut step) = self.linearise(weights, 0.0);
        let mut size = Some(self.size(&step)).filter(|size| size.is_finite())?;
        for _ in 0..MOST_LINEAR_STEPS {
            *weights = moved(weights, 1.0, &step);
            step = self.step_from(&linearised, weights);
            let earlier = std::mem::replace(&mut size, self.size(&step));
            if size < goal || size > earlier {
                break;
            }
        }
        if size < goal {
            *weights = moved(weights, 1.0, &step);
        }
        Some(linearised)
    }

    /// Goes on until a step is smaller than `goal`. A fit's optimum depends on the slopes, so if
    /// `is_fit` the last step must be from fresh ones. `None` if it does not converge.
    pub fn solve_damped(
        &mut self,
        weights: &mut Weights,
        goal: f64,
        is_fit: bool,
    ) -> Option<Linearised> {
        let mut length = 1.0f64;
        for round in 0..MOST_FACTORISATIONS {
            (round == 0 || self.can_factor()).then_some(())?;
            let (linearised, mut step) = self.linearise(weights, 0.0);
            let mut size = Some(self.size(&step)).filter(|size| size.is_finite())?;
            for reuse in 0.. {
                if size < goal && (reuse == 0 || !is_fit) {
                    *weights = moved(weights, 1.0, &step);
                    return Some(linearised);
                }
                let trial = loop {
                    let there = moved(weights, length, &step);
                    let next = self.step_from(&linearised, &there);
                    let next_size = self.size(&next);
                    if next_size < (1.0 - LEAST_CONTRACTION * length) * size {
                        break Some((there, next, next_size));
                    } else if reuse > 0 {
                        break None;
                    } else if size < ROUNDING_OF_A_STEP {
                        return Some(linearised);
                    } else if self.holds_what_is_free(&linearised) {
                        break None;
                    }
                    length *= 0.5;
                    (length >= SHORTEST_STEP).then_some(())?;
                };
                let Some((there, next, next_size)) = trial else { break };
                let is_quick = length == 1.0 && next_size < QUICK_CONTRACTION * size;
                (*weights, step, size, length) = (there, next, next_size, (2.0 * length).min(1.0));
                if !is_quick || is_fit && size < goal {
                    break;
                }
            }
        }
        None
    }

    /// Follows the evolution whose steady state the equations describe, in ever longer implicit steps.
    /// False if it does not settle.
    pub fn settle(&mut self, weights: &mut Weights) -> bool {
        let mut inertia = FIRST_INERTIA;
        for _ in 0..MOST_PSEUDO_TIME_STEPS {
            if inertia < 1.0 || !self.can_factor() {
                break;
            }
            let (_, step) = self.linearise(weights, inertia);
            let size = self.size(&step);
            if size < 2.0 * PSEUDO_TIME_CHANGE {
                *weights = moved(weights, 1.0, &step);
            }
            inertia *= (size / PSEUDO_TIME_CHANGE).clamp(INERTIA_FACTORS.0, INERTIA_FACTORS.1);
        }
        inertia < 1.0
    }
}
