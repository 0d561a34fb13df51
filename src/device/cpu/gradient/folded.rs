//! A weight's gradient as the product of two rows, folded across the lanes. It suits any width.

use bytemuck::cast_slice;

use crate::device::cpu::lanes::{Lanes, ROW_VECTORS, Row};
use crate::plan::Layer;

const BLOCK_OUTPUTS: usize = 4;
const LARGEST_BLOCK: usize = 16;

/// The running sums, in the order that the kernel produces it.
///
/// The sum over points runs across lanes. Folding a whole block's sums into one another costs about
/// three instructions for each, and leaves them side by side in vectors.
pub struct Folded<L: Lanes> {
    layer: Layer,
    weights: Vec<L::Vector>,
}

impl<L: Lanes> Folded<L> {
    const BLOCK_INPUTS: usize = if L::HAS_32_REGISTERS { 4 } else { 2 };
    const BLOCK: usize = BLOCK_OUTPUTS * Self::BLOCK_INPUTS;

    pub fn new(layer: Layer) -> Self {
        let blocks =
            layer.outputs.div_ceil(BLOCK_OUTPUTS) * layer.inputs.div_ceil(Self::BLOCK_INPUTS);
        Folded {
            layer,
            weights: vec![bytemuck::Zeroable::zeroed(); blocks * Self::BLOCK / L::COUNT],
        }
    }

    pub fn add_tile(&mut self, lanes: L, adjoint: &[Row<L>], jet: &[Row<L>]) {
        let Layer { inputs, outputs, .. } = self.layer;
        lanes.enter(
            #[inline(always)]
            || {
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

    pub fn drain_into(&mut self, weights: &mut [f64]) {
        let inputs = self.layer.inputs;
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

        bytemuck::fill_zeroes(&mut self.weights);
    }
}
