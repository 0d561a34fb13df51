//! A layer's weights applied to each channel of a jet.

use super::lanes::{Lanes, ROW_VECTORS, Row};

/// The most outputs computed together. Their sums stay in registers while the inputs stream past.
const LARGEST_BLOCK: usize = 6;

/// A matrix rearranged in the order that [`Packed::apply`] reads it, with a bias for each output.
pub struct Packed<L: Lanes> {
    inputs: usize,
    /// For each block of outputs and each input, the block's weights.
    weights: Vec<L::Scalar>,
    biases: Vec<L::Scalar>,
}

/// Splits the outputs into blocks of nearly equal size, so that none is left too small to be fast.
#[inline(always)]
fn block_size(remaining: usize) -> usize {
    remaining.div_ceil(remaining.div_ceil(LARGEST_BLOCK))
}

impl<L: Lanes> Packed<L> {
    pub fn new(inputs: usize, outputs: usize) -> Self {
        let zero = L::narrow(0.0);
        Packed { inputs, weights: vec![zero; inputs * outputs], biases: vec![zero; outputs] }
    }

    /// Takes the weight from `input` to `output` from `weights[output * strides[0] + input * strides[1]]`.
    pub fn set(&mut self, weights: &[f64], strides: [usize; 2], biases: &[f64]) {
        let mut first = 0;
        while first < self.biases.len() {
            let size = block_size(self.biases.len() - first);
            let block = &mut self.weights[first * self.inputs..][..size * self.inputs];
            for (input, packed) in block.chunks_exact_mut(size).enumerate() {
                for (output, weight) in (first..).zip(packed) {
                    *weight = L::narrow(weights[output * strides[0] + input * strides[1]]);
                }
            }
            first += size;
        }
        for (packed, &bias) in self.biases.iter_mut().zip(biases) {
            *packed = L::narrow(bias);
        }
    }

    pub fn apply(&self, lanes: L, jet: &[Row<L>], result: &mut [Row<L>]) {
        lanes.enter(
            #[inline(always)]
            || {
                let no_biases = [L::narrow(0.0); LARGEST_BLOCK];
                for (channel, result) in result.chunks_exact_mut(self.biases.len()).enumerate() {
                    let inputs = &jet[channel * self.inputs..][..self.inputs];
                    let mut first = 0;
                    while first < result.len() {
                        let size = block_size(result.len() - first);
                        let weights = &self.weights[first * self.inputs..];
                        let biases = if channel == 0 { &self.biases[first..] } else { &no_biases };
                        let result = &mut result[first..];
                        match size {
                            1 => block::<L, 1>(lanes, weights, biases, inputs, result),
                            2 => block::<L, 2>(lanes, weights, biases, inputs, result),
                            3 => block::<L, 3>(lanes, weights, biases, inputs, result),
                            4 => block::<L, 4>(lanes, weights, biases, inputs, result),
                            5 => block::<L, 5>(lanes, weights, biases, inputs, result),
                            _ => block::<L, LARGEST_BLOCK>(lanes, weights, biases, inputs, result),
                        }
                        first += size;
                    }
                }
            },
        );
    }
}

#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]
fn block<L: Lanes, const OUTPUTS: usize>(
    lanes: L,
    weights: &[L::Scalar],
    biases: &[L::Scalar],
    inputs: &[Row<L>],
    result: &mut [Row<L>],
) {
    let (biases, result) = (&biases[..OUTPUTS], &mut result[..OUTPUTS]);
    // Sixteen registers hold the sums for only half of a row at a time.
    let span = if L::HAS_32_REGISTERS { ROW_VECTORS } else { ROW_VECTORS / 2 };
    for part in 0..ROW_VECTORS / span {
        let mut sums = [lanes.row(0.0).vectors; OUTPUTS];
        for output in 0..OUTPUTS {
            sums[output] = [lanes.splat(biases[output]); ROW_VECTORS];
        }
        for (weights, input) in weights.as_chunks::<OUTPUTS>().0.iter().zip(inputs) {
            for output in 0..OUTPUTS {
                let weight = lanes.splat(weights[output]);
                for vector in 0..span {
                    sums[output][vector] = lanes.mul_add(
                        weight,
                        input.vectors[part * span + vector],
                        sums[output][vector],
                    );
                }
            }
        }
        for output in 0..OUTPUTS {
            for vector in 0..span {
                result[output].vectors[part * span + vector] = sums[output][vector];
            }
        }
    }
}
