//! A layer's weights applied to each channel of a jet.

use std::ops::Range;

use super::lanes::{Lanes, Row};
use super::product::{LARGEST_BLOCK, add_products};
use crate::device::tuning::{PANEL_BYTES, WIDE_PANEL};

/// A matrix rearranged in the order that [`Packed::apply`] reads it, with a bias for each output.
pub struct Packed<L: Lanes> {
    panels: Vec<Range<usize>>,
    blocks: Vec<Range<usize>>,
    /// For each panel of inputs, each block of outputs and each input, the block's weights.
    weights: Vec<L::Scalar>,
    biases: Vec<L::Scalar>,
}

/// Cuts `0..count` into one or more parts of nearly equal size, so that none is too small to be fast.
fn split(count: usize, largest: usize) -> Vec<Range<usize>> {
    let parts = count.div_ceil(largest).max(1);
    let edge = |part: usize| part * (count / parts) + part.min(count % parts);
    (0..parts).map(|part| edge(part)..edge(part + 1)).collect()
}

/// Calls a function that is generic over the size of a block.
macro_rules! by_size {
    ($size:expr, $function:ident $arguments:tt) => {
        match $size {
            1 => $function::<L, 1> $arguments,
            2 => $function::<L, 2> $arguments,
            3 => $function::<L, 3> $arguments,
            4 => $function::<L, 4> $arguments,
            5 => $function::<L, 5> $arguments,
            _ => $function::<L, LARGEST_BLOCK> $arguments,
        }
    };
}

impl<L: Lanes> Packed<L> {
    pub fn new(inputs: usize, outputs: usize) -> Self {
        let zero = L::narrow(0.0);
        Packed {
            panels: split(inputs, PANEL_BYTES / size_of::<Row<L>>()),
            blocks: split(outputs, LARGEST_BLOCK),
            weights: vec![zero; inputs * outputs],
            biases: vec![zero; outputs],
        }
    }

    /// Takes the weight from `input` to `output` from `weights[output * strides[0] + input * strides[1]]`.
    pub fn set(&mut self, weights: &[f64], strides: [usize; 2], biases: &[f64]) {
        let mut packed = &mut self.weights[..];
        for panel in self.panels.iter().filter(|panel| !panel.is_empty()) {
            for block in &self.blocks {
                let weights = &weights[block.start * strides[0] + panel.start * strides[1]..];
                let ours = packed.split_off_mut(..panel.len() * block.len()).unwrap_or_default();
                by_size!(block.len(), pack_block(weights, strides, ours));
            }
        }
        for (packed, &bias) in self.biases.iter_mut().zip(biases) {
            *packed = L::narrow(bias);
        }
    }

    pub fn apply(&self, lanes: L, jet: &[Row<L>], result: &mut [Row<L>]) {
        let outputs = self.biases.len();
        let inputs = self.weights.len() / outputs;
        lanes.enter(
            #[inline(always)]
            || {
                let no_biases = [L::narrow(0.0); LARGEST_BLOCK];
                for panel in &self.panels {
                    for (channel, result) in result.chunks_exact_mut(outputs).enumerate() {
                        let rows = &jet[channel * inputs..][panel.clone()];
                        let weights = &self.weights[panel.start * outputs..];
                        for block in &self.blocks {
                            let weights = &weights[block.start * rows.len()..];
                            let biases =
                                if channel == 0 { &self.biases[block.start..] } else { &no_biases };
                            let start = if panel.start == 0 { biases } else { &[] };
                            let result = &mut result[block.start..];
                            by_size!(block.len(), apply_block(lanes, weights, start, rows, result));
                        }
                    }
                }
            },
        );
    }
}

fn pack_block<L: Lanes, const OUTPUTS: usize>(
    weights: &[f64],
    strides: [usize; 2],
    packed: &mut [L::Scalar],
) {
    for (input, packed) in packed.as_chunks_mut::<OUTPUTS>().0.iter_mut().enumerate() {
        let weights = &weights[input * strides[1]..];
        *packed = std::array::from_fn(|output| L::narrow(weights[output * strides[0]]));
    }
}

/// One block of outputs from one panel of inputs. The sums begin at `start`, the biases, or at the
/// result so far if `start` is empty.
#[inline(always)]
fn apply_block<L: Lanes, const OUTPUTS: usize>(
    lanes: L,
    weights: &[L::Scalar],
    start: &[L::Scalar],
    inputs: &[Row<L>],
    result: &mut [Row<L>],
) {
    let weights = &weights.as_chunks::<OUTPUTS>().0[..inputs.len()];
    add_products::<L, OUTPUTS>(
        lanes,
        inputs,
        #[inline(always)]
        |input, output| weights[input][output],
        (inputs.len() >= WIDE_PANEL).then_some(weights.as_ptr().wrapping_add(L::TILE).cast()),
        start.first_chunk(),
        result.first_chunk_mut().expect("the block is within the layer"),
    );
}
