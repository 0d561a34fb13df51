//! Gauss's rule on an interval.

use std::f64::consts::PI;
use std::sync::OnceLock;

const MOST_GAUSS_POINTS: usize = 64;

/// At least `count` positions and weights between 0 and 1, in as few equal panels as will hold them.
pub fn gauss_panels(count: usize) -> impl Iterator<Item = [f64; 2]> {
    let panels = count.div_ceil(MOST_GAUSS_POINTS - 1);
    (0..panels).flat_map(move |panel| {
        let place = move |&[at, weight]: &[f64; 2]| {
            [(panel as f64 + at) / panels as f64, weight / panels as f64]
        };
        gauss(count.div_ceil(panels)).iter().map(place)
    })
}

/// Gauss's positions and weights between 0 and 1.
pub fn gauss(count: usize) -> &'static [[f64; 2]] {
    static RULES: [OnceLock<Vec<[f64; 2]>>; MOST_GAUSS_POINTS] =
        [const { OnceLock::new() }; MOST_GAUSS_POINTS];
    let node = |index: usize| {
        let (mut x, mut slope) = (-(PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos(), 1.0);
        // Newton's method on the Legendre polynomial, from a start that is good to three digits.
        for _ in 0..6 {
            let (mut before, mut value) = (0.0, 1.0);
            for n in (0..count).map(|n| n as f64) {
                (before, value) = (value, ((2.0 * n + 1.0) * x * value - n * before) / (n + 1.0));
            }
            slope = count as f64 * (before - x * value) / (1.0 - x * x);
            x -= value / slope;
        }
        [0.5 * (1.0 + x), ((1.0 - x * x) * slope * slope).recip()]
    };
    RULES[count].get_or_init(|| (0..count).map(node).collect())
}
