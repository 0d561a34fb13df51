//! tanh and sine on rows, with their derivatives.

use std::f64::consts::{FRAC_1_PI, LOG2_E};

use super::lanes::{Lanes, Row};

/// A neuron's activation and its derivatives, by order.
pub type Slopes<L> = [Row<L>];

/// With `2x = n·ln 2 + r`, `exp(r)` is the Padé quotient `(even + odd) / (even - odd)`.
/// Putting that into `tanh x = (e²ˣ - 1) / (e²ˣ + 1)` leaves one division, and no cancellation near 0.
#[inline(always)]
pub fn tanh<L: Lanes>(x: Row<L>) -> Row<L> {
    let lanes = x.lanes;
    // Beyond 20, tanh rounds to ±1 in both precisions. The clamp keeps `2ⁿ` from overflowing.
    let x = x.clamp(20.0);
    let rounded = x.mul_add(lanes.row(2.0 * LOG2_E), lanes.row(L::ROUNDER));
    // The rounding error of ln 2 is multiplied by `n` here. That is harmless, since the slope of tanh
    // falls like 2⁻ⁿ.
    let half_r = (rounded - lanes.row(L::ROUNDER)).mul_add(lanes.row(-0.5 / LOG2_E), x);
    let square = half_r * half_r;
    let (even, odd) = if L::IS_DOUBLE {
        (
            square.polynomial(&[10395.0, 4725.0, 210.0, 1.0]),
            half_r * square.polynomial(&[10395.0, 1260.0, 21.0]),
        )
    } else {
        (square.polynomial(&[15.0, 6.0]), half_r * (square + lanes.row(15.0)))
    };
    let scale = rounded.power_of_two();
    let (below, above) = (scale - lanes.row(1.0), scale + lanes.row(1.0));
    below.mul_add(even, above * odd) / above.mul_add(even, below * odd)
}

/// Fills in the derivatives of tanh from its value, by Leibniz's rule on `σ' = 1 - σ²`.
#[inline(always)]
pub fn tanh_slopes<L: Lanes>(value: Row<L>, slopes: &mut Slopes<L>) {
    let lanes = value.lanes;
    slopes[0] = value;
    if slopes.len() > 1 {
        slopes[1] = lanes.row(1.0) - value * value;
    }
    if slopes.len() > 2 {
        slopes[2] = lanes.row(-2.0) * value * slopes[1];
    }
    if slopes.len() > 3 {
        slopes[3] = slopes[1] * slopes[1].mul_add(lanes.row(-6.0), lanes.row(4.0));
    }
    for order in 4..slopes.len() {
        let (mut sum, mut binomial) = (lanes.row(0.0), 1);
        for lower in 0..order {
            sum = (slopes[lower] * slopes[order - 1 - lower])
                .mul_add(lanes.row(-(binomial as f64)), sum);
            binomial = binomial * (order - 1 - lower) / (lower + 1);
        }
        slopes[order] = sum;
    }
}

/// `(-1)ᵏ / (2k + first)!` for each `k`: Taylor's series of cos (`first` = 0) or of sin over `x` (1).
const fn taylor(first: usize) -> [f64; 11] {
    let mut coefficients = [1.0; 11];
    let mut k = 1;
    while k < coefficients.len() {
        coefficients[k] = -coefficients[k - 1] / ((2 * k + first) * (2 * k + first - 1)) as f64;
        k += 1;
    }
    coefficients
}

#[inline(always)]
pub fn sine_slopes<L: Lanes>(x: Row<L>, slopes: &mut Slopes<L>) {
    const COSINE: [f64; 11] = taylor(0);
    const SINE: [f64; 11] = taylor(1);
    // π in two parts. The first has few bits, so that its multiples are exact.
    const PI_HEAD: f64 = 3.140625;
    const PI_TAIL: f64 = 9.676_535_897_932_385e-4;
    let lanes = x.lanes;
    let rounder = lanes.row(L::ROUNDER);
    let half_turns = x.mul_add(lanes.row(FRAC_1_PI), rounder) - rounder;
    let r = half_turns.mul_add(lanes.row(-PI_TAIL), half_turns.mul_add(lanes.row(-PI_HEAD), x));
    let turns = half_turns.mul_add(lanes.row(0.5), rounder) - rounder;
    let parity = turns.mul_add(lanes.row(-2.0), half_turns);
    let sign = (parity * parity).polynomial(&[1.0, -2.0]);
    let terms = if L::IS_DOUBLE { 11 } else { 7 };
    slopes[0] = sign * r * (r * r).polynomial(&SINE[..terms]);
    if slopes.len() > 1 {
        slopes[1] = sign * (r * r).polynomial(&COSINE[..terms]);
    }
    for order in 2..slopes.len() {
        slopes[order] = lanes.row(0.0) - slopes[order - 2];
    }
}
