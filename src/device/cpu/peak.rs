//! The most arithmetic that the processor can do: multiply-adds that touch no memory.

use std::hint::black_box;
use std::time::Instant;

use super::lanes::{Lanes, ROW_VECTORS};
use crate::device::tuning::{PEAK_ROUNDS, PEAK_TRIALS};

/// Twelve independent sums hide the latency of every processor, and fit in sixteen registers.
const ROWS: usize = 3;

/// In operations a second, with every thread of the pool at work: the median of some trials.
pub fn peak_flops<L: Lanes>(lanes: L) -> f64 {
    let operations = 2 * PEAK_ROUNDS * ROWS * ROW_VECTORS * L::COUNT;
    let trial = |_| rayon::broadcast(|_| operations as f64 / seconds(lanes)).iter().sum();
    let mut rates: Vec<f64> = (0..PEAK_TRIALS).map(trial).collect();
    *rates.select_nth_unstable_by(PEAK_TRIALS / 2, f64::total_cmp).1
}

fn seconds<L: Lanes>(lanes: L) -> f64 {
    let start = Instant::now();
    lanes.enter(
        #[inline(always)]
        || {
            let half = lanes.row(black_box(0.5));
            let mut sums = black_box([half; ROWS]);
            for _ in 0..PEAK_ROUNDS {
                for sum in &mut sums {
                    *sum = sum.mul_add(half, half);
                }
            }
            black_box(sums);
        },
    );
    start.elapsed().as_secs_f64()
}
