//! A trained model over one span of time.

use serde::{Deserialize, Serialize};

use super::trace::Weighted;
use crate::geometry::Points;
use crate::plan::{Model, Term};
use crate::symbolic::Expr;

/// The solution over one span of time, or over the whole domain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Window {
    pub model: Model,
    pub parameters: Vec<f64>,
    pub loss: Loss,
}

/// The loss as it stood when training ended, which gives the tangent kernel without the problem.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Loss {
    pub steps: usize,
    pub terms: Vec<FittedTerm>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FittedTerm {
    pub name: String,
    /// The scaled residual, in the model's pool.
    pub residual: Expr,
    pub points: Points,
    /// `m(λ)` at each point.
    pub masks: Vec<f64>,
}

impl FittedTerm {
    pub fn new(term: &Term, Weighted { points, masks, .. }: Weighted) -> Self {
        FittedTerm { name: term.name.clone(), residual: term.residual, points, masks }
    }
}

impl Window {
    /// The end of the last variable's range.
    pub fn end(&self) -> f64 {
        self.model.domain.variables.last().map_or(f64::INFINITY, |variable| variable.high)
    }
}
