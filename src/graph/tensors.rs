//! The data that enter and leave a graph, the same for every device.

use std::any::Any;
use std::sync::Arc;

use faer::Mat;
use luminal::prelude::Data;
use serde::{Deserialize, Serialize};

/// A matrix in the host's memory, row after row.
#[derive(Clone, Debug, Default)]
pub struct HostTensor(pub Arc<Vec<f64>>);

impl From<Vec<f64>> for HostTensor {
    fn from(values: Vec<f64>) -> Self {
        HostTensor(Arc::new(values))
    }
}

/// The result of one run. A *term* is one value of one group, counted through the groups in order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Evaluation {
    /// Each term's value at each of its points.
    pub values: Vec<Vec<f64>>,
    /// Each term's sum of `mask · value²`.
    pub losses: Vec<f64>,
    /// The gradient of the total loss, if the goal asked for it.
    pub gradient: Vec<f64>,
    /// The Jacobian of `√mask · value`, if the goal asked for it: a row for each point of each term
    /// in turn, and a column for each parameter. Dropping it lets the device reuse the memory.
    #[serde(skip)]
    pub jacobian: Option<Arc<Mat<f64>>>,
}

impl Evaluation {
    pub fn loss(&self) -> f64 {
        self.losses.iter().sum()
    }
}

macro_rules! luminal_data {
    ($($kind:ty),*) => {$(
        impl Data for $kind {
            fn as_any(&self) -> &dyn Any {
                self
            }

            fn as_any_mut(&mut self) -> &mut dyn Any {
                self
            }
        }
    )*};
}

luminal_data!(HostTensor, Evaluation);
