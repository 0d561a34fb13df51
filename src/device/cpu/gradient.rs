//! The derivatives with respect to a layer's parameters, summed over points or kept apart.

use bytemuck::cast_slice;

use super::lanes::{Lanes, ROW_VECTORS, Row};
use crate::plan::Layer;

const BLOCK_OUTPUTS: usize = 4;
const LARGEST_BLOCK: usize = 16;

/// A layer's running gradient, in the order that the kernel produces it.
///
/// The sum over points runs across lanes. Folding a whole block's sums into one another costs about
/// three instructions for each, and leaves them side by side in vectors.
pub struct LayerGradient<L: Lanes> {
    layer: Layer,
    weights: Vec<L::Vector>,
    biases: Vec<L::Vector>,
}

impl<L: Lanes> LayerGradient<L> {
    const BLOCK_INPUTS: usize = if L::HAS_32_REGISTERS { 4 } else { 2 };
    const BLOCK: usize = BLOCK_OUTPUTS * Self::BLOCK_INPUTS;

    pub fn new(layer: Layer) -> Self {
        let blocks =
            layer.outputs.div_ceil(BLOCK_OUTPUTS) * layer.inputs.div_ceil(Self::BLOCK_INPUTS);
        let zeros = |count| vec![bytemuck::Zeroable::zeroed(); count];
        LayerGradient {
            layer,
            weights: zeros(blocks * Self::BLOCK / L::COUNT),
            biases: zeros(layer.outputs),
        }
    }

    pub fn add_tile(&mut self, lanes: L, adjoint: &[Row<L>], jet: &[Row<L>]) {
        let Layer { inputs, outputs, .. } = self.layer;
        lanes.enter(
            #[inline(always)]
            || {
                for (bias, row) in self.biases.iter_mut().zip(adjoint) {
                    let [a, b, c, d] = row.vectors;
                    *bias = lanes.add(*bias, lanes.add(lanes.add(a, b), lanes.add(c, d)));
                }
                let mut totals = self.weights.chunks_exact_mut(Self::BLOCK / L::COUNT);
                for output in (0..outputs).step_by(BLOCK_OUTPUTS) {
                    for (input, totals) in (0..inputs).step_by(Self::BLOCK_INPUTS).zip(&mut totals)
                    {
                        let sums =
                            Self::block(lanes, [adjoint, jet], [outputs, inputs], [output, input]);
                        for (total, sum) in totals.iter_mut().zip(sums) {
                            *total = lanes.add(*total, sum);
                        }
                    }
                }
            },
        );
    }

    /// One block's sums, in the leading vectors. Past the layer's edge it repeats the last neuron.
    #[inline(always)]
    fn block(
        lanes: L,
        [adjoint, jet]: [&[Row<L>]; 2],
        [outputs, inputs]: [usize; 2],
        [first_output, first_input]: [usize; 2],
    ) -> [L::Vector; LARGEST_BLOCK] {
        let mut sums = [lanes.splat(L::narrow(0.0)); LARGEST_BLOCK];
        let (mut adjoint, mut jet) = (adjoint, jet);
        while let (Some(left), Some(right)) =
            (adjoint.split_off(..outputs), jet.split_off(..inputs))
        {
            let (mut left_rows, mut right_rows) =
                ([&left[0]; BLOCK_OUTPUTS], [&right[0]; BLOCK_OUTPUTS]);
            for index in 0..BLOCK_OUTPUTS {
                left_rows[index] = &left[(first_output + index).min(outputs - 1)];
                right_rows[index] = &right[(first_input + index).min(inputs - 1)];
            }
            for vector in 0..ROW_VECTORS {
                for (output, left) in left_rows.iter().enumerate() {
                    for (input, right) in right_rows[..Self::BLOCK_INPUTS].iter().enumerate() {
                        let sum = &mut sums[output * Self::BLOCK_INPUTS + input];
                        *sum = lanes.mul_add(left.vectors[vector], right.vectors[vector], *sum);
                    }
                }
            }
        }
        Self::fold::<2>(lanes, &mut sums);
        Self::fold::<4>(lanes, &mut sums);
        Self::fold::<8>(lanes, &mut sums);
        Self::fold::<16>(lanes, &mut sums);
        sums
    }

    /// Halves the vectors, so that each then holds `SHARED` different sums, if it has the lanes.
    #[inline(always)]
    fn fold<const SHARED: usize>(lanes: L, sums: &mut [L::Vector; LARGEST_BLOCK]) {
        if SHARED <= L::COUNT {
            for index in 0..Self::BLOCK / SHARED {
                sums[index] = lanes.pair_sums(sums[2 * index], sums[2 * index + 1]);
            }
        }
    }

    /// Adds the sums so far to the layer's own slice of the gradient, and starts again from zero.
    pub fn drain_into(&mut self, gradient: &mut [f64]) {
        let Layer { inputs, outputs, .. } = self.layer;
        let (weights, biases) = gradient.split_at_mut(inputs * outputs);
        let sums: &[L::Scalar] = cast_slice(&self.weights);
        let stride = inputs.div_ceil(Self::BLOCK_INPUTS) * Self::BLOCK;
        for (output, row) in weights.chunks_mut(inputs.max(1)).enumerate() {
            let sums = &sums
                [output / BLOCK_OUTPUTS * stride + output % BLOCK_OUTPUTS * Self::BLOCK_INPUTS..];
            for (input, weight) in row.iter_mut().enumerate() {
                *weight += sums
                    [input / Self::BLOCK_INPUTS * Self::BLOCK + input % Self::BLOCK_INPUTS]
                    .into();
            }
        }
        for (bias, sums) in
            biases.iter_mut().zip(cast_slice::<_, L::Scalar>(&self.biases).chunks(L::COUNT))
        {
            *bias += sums.iter().map(|&sum| sum.into()).sum::<f64>();
        }
        bytemuck::fill_zeroes(&mut self.weights);
        bytemuck::fill_zeroes(&mut self.biases);
    }
}

/// Adds each point's gradient to `sums`, which has a row for each of the model's parameters.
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
