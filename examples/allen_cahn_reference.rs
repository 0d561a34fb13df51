//! Writes `problems/data/allen_cahn.npz`, the solution of `u_t = 1e-4 u_xx + 5u - 5u³` with
//! `u(x, 0) = x² cos(πx)`, periodic on [-1, 1].
//!
//! Fourier modes in space, and Cox and Matthews' exponential Runge-Kutta method (ETDRK4) in time.
//! The initial data have a kink at the seam. Sampling them would alias an error of order 1/modes²
//! into every mode, so the run starts from their exact Fourier coefficients.

mod grid_file;

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

const DIFFUSIVITY: f64 = 1e-4;
const REACTION_RATE: f64 = 5.0;
const POINTS: usize = 512;
const INTERVALS: usize = 100;
const MODES: usize = 16_384;
const STEPS_PER_INTERVAL: usize = 20;

type Spectrum = Vec<Complex64>;

fn initial_value(x: f64) -> f64 {
    x * x * (PI * x).cos()
}

/// The coefficient of `exp(iπk(x + 1))` in the initial data.
fn initial_coefficient(k: usize) -> f64 {
    let of_square = |k: usize| if k == 0 { 1.0 / 3.0 } else { 2.0 / (PI * k as f64).powi(2) };
    -(of_square(k.abs_diff(1)) + of_square(k + 1)) / 2.0
}

/// `φₙ(z) = Σ zʲ / (j + n)!`. The recurrence cancels near zero, so the series is used there.
fn phi(n: u32, z: f64) -> f64 {
    let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
    if z.abs() < 1.0 {
        (0..20).map(|j| z.powi(j as i32) / factorial(j + n)).sum()
    } else {
        (0..n).fold(z.exp(), |previous, m| (previous - 1.0 / factorial(m)) / z)
    }
}

/// One mode's factors for one step.
struct Factors {
    half_decay: f64,
    half_gain: f64,
    stage_gains: [f64; 3],
}

impl Factors {
    fn new(k: usize, step: f64) -> Self {
        let z = -DIFFUSIVITY * (PI * k as f64).powi(2) * step;
        let [p1, p2, p3] = [1, 2, 3].map(|n| step * phi(n, z));
        Self {
            half_decay: (z / 2.0).exp(),
            half_gain: step / 2.0 * phi(1, z / 2.0),
            stage_gains: [p1 - 3.0 * p2 + 4.0 * p3, 2.0 * p2 - 4.0 * p3, 4.0 * p3 - p2],
        }
    }
}

struct Solver {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    factors: Vec<Factors>,
}

impl Solver {
    fn values(&self, spectrum: &[Complex64]) -> Vec<f64> {
        let mut buffer = spectrum.to_vec();
        self.inverse.process(&mut buffer);
        buffer.iter().map(|value| value.re).collect()
    }

    fn reaction(&self, spectrum: &[Complex64]) -> Spectrum {
        let scale = REACTION_RATE / spectrum.len() as f64;
        let rate = |u: f64| Complex64::from(scale * (u - u * u * u));
        let mut buffer: Spectrum = self.values(spectrum).into_iter().map(rate).collect();
        self.forward.process(&mut buffer);
        buffer
    }

    fn for_each_mode(&self, update: impl Fn(usize, &Factors) -> Complex64) -> Spectrum {
        self.factors.iter().enumerate().map(|(k, factors)| update(k, factors)).collect()
    }

    fn step(&self, u: &[Complex64]) -> Spectrum {
        let at_u = self.reaction(u);
        let a = self.for_each_mode(|k, f| f.half_decay * u[k] + f.half_gain * at_u[k]);
        let at_a = self.reaction(&a);
        let b = self.for_each_mode(|k, f| f.half_decay * u[k] + f.half_gain * at_a[k]);
        let at_b = self.reaction(&b);
        let c = self
            .for_each_mode(|k, f| f.half_decay * a[k] + f.half_gain * (2.0 * at_b[k] - at_u[k]));
        let at_c = self.reaction(&c);
        self.for_each_mode(|k, f| {
            let [first, middle, last] = f.stage_gains;
            let forcing = first * at_u[k] + middle * (at_a[k] + at_b[k]) + last * at_c[k];
            f.half_decay * f.half_decay * u[k] + forcing
        })
    }
}

/// The solution at `POINTS` even points, at the end of each of the `INTERVALS`.
fn solve(modes: usize, steps_per_interval: usize) -> Vec<Vec<f64>> {
    let step = 1.0 / (INTERVALS * steps_per_interval) as f64;
    let wavenumbers = || (0..modes).map(|index| index.min(modes - index));
    let mut planner = FftPlanner::new();
    let solver = Solver {
        forward: planner.plan_fft_forward(modes),
        inverse: planner.plan_fft_inverse(modes),
        factors: wavenumbers().map(|k| Factors::new(k, step)).collect(),
    };
    let mut spectrum: Spectrum = wavenumbers().map(|k| initial_coefficient(k).into()).collect();
    let next_snapshot = |_| {
        for _ in 0..steps_per_interval {
            spectrum = solver.step(&spectrum);
        }
        solver.values(&spectrum).into_iter().step_by(modes / POINTS).collect()
    };
    (0..INTERVALS).map(next_snapshot).collect()
}

fn report_change(coarsening: &str, coarse: &[Vec<f64>], fine: &[Vec<f64>]) {
    let (coarse, fine) = (coarse.concat(), fine.concat());
    let changes: Vec<f64> = coarse.iter().zip(&fine).map(|(a, b)| (a - b).abs()).collect();
    let norm = |numbers: &[f64]| numbers.iter().map(|x| x * x).sum::<f64>().sqrt();
    let relative = norm(&changes) / norm(&fine);
    let largest = changes.into_iter().fold(0.0, f64::max);
    println!("{coarsening}: largest change {largest:.1e}, relative L2 {relative:.1e}");
}

fn main() -> std::io::Result<()> {
    let snapshots = solve(MODES, STEPS_PER_INTERVAL);
    report_change("half the modes", &solve(MODES / 2, STEPS_PER_INTERVAL), &snapshots);
    report_change("half the steps", &solve(MODES, STEPS_PER_INTERVAL / 2), &snapshots);

    let x: Vec<f64> = (0..POINTS).map(|i| -1.0 + 2.0 * i as f64 / POINTS as f64).collect();
    let t: Vec<f64> = (0..=INTERVALS).map(|j| j as f64 / INTERVALS as f64).collect();
    // The series converges slowly at the kink, so the first column comes from the formula.
    let u = |i: usize, j: usize| if j == 0 { initial_value(x[i]) } else { snapshots[j - 1][i] };
    grid_file::write("allen_cahn.npz", &x, &t, u)
}
