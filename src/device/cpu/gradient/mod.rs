//! The derivatives with respect to a layer's parameters, summed over points or kept apart.

mod inner;
mod outer;

use self::inner::InnerProducts;
use self::outer::OuterProducts;
use super::lanes::{Lanes, Row};
use crate::ansatz::Layer;

/// A layer's gradient, summed over the tiles so far.
pub struct LayerGradient<L: Lanes> {
    weights: WeightSums<L>,
    biases: Vec<Row<L>>,
}

enum WeightSums<L: Lanes> {
    Inner(InnerProducts<L>),
    Outer(OuterProducts<L>),
}

impl<L: Lanes> LayerGradient<L> {
    pub fn new(lanes: L, layer: Layer) -> Self {
        let weights = if OuterProducts::<L>::suits(layer) {
            WeightSums::Outer(OuterProducts::new(lanes, layer))
        } else {
            WeightSums::Inner(InnerProducts::new(layer))
        };
        LayerGradient { weights, biases: vec![lanes.row(0.0); layer.outputs] }
    }

    /// The lanes after the first `points` must have an adjoint of zero.
    pub fn add_tile(&mut self, lanes: L, adjoint: &[Row<L>], jet: &[Row<L>], points: usize) {
        lanes.enter(
            #[inline(always)]
            || {
                for (bias, &row) in self.biases.iter_mut().zip(adjoint) {
                    *bias = *bias + row;
                }
            },
        );
        match &mut self.weights {
            WeightSums::Inner(sums) => sums.add_tile(lanes, adjoint, jet),
            WeightSums::Outer(sums) => sums.add_tile(lanes, adjoint, jet, points),
        }
    }

    /// Adds the sums so far to the layer's own slice of the gradient, and starts again from zero.
    pub fn drain_into(&mut self, lanes: L, gradient: &mut [f64]) {
        let (weights, biases) = gradient.split_at_mut(gradient.len() - self.biases.len());
        match &mut self.weights {
            WeightSums::Inner(sums) => sums.drain_into(weights),
            WeightSums::Outer(sums) => sums.drain_into(lanes, weights),
        }
        lanes.enter(
            #[inline(always)]
            || {
                for (bias, sums) in biases.iter_mut().zip(&mut self.biases) {
                    *bias += sums.total();
                    *sums = lanes.row(0.0);
                }
            },
        );
    }
}

/// Adds each point's gradient to `sums`, which has a row for each parameter of all the networks.
pub fn add_point_gradients<L: Lanes>(
    lanes: L,
    layer: Layer,
    adjoint: &[Row<L>],
    jet: &[Row<L>],
    sums: &mut [Row<L>],
) {
    let Layer { inputs, outputs, .. } = layer;
    lanes.enter(
        #[inline(always)]
        || {
            for output in 0..outputs {
                let sums = &mut sums[layer.offset + output * inputs..][..inputs];
                for channel in 0..adjoint.len() / outputs {
                    let factor = adjoint[channel * outputs + output];
                    for (sum, &input) in sums.iter_mut().zip(&jet[channel * inputs..]) {
                        *sum = factor.mul_add(input, *sum);
                    }
                }
            }
            for (sum, &bias) in sums[layer.biases()].iter_mut().zip(adjoint) {
                *sum = *sum + bias;
            }
        },
    );
}
