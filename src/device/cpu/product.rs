//! The innermost kernel: a few outputs, each a sum of rows times numbers.

use super::lanes::{Lanes, ROW_VECTORS, Row};

/// The most outputs computed together. Their sums stay in registers while the inputs stream past.
pub const LARGEST_BLOCK: usize = 6;

/// Adds `factor(index, output) · inputs[index]` to each output's `start`, or else to its result so far.
///
/// A wide layer does not stay in cache, so if `later_factors` is given, the kernel prefetches those
/// and the next block's results.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "constant ranges unroll into registers")]
pub fn add_products<L: Lanes, const OUTPUTS: usize>(
    lanes: L,
    inputs: &[Row<L>],
    factor: impl Fn(usize, usize) -> L::Scalar,
    later_factors: Option<*const L::Scalar>,
    start: Option<&[L::Scalar; OUTPUTS]>,
    result: &mut [Row<L>; OUTPUTS],
) {
    let later_results = result.as_ptr_range().end.cast::<L::Scalar>();
    // Sixteen registers hold the sums for only half of a row at a time.
    let span = if L::HAS_32_REGISTERS { ROW_VECTORS } else { ROW_VECTORS / 2 };
    for part in 0..ROW_VECTORS / span {
        let mut sums = [lanes.row(0.0).vectors; OUTPUTS];
        for output in 0..OUTPUTS {
            for vector in 0..span {
                sums[output][vector] = match start {
                    Some(start) => lanes.splat(start[output]),
                    None => result[output].vectors[part * span + vector],
                };
            }
        }
        for index in 0..inputs.len() {
            if let Some(later_factors) = later_factors
                && part == 0
            {
                lanes.prefetch(later_factors.wrapping_add(index * OUTPUTS));
                lanes.prefetch(later_results.wrapping_add(index * OUTPUTS));
            }
            for output in 0..OUTPUTS {
                let factor = lanes.splat(factor(index, output));
                for vector in 0..span {
                    sums[output][vector] = lanes.mul_add(
                        factor,
                        inputs[index].vectors[part * span + vector],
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
