//! A weight's gradient as the inner product of two rows. It suits any width.
//!
//! Each weight keeps a whole vector of sums, whose lanes are added only at the end.

use bytemuck::cast_slice;

use crate::ansatz::Layer;
use crate::device::cpu::lanes::{Lanes, ROW_VECTORS, Row};

pub struct InnerProducts<L: Lanes> {
    outputs: Blocks,
    inputs: Blocks,
    /// For each block of outputs and each block of inputs, a vector for each weight.
    sums: Vec<L::Vector>,
}

/// Neurons in blocks of one size. The last block overlaps the one before it.
#[derive(Clone, Copy)]
struct Blocks {
    neurons: usize,
    size: usize,
}

impl Blocks {
    fn new(neurons: usize, size: usize) -> Self {
        Blocks { neurons, size: if neurons < size { 1 } else { size } }
    }

    fn count(self) -> usize {
        self.neurons.div_ceil(self.size)
    }

    #[inline(always)]
    fn first(self, block: usize) -> usize {
        (block * self.size).min(self.neurons - self.size)
    }
}

impl<L: Lanes> InnerProducts<L> {
    pub fn new(layer: Layer) -> Self {
        let outputs = Blocks::new(layer.outputs, 4);
        let inputs = Blocks::new(layer.inputs, if L::HAS_32_REGISTERS { 4 } else { 3 });
        let count = outputs.count() * outputs.size * inputs.count() * inputs.size;
        InnerProducts { outputs, inputs, sums: vec![bytemuck::Zeroable::zeroed(); count] }
    }

    pub fn add_tile(&mut self, lanes: L, adjoint: &[Row<L>], jet: &[Row<L>]) {
        match (self.outputs.size, self.inputs.size, L::HAS_32_REGISTERS) {
            (1, 1, _) => self.add_blocks::<1, 1>(lanes, adjoint, jet),
            (_, 1, _) => self.add_blocks::<4, 1>(lanes, adjoint, jet),
            (1, _, false) => self.add_blocks::<1, 3>(lanes, adjoint, jet),
            (1, _, true) => self.add_blocks::<1, 4>(lanes, adjoint, jet),
            (_, _, false) => self.add_blocks::<4, 3>(lanes, adjoint, jet),
            (_, _, true) => self.add_blocks::<4, 4>(lanes, adjoint, jet),
        }
    }

    fn add_blocks<const OUTPUTS: usize, const INPUTS: usize>(
        &mut self,
        lanes: L,
        adjoint: &[Row<L>],
        jet: &[Row<L>],
    ) {
        let (outputs, inputs) = (self.outputs, self.inputs);
        let (down, across) = (outputs.count(), inputs.count());
        let mut totals =
            self.sums.as_chunks_mut::<INPUTS>().0.as_chunks_mut::<OUTPUTS>().0.iter_mut();
        lanes.enter(
            #[inline(always)]
            || {
                for output_block in 0..down {
                    for (input_block, totals) in (0..across).zip(&mut totals) {
                        let mut sums = [[lanes.splat(L::narrow(0.0)); INPUTS]; OUTPUTS];
                        let (mut left, mut right) =
                            (outputs.first(output_block), inputs.first(input_block));
                        while let (Some(lefts), Some(rights)) =
                            (adjoint.get(left..left + OUTPUTS), jet.get(right..right + INPUTS))
                        {
                            for vector in 0..ROW_VECTORS {
                                for output in 0..OUTPUTS {
                                    for input in 0..INPUTS {
                                        sums[output][input] = lanes.mul_add(
                                            lefts[output].vectors[vector],
                                            rights[input].vectors[vector],
                                            sums[output][input],
                                        );
                                    }
                                }
                            }
                            (left, right) = (left + outputs.neurons, right + inputs.neurons);
                        }
                        for output in 0..OUTPUTS {
                            for input in 0..INPUTS {
                                totals[output][input] =
                                    lanes.add(totals[output][input], sums[output][input]);
                            }
                        }
                    }
                }
            },
        );
    }

    pub fn drain_into(&mut self, weights: &mut [f64]) {
        let (outputs, inputs) = (self.outputs, self.inputs);
        let mut sums = cast_slice::<_, L::Scalar>(&self.sums).chunks_exact(L::COUNT);
        for output_block in 0..outputs.count() {
            for input_block in 0..inputs.count() {
                for output in (outputs.first(output_block)..).take(outputs.size) {
                    for (input, sums) in
                        (inputs.first(input_block)..).take(inputs.size).zip(&mut sums)
                    {
                        let is_repeat = output < output_block * outputs.size
                            || input < input_block * inputs.size;
                        if !is_repeat {
                            weights[output * inputs.neurons + input] +=
                                sums.iter().map(|&sum| sum.into()).sum::<f64>();
                        }
                    }
                }
            }
        }
        bytemuck::fill_zeroes(&mut self.sums);
    }
}
