//! `ψ = Γ′/Γ` and its derivatives.

use std::f64::consts::PI;

use super::tuning::LEAST_STIRLING_ARGUMENT;

/// Bernoulli's numbers `B₂, B₄, …`.
const BERNOULLI: [f64; 8] = [
    1.0 / 6.0,
    -1.0 / 30.0,
    1.0 / 42.0,
    -1.0 / 30.0,
    5.0 / 66.0,
    -691.0 / 2730.0,
    7.0 / 6.0,
    -3617.0 / 510.0,
];

pub fn factorial(n: u16) -> f64 {
    (1..=n).map(f64::from).product()
}

/// The `cₖ` of Stirling's series, lowest first, in which the derivative of order `n` is
/// `(-1)ⁿ⁺¹·x⁻ⁿ·((n - 1)! + n!/2x + Σ cₖ·x⁻²ᵏ)`. For `ψ` itself `-ln x` takes the place of `(n - 1)!`.
pub fn stirling_coefficients(order: u16) -> impl DoubleEndedIterator<Item = f64> {
    BERNOULLI.iter().enumerate().map(move |(index, bernoulli)| {
        let even = 2.0 * (index + 1) as f64;
        (0..order).fold(bernoulli / even, |product, step| product * (even + f64::from(step)))
    })
}

/// A derivative of `π·cot(πx)` as a polynomial in the cotangent, lowest power first.
pub fn cotangent_polynomial(order: u16) -> Vec<f64> {
    (0..order).fold(vec![0.0, PI], |lower, _| {
        let mut higher = vec![0.0; lower.len() + 1];
        for (power, coefficient) in lower.iter().enumerate().skip(1) {
            higher[power - 1] -= PI * power as f64 * coefficient;
            higher[power + 1] -= PI * power as f64 * coefficient;
        }
        higher
    })
}

/// The derivative of `ψ` of some order.
pub fn value(order: u16, x: f64) -> f64 {
    let (n, parity) = (i32::from(order), if order.is_multiple_of(2) { 1.0 } else { -1.0 });
    if x < 0.0 {
        // `ψ(x) = ψ(1 - x) - π·cot(πx)`
        let cotangent = (PI * (x - x.round())).tan().recip();
        let polynomial = cotangent_polynomial(order).into_iter();
        return parity * value(order, 1.0 - x)
            - polynomial.rfold(0.0, |sum, coefficient| sum * cotangent + coefficient);
    }
    // `ψ(x) = ψ(x + 1) - 1/x` leads to where Stirling's series holds.
    let steps = (LEAST_STIRLING_ARGUMENT + 2.0 * f64::from(order) - x).ceil().max(0.0);
    let near: f64 = (0..steps as u32).rev().map(|step| (x + f64::from(step)).powi(-n - 1)).sum();
    let far = x + steps;
    let tail = stirling_coefficients(order).rfold(0.0, |sum, next| (sum + next) / (far * far));
    let leading = order.checked_sub(1).map_or(-far.ln(), factorial);
    -parity
        * (factorial(order) * near + far.powi(-n) * (leading + 0.5 * factorial(order) / far + tail))
}
