//! Writes `problems/data/burgers.npz`, the solution of `u_t + u u_x = ν u_xx` with
//! `u(x, 0) = -sin(πx)` and `u(±1, t) = 0`.
//!
//! The Cole-Hopf transform turns the equation into the heat equation, which gives
//!
//! ```text
//! u(x, t) = -∫ sin(πy) w(s) ds / ∫ w(s) ds
//! y = x - s √(4νt)        w(s) = exp(-s² - cos(πy) / (2πν))
//! ```

mod grid_file;

use std::f64::consts::PI;

const VISCOSITY: f64 = 0.01 / PI;
/// The cosine moves the exponent by at most 100, so beyond this `w` is below e⁻⁴⁴ of its peak.
const REACH: f64 = 12.0;
const NODES_PER_SIDE: i32 = 240;

/// The trapezoidal rule converges geometrically here: the integrand is analytic and decays fast.
fn solution(x: f64, t: f64, nodes_per_side: i32) -> f64 {
    let spread = (4.0 * VISCOSITY * t).sqrt();
    let (mut weighted, mut total) = (0.0, 0.0);
    for node in -nodes_per_side..=nodes_per_side {
        let s = REACH * f64::from(node) / f64::from(nodes_per_side);
        let (sin, cos) = (PI * (x - s * spread)).sin_cos();
        let weight = (-s * s - cos / (2.0 * PI * VISCOSITY)).exp();
        weighted += sin * weight;
        total += weight;
    }
    -weighted / total
}

fn main() -> std::io::Result<()> {
    let x: Vec<f64> = (0..256).map(|i| -1.0 + 2.0 * f64::from(i) / 255.0).collect();
    let t: Vec<f64> = (0..=100).map(|j| f64::from(j) / 100.0).collect();

    let change = |x, t| (solution(x, t, NODES_PER_SIDE) - solution(x, t, NODES_PER_SIDE / 2)).abs();
    let largest = x.iter().flat_map(|&x| t.iter().map(move |&t| change(x, t))).fold(0.0, f64::max);
    println!("half the nodes: largest change {largest:.1e}");

    grid_file::write("burgers.npz", &x, &t, |i, j| solution(x[i], t[j], NODES_PER_SIDE))
}
