//! The self-scaled Broyden update (Urbán, Stefanou and Pons, arXiv 2405.04230).

use serde::{Deserialize, Serialize};

use super::inverse_hessian::InverseHessian;
use super::line_search::{Curvature, Secant};
use super::tuning::LEAST_MISALIGNMENT;
use super::vectors::{add_scaled, combine, dot};

#[derive(Clone, Serialize, Deserialize)]
pub struct Broyden {
    size: usize,
    matrix: InverseHessian,
}

impl Broyden {
    pub fn new(size: usize) -> Self {
        Broyden { size, matrix: InverseHessian::identity(size) }
    }
}

impl Curvature for Broyden {
    fn direction(&mut self, gradient: &[f64]) -> Vec<f64> {
        self.matrix.times(gradient).iter().map(|component| -component).collect()
    }

    /// One product with the matrix serves both the update and the next direction: `H·y` follows from
    /// `H·g` and the last direction, and the update is a combination of `s` and `H·y`.
    fn update(&mut self, secant: &Secant) -> Vec<f64> {
        let unchanged = self.direction(secant.gradient);
        let s: Vec<f64> =
            secant.direction.iter().map(|component| secant.length * component).collect();
        let y = combine(1.0, secant.gradient, -1.0, secant.old_gradient);
        let hy = combine(1.0, secant.direction, -1.0, &unchanged);
        let (ys, yhy) = (dot(&y, &s), dot(&y, &hy));
        let b = -secant.length * dot(&s, secant.old_gradient) / ys;
        let (tau, phi) = self_scaling(yhy / ys, b, self.size);
        if !(ys > 0.0 && yhy > 0.0 && tau > 0.0 && (tau * phi).is_finite()) {
            return unchanged;
        }

        // H ← H/τ + s·pᵀ + Hy·qᵀ
        let mixed = -phi / (ys * tau);
        let p = combine(phi * yhy / (ys * ys * tau) + 1.0 / ys, &s, mixed, &hy);
        let q = combine(mixed, &s, (phi - 1.0) / (yhy * tau), &hy);
        let mut direction = combine(1.0 / tau, &unchanged, -dot(&p, secant.gradient), &s);
        add_scaled(&mut direction, -dot(&q, secant.gradient), &hy);
        self.matrix.update(1.0 / tau, [(s, p), (hy, q)]);
        direction
    }

    fn reads(&self) -> usize {
        self.size * self.size
    }

    fn reset(&mut self) {
        *self = Broyden::new(self.size);
    }
}

/// The scale `τ` and the member `φ` of Broyden's family, from `h = yᵀHy/yᵀs` and `b = sᵀH⁻¹s/yᵀs`.
pub fn self_scaling(h: f64, b: f64, size: usize) -> (f64, f64) {
    let a = (b * h - 1.0).max(LEAST_MISALIGNMENT);
    let rho = (h * (1.0 - (a / (1.0 + a)).sqrt())).min(1.0);
    let theta = ((rho - 1.0) / a).max(rho.recip().min((1.0 - b) / b));
    let sigma = 1.0 + theta * a;
    let p = sigma.abs().powf(1.0 / (1.0 - size.max(2) as f64));
    let r = b.recip().min(1.0);
    let tau = if theta <= 0.0 { (r * p).min(sigma) } else { r * p.min(theta.recip()) };
    (tau, (1.0 - theta) / sigma)
}
