//! The modified Bessel functions of whole order, which libm lacks.

use std::f64::consts::TAU;

use super::tuning::{LEAST_ASYMPTOTIC_ARGUMENT, NODES_OF_DECAY, STEP_OF_DECAY};

/// The Euler–Mascheroni constant.
pub const EULER: f64 = 0.577_215_664_901_532_9;

/// `first·(1 + ratio(1)·(1 + ratio(2)·…))`, until a term adds nothing.
fn series(first: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut term, mut sum, mut k) = (first, first, 0.0);
    while term.abs() > 0.1 * f64::EPSILON * sum.abs() {
        k += 1.0;
        term *= ratio(k);
        sum += term;
    }
    sum
}

/// `Iₙ(x)`, by Taylor's series, whose terms are all positive, and far out by Hankel's.
pub fn growing(order: u16, x: f64) -> f64 {
    let (n, size) = (f64::from(order), x.abs());
    let value = if !size.is_finite() {
        size
    } else if size < LEAST_ASYMPTOTIC_ARGUMENT + 0.5 * n * n {
        let first = (1..=order).map(|k| 0.5 * size / f64::from(k)).product();
        series(first, |k| 0.25 * size * size / (k * (k + n)))
    } else {
        let sum = series(1.0, |k| ((2.0 * k - 1.0).powi(2) - 4.0 * n * n) / (8.0 * k * size));
        // The result can be finite when `eˣ` is not.
        let root = (0.5 * size).exp();
        root * (sum / (TAU.sqrt() * size.sqrt())) * root
    };
    if x < 0.0 && order % 2 == 1 { -value } else { value }
}

/// `Kₙ(x)`, from the first two orders by `Kₙ₊₁ = Kₙ₋₁ + 2n/x·Kₙ`, which is stable upwards.
pub fn decaying(order: u16, x: f64) -> f64 {
    let first = match x {
        0.0 => return f64::INFINITY,
        0.0..1.0 => first_two_near_zero(x),
        1.0.. => first_two_far_out(x),
        _ => return f64::NAN,
    };
    (1..=order).fold(first, |[lower, upper], n| [upper, lower + 2.0 * f64::from(n) / x * upper])[0]
}

/// `K₀ = Σ (Hₖ - γ - ln(x/2))·(x²/4)ᵏ/k!²` with the harmonic numbers `Hₖ`, and `K₁ = -K₀′` term by term.
fn first_two_near_zero(x: f64) -> [f64; 2] {
    let (mut term, mut factor, mut k) = (1.0, -EULER - (0.5 * x).ln(), 0.0);
    let mut sums = [0.0; 2];
    while term > 0.01 * f64::EPSILON {
        sums = [sums[0] + term * factor, sums[1] + term * (1.0 - 2.0 * k * factor)];
        k += 1.0;
        (term, factor) = (term * 0.25 * x * x / (k * k), factor + k.recip());
    }
    [sums[0], sums[1] / x]
}

/// `eˣ·K₀ = ∫ exp(-s²)/√(2x + s²) ds` over the whole line, and `K₁` has the further factor `1 + s²/x`.
/// The trapezoidal rule converges exponentially on these.
fn first_two_far_out(x: f64) -> [f64; 2] {
    let mut sums = [0.0; 2];
    for node in (0..NODES_OF_DECAY).rev() {
        let square = ((f64::from(node) + 0.5) * STEP_OF_DECAY).powi(2);
        let term = (-square).exp() / (2.0 * x + square).sqrt();
        sums = [sums[0] + term, sums[1] + term * (1.0 + square / x)];
    }
    sums.map(|sum| 2.0 * STEP_OF_DECAY * sum * (-x).exp())
}
