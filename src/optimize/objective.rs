//! What an optimizer minimises: a weighted sum of squares.

use std::sync::Arc;

use faer::{Mat, MatRef};

use super::jacobian::{Jacobian, Qr, times};
use crate::graph::{Evaluation, Goal};

/// A loss `|r|²` of weighted residuals. It keeps the Jacobian `J` from the latest
/// evaluation that asked for one.
pub trait Objective {
    fn evaluate(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation;
    /// `Jᵀr`, for the residuals of the latest evaluation.
    fn project(&mut self) -> Vec<f64>;
}

/// An objective that can hand its Jacobian to dense algebra.
pub trait DenseObjective: Objective + Jacobian {}

impl<O: Objective + Jacobian> DenseObjective for O {}

/// Whatever computes residuals and their derivatives in this process.
pub trait Residuals {
    fn evaluate(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation;
    /// The factor on each squared residual in the loss.
    fn masks(&self) -> Vec<f64>;
}

impl<R: Residuals> Residuals for &mut R {
    fn evaluate(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation {
        R::evaluate(self, goal, parameters)
    }

    fn masks(&self) -> Vec<f64> {
        R::masks(self)
    }
}

/// An objective whose residuals are all in this process.
pub struct Local<R> {
    pub residuals: R,
    jacobian: Option<Arc<Mat<f64>>>,
    /// The square root of each residual's mask, while there is a Jacobian.
    roots: Vec<f64>,
    /// The latest residuals, each times its root.
    weighted: Vec<f64>,
}

impl<R> Local<R> {
    pub fn new(residuals: R) -> Self {
        Local { residuals, jacobian: None, roots: Vec::new(), weighted: Vec::new() }
    }

    fn matrix(&self) -> MatRef<'_, f64> {
        self.jacobian.as_deref().expect("a Jacobian has been evaluated").as_ref()
    }
}

impl<R: Residuals> Objective for Local<R> {
    fn evaluate(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation {
        if goal == Goal::Jacobian {
            // Letting go of the last one lets the device reuse its memory.
            self.jacobian = None;
            self.roots = self.residuals.masks().iter().map(|mask| mask.sqrt()).collect();
        }
        let mut evaluation = self.residuals.evaluate(goal, parameters);
        self.jacobian = self.jacobian.take().or(evaluation.jacobian.take());
        let values = evaluation.values.iter().flatten();
        self.weighted = self.roots.iter().zip(values).map(|(root, value)| value * root).collect();
        evaluation
    }

    fn project(&mut self) -> Vec<f64> {
        times(self.matrix().transpose(), &self.weighted)
    }
}

impl<R> Jacobian for Local<R> {
    fn rows(&self) -> usize {
        self.matrix().rows()
    }

    fn column_squares(&mut self) -> Vec<f64> {
        self.matrix().column_squares()
    }

    fn gram(&mut self, lower: &mut Mat<f64>) {
        self.matrix().gram(lower);
    }

    fn factor(&mut self, shift: f64, qr: &mut Qr, lower: &mut Mat<f64>) {
        self.matrix().factor(shift, qr, lower);
    }
}
