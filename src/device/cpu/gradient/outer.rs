//! A wide layer's gradient as a sum of outer products, one for each point and channel.
//!
//! The inputs are transposed to lie across the lanes, so each weight has one sum, which is
//! made by the kernel that applies the weights.

use crate::ansatz::Layer;
use crate::device::cpu::lanes::{Lanes, ROW_VECTORS, Row};
use crate::device::cpu::product::{LARGEST_BLOCK, add_products};
use crate::device::tuning::{FEWEST_OUTER_OUTPUTS, FILLED_EIGHTHS, LARGEST_LANE_SUMS};

/// The lanes of the widest vector: AVX-512 in single precision.
const MOST_LANES: usize = 16;

pub struct OuterProducts<L: Lanes> {
    layer: Layer,
    /// For each panel of `L::TILE` inputs, a row for each output.
    sums: Vec<Row<L>>,
    /// One channel of a panel of inputs, transposed to have a row for each point.
    turned: Vec<Row<L>>,
}

impl<L: Lanes> OuterProducts<L> {
    /// Whether the inputs nearly fill their panels, or the layer is too large for inner products.
    pub fn suits(Layer { inputs, outputs, .. }: Layer) -> bool {
        let is_large =
            inputs >= L::TILE && inputs * outputs * size_of::<L::Vector>() > LARGEST_LANE_SUMS;
        is_large
            || (outputs >= FEWEST_OUTER_OUTPUTS
                && 8 * inputs > FILLED_EIGHTHS * inputs.next_multiple_of(L::TILE))
    }

    pub fn new(lanes: L, layer: Layer) -> Self {
        let rows = |count| vec![lanes.row(0.0); count];
        let sums = rows(layer.inputs.div_ceil(L::TILE) * layer.outputs);
        OuterProducts { layer, sums, turned: rows(L::TILE) }
    }

    pub fn add_tile(&mut self, lanes: L, adjoint: &[Row<L>], jet: &[Row<L>], points: usize) {
        let Layer { inputs, outputs, .. } = self.layer;
        lanes.enter(
            #[inline(always)]
            || {
                for (panel, sums) in self.sums.chunks_exact_mut(outputs).enumerate() {
                    for (adjoint, jet) in adjoint.chunks_exact(outputs).zip(jet.chunks(inputs)) {
                        turn(lanes, &jet[panel * L::TILE..], &mut self.turned);
                        let turned = &self.turned[..points.min(L::TILE)];
                        let (blocks, sums) = sums.as_chunks_mut::<LARGEST_BLOCK>();
                        let (adjoints, adjoint) = adjoint.as_chunks::<LARGEST_BLOCK>();
                        for (sums, adjoint) in blocks.iter_mut().zip(adjoints) {
                            add_block(lanes, adjoint, turned, sums);
                        }
                        for (sum, &adjoint) in sums.iter_mut().zip(adjoint) {
                            add_block(lanes, &[adjoint], turned, std::array::from_mut(sum));
                        }
                    }
                }
            },
        );
    }

    pub fn drain_into(&mut self, lanes: L, weights: &mut [f64]) {
        let Layer { inputs, outputs, .. } = self.layer;
        lanes.enter(
            #[inline(always)]
            || {
                for (output, row) in weights.chunks_exact_mut(inputs).enumerate() {
                    for (panel, weights) in row.chunks_mut(L::TILE).enumerate() {
                        let sums = &mut self.sums[panel * outputs + output];
                        for (weight, &sum) in weights.iter_mut().zip(sums.scalars()) {
                            *weight += sum.into();
                        }
                        *sums = lanes.row(0.0);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn add_block<L: Lanes, const OUTPUTS: usize>(
    lanes: L,
    adjoint: &[Row<L>; OUTPUTS],
    turned: &[Row<L>],
    sums: &mut [Row<L>; OUTPUTS],
) {
    add_products(
        lanes,
        turned,
        #[inline(always)]
        |point, output| adjoint[output].scalars()[point],
        Some(adjoint.as_ptr_range().end.cast()),
        None,
        sums,
    );
}

/// Transposes the first `L::TILE` rows. If there are fewer, it repeats the last.
#[inline(always)]
fn turn<L: Lanes>(lanes: L, rows: &[Row<L>], turned: &mut [Row<L>]) {
    let turned = &mut turned[..L::TILE];
    for down in 0..ROW_VECTORS {
        for across in 0..ROW_VECTORS {
            let mut square = [rows[0].vectors[0]; MOST_LANES];
            for (index, vector) in square[..L::COUNT].iter_mut().enumerate() {
                *vector = rows[(down * L::COUNT + index).min(rows.len() - 1)].vectors[across];
            }
            // Each round moves one bit of the lane's index into the vector's, and one back.
            unzip_pairs::<L, 2>(lanes, &mut square);
            unzip_pairs::<L, 4>(lanes, &mut square);
            unzip_pairs::<L, 8>(lanes, &mut square);
            unzip_pairs::<L, 16>(lanes, &mut square);
            for (index, &vector) in square[..L::COUNT].iter().enumerate() {
                turned[across * L::COUNT + index].vectors[down] = vector;
            }
        }
    }
}

/// Does nothing to vectors of fewer than `LANES` lanes.
#[inline(always)]
fn unzip_pairs<L: Lanes, const LANES: usize>(lanes: L, square: &mut [L::Vector; MOST_LANES]) {
    if LANES <= L::COUNT {
        let before = *square;
        for pair in 0..L::COUNT / 2 {
            [square[pair], square[pair + L::COUNT / 2]] =
                lanes.unzip(before[2 * pair], before[2 * pair + 1]);
        }
    }
}
