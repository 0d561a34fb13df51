//! Limited-memory BFGS (Liu and Nocedal, 1989).

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::line_search::{Curvature, Secant};
use super::vectors::{add_scaled, combine, dot};

/// A step of the parameters, and the change of the gradient over it.
#[derive(Clone, Serialize, Deserialize)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    /// `step · change`
    curvature: f64,
}

/// The latest pairs, oldest first, which stand in for the inverse Hessian.
#[derive(Clone, Serialize, Deserialize)]
pub struct History {
    capacity: usize,
    pairs: VecDeque<Pair>,
}

impl History {
    pub fn new(capacity: usize) -> Self {
        History { capacity, pairs: VecDeque::new() }
    }
}

impl Curvature for History {
    fn direction(&mut self, gradient: &[f64]) -> Vec<f64> {
        let mut direction: Vec<f64> = gradient.iter().map(|slope| -slope).collect();
        let mut amounts = Vec::new();
        for pair in self.pairs.iter().rev() {
            let amount = dot(&pair.step, &direction) / pair.curvature;
            add_scaled(&mut direction, -amount, &pair.change);
            amounts.push(amount);
        }
        if let Some(newest) = self.pairs.back() {
            let scale = newest.curvature / dot(&newest.change, &newest.change);
            direction.iter_mut().for_each(|component| *component *= scale);
        }
        for (pair, amount) in self.pairs.iter().zip(amounts.iter().rev()) {
            let correction = amount - dot(&pair.change, &direction) / pair.curvature;
            add_scaled(&mut direction, correction, &pair.step);
        }
        direction
    }

    fn update(&mut self, secant: &Secant) -> Vec<f64> {
        let step: Vec<f64> =
            secant.direction.iter().map(|component| secant.length * component).collect();
        let change = combine(1.0, secant.gradient, -1.0, secant.old_gradient);
        let curvature = dot(&step, &change);
        if curvature > 0.0 {
            if self.pairs.len() >= self.capacity {
                self.pairs.pop_front();
            }
            self.pairs.push_back(Pair { step, change, curvature });
        }
        self.direction(secant.gradient)
    }

    fn reads(&self) -> usize {
        self.pairs.iter().map(|pair| 4 * pair.step.len()).sum()
    }

    fn reset(&mut self) {
        self.pairs.clear();
    }
}
