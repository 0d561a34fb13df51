//! The whole network with its parameters.

use std::any::Any;

use serde::{Deserialize, Serialize};

use crate::ansatz::Ansatz;
use crate::geometry::Points;
use crate::model::Model;
use crate::symbolic::Expr;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NetworkModel {
    #[serde(rename = "model")]
    pub ansatz: Ansatz,
    pub parameters: Vec<f64>,
    pub loss: Loss,
}

/// The loss as it stood when training ended, which gives the tangent kernel without the problem.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Loss {
    pub steps: usize,
    pub terms: Vec<FittedTerm>,
}

/// One term of the loss, with the collocation points that it was last trained on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FittedTerm {
    pub name: String,
    /// The scaled residual, in the ansatz's pool.
    pub residual: Expr,
    pub points: Points,
    /// The mask `m(λ)` of each point's self-adaptive weight, which multiplies its squared residual.
    pub masks: Vec<f64>,
}

impl NetworkModel {
    /// A model with no record of its loss.
    pub fn new(ansatz: Ansatz, parameters: Vec<f64>) -> Self {
        NetworkModel { ansatz, parameters, loss: Loss::default() }
    }

    /// The model as a whole network, if it is one. Only that has a tangent kernel, and layers that
    /// another network can start from.
    pub fn of(model: &dyn Model) -> Option<&Self> {
        (model as &dyn Any).downcast_ref()
    }
}
