//! Bessel's functions and the gamma function from luminal's primitives, to about five digits.
//!
//! A graph cannot loop until a sum converges, so each has a fixed number of terms, enough for single precision.

use std::f64::consts::{FRAC_2_PI, FRAC_2_SQRT_PI, PI, TAU};

use super::matrix::Matrix;
use crate::symbolic::polygamma::{cotangent_polynomial, factorial, stirling_coefficients};
use crate::symbolic::{Bessel, EULER, Special};

/// `J` and `Y` come from Taylor's series below this, with so many terms, and from Hankel's integral above it.
const NEAR_ZERO: (f64, u16) = (2.0, 8);
/// The nodes of Hankel's integral and their spacing.
const HANKEL_RULE: (u16, f64) = (11, 0.42);
/// Terms of the series of `I`, which overflows before it needs more.
const TERMS_OF_GROWTH: u16 = 80;
/// The nodes of the integral for `K`, and the e-folds by which its integrand falls over them.
const DECAY_RULE: (u16, f64) = (32, 20.0);
/// How far beyond the wanted order the ratios of `J` begin, beside twice the order's root.
const SPARE_RATIOS: u16 = 12;
/// Steps to where three terms of Stirling's series are enough.
const STEPS_TO_STIRLING: u16 = 5;

impl Matrix<'_, '_> {
    pub fn special(self, function: Special) -> Self {
        let with_parity = |order: u16, of_size: Self| {
            if order % 2 == 1 { of_size * self.polarity() } else { of_size }
        };
        let off_the_pole = |pole: f64, value: Self| {
            self.equals(0.0).select(pole, value).only_where(self.below(0.0).negated_flag())
        };
        match function {
            Special::Bessel(Bessel::J, order) => with_parity(order, self.abs().bessel_j(order)),
            Special::Bessel(Bessel::Y, order) => {
                off_the_pole(f64::NEG_INFINITY, self.raised(self.first_two_y(), order, -1.0))
            }
            Special::Bessel(Bessel::I, order) => self.taylor(order, 1.0, TERMS_OF_GROWTH),
            Special::Bessel(Bessel::K, order) => {
                off_the_pole(f64::INFINITY, self.raised(self.first_two_k(), order, 1.0))
            }
            Special::Gamma => self.gamma(),
            Special::Polygamma(order) => self.polygamma(order),
        }
    }

    /// The series of `Iₙ`, or with a negative `sign` of `Jₙ`.
    fn taylor(self, order: u16, sign: f64, terms: u16) -> Self {
        let (square, n) = (self * self, f64::from(order));
        let sum = (1..terms).map(f64::from).rfold(self.filled_with(1.0), |rest, k| {
            rest * (square * (0.25 * sign / (k * (k + n)))) + 1.0
        });
        (1..=order).fold(sum, |product, k| product * (self * (0.5 / f64::from(k))))
    }

    /// From the first two orders, by `fₙ₊₁ = 2n/x·fₙ + sign·fₙ₋₁`.
    fn raised(self, first: [Self; 2], order: u16, sign: f64) -> Self {
        let next = |[lower, upper]: [Self; 2], n: u16| {
            [upper, 2.0 * f64::from(n) / self * upper + lower * sign]
        };
        (1..order).fold(first, next)[usize::from(order > 0)]
    }

    /// `[[J₀, J₁], [Y₀, Y₁]]` away from zero, from Hankel's integrals
    /// `Jₙ + iYₙ = √(2/πx)·exp(i(x - nπ/2 - π/4))·∫ exp(-s²)·(2s²)ⁿ·(1 + is²/2x)ⁿ⁻¹ᐟ² ds/√π` over the whole line.
    fn hankel(self) -> [[Self; 2]; 2] {
        let (nodes, step) = HANKEL_RULE;
        let [mut p0, mut q0, mut p1, mut q1] = [self.filled_with(0.0); 4];
        for square in (0..nodes).map(|node| ((f64::from(node) + 0.5) * step).powi(2)) {
            let weight = FRAC_2_SQRT_PI * step * (-square).exp();
            let slope = 0.5 * square / self;
            let modulus = (slope * slope + 1.0).sqrt();
            let real = (modulus * 0.5 + 0.5).sqrt();
            let imaginary = slope * 0.5 / real;
            (p0, q0) = (p0 + real * weight / modulus, q0 - imaginary * weight / modulus);
            (p1, q1) =
                (p1 + real * (2.0 * square * weight), q1 + imaginary * (2.0 * square * weight));
        }
        let size = (self * PI).sqrt().recip();
        let (cosine, sine) = ((self.cos() + self.sin()) * size, (self.sin() - self.cos()) * size);
        [
            [p0 * cosine - q0 * sine, p1 * sine + q1 * cosine],
            [p0 * sine + q0 * cosine, q1 * sine - p1 * cosine],
        ]
    }

    /// Of numbers that are not negative.
    fn bessel_j(self, order: u16) -> Self {
        let ([j, y], (near, terms)) = (self.hankel(), NEAR_ZERO);
        let mut far = self.raised(j, order, -1.0);
        if f64::from(order) > near {
            // Below its order the recurrence is stable only downwards, where it gives the ratios
            // `Jₖ/Jₖ₋₁`. The Wronskian `J₁Y₀ - J₀Y₁ = 2/πx` then fixes their scale.
            let (mut ratio, mut ratios) = (self.filled_with(0.0), Vec::new());
            for k in (1..=order + SPARE_RATIOS + 2 * order.isqrt()).rev() {
                ratio = self / (2.0 * f64::from(k) - self * ratio);
                ratios.extend((k <= order).then_some(ratio));
            }
            let first = FRAC_2_PI / (self * (ratio * y[0] - y[1]));
            let value = ratios.into_iter().rfold(first, |product, ratio| product * ratio);
            far = self.below(f64::from(order)).select(value, far);
        }
        self.below(near).select(self.taylor(order, -1.0, terms), far)
    }

    /// Near zero, `Y₀ = 2/π·Σ (ln(x/2) + γ - Hₖ)·(-x²/4)ᵏ/k!²` with the harmonic numbers `Hₖ`, and `Y₁ = -Y₀′`.
    fn first_two_y(self) -> [Self; 2] {
        let (near, terms) = NEAR_ZERO;
        let (mut term, mut factor) = (self.filled_with(FRAC_2_PI), (self * 0.5).ln() + EULER);
        let [mut zeroth, mut first] = [self.filled_with(0.0); 2];
        for k in (0..terms).map(f64::from) {
            (zeroth, first) = (zeroth + term * factor, first - term * (factor * (2.0 * k) + 1.0));
            term = term * (self * self) * (-0.25 / (k + 1.0).powi(2));
            factor = factor - (k + 1.0).recip();
        }
        let [_, far] = self.hankel();
        [self.below(near).select(zeroth, far[0]), self.below(near).select(first / self, far[1])]
    }

    /// `Kₙ = ∫ exp(-x·cosh t)·cosh(nt) dt` from zero, by the midpoint rule as far as it matters.
    fn first_two_k(self) -> [Self; 2] {
        let (nodes, folds) = DECAY_RULE;
        let reach = folds / self;
        let step = (reach + 1.0 + reach.sqrt() * (reach + 2.0).sqrt()).ln() / f64::from(nodes);
        let [mut zeroth, mut first] = [self.filled_with(0.0); 2];
        for node in 0..nodes {
            let cosh = (step * (f64::from(node) + 0.5)).cosh();
            let term = (-(self * cosh)).exp() * step;
            (zeroth, first) = (zeroth + term, first + term * cosh);
        }
        [zeroth, first]
    }

    /// A flag for where `1 - x` is to be used in place of `x`, the one that is used, and the sine and cosine of `πx`.
    fn reflected(self) -> [Self; 4] {
        // An angle near zero keeps the sine's digits beside a pole.
        let whole = (self + 0.5).floor();
        let (angle, sign) = ((self - whole) * PI, (whole % 2.0).abs().as_sign());
        let is_left = self.below(0.0);
        [is_left, is_left.select(1.0 - self, self), angle.sin() * sign, angle.cos() * sign]
    }

    /// By Stirling's series a few steps on, and `Γ(x)·Γ(1 - x) = π/sin(πx)`.
    fn gamma(self) -> Self {
        let [is_left, x, sine, _] = self.reflected();
        let far = x + f64::from(STEPS_TO_STIRLING);
        let tail = (far * far).recip().polynomial(&[1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0]) / far;
        // The result can be finite when the value further on is not, so that is taken as two factors.
        let root = (((far - 0.5) * far.ln() - far + tail) * 0.5).exp();
        let value = (0..STEPS_TO_STIRLING).fold(root, |rest, step| rest / (x + f64::from(step)));
        let value = value * root * TAU.sqrt();
        is_left.select((PI / (sine * value)).only_where(sine.abs().above(0.0)), value)
    }

    /// By the formulas of [`crate::symbolic::polygamma`].
    fn polygamma(self, order: u16) -> Self {
        let [is_left, x, sine, cosine] = self.reflected();
        let parity = if order.is_multiple_of(2) { 1.0 } else { -1.0 };
        let over_power = |value: Self, base: Self| (0..order).fold(value, |rest, _| rest / base);
        let steps = STEPS_TO_STIRLING + order;
        let near = (0..steps).rfold(self.filled_with(0.0), |sum, step| {
            let base = x + f64::from(step);
            sum + over_power(factorial(order) / base, base)
        });
        let far = x + f64::from(steps);
        let coefficients =
            Vec::from_iter([0.0].into_iter().chain(stirling_coefficients(order).take(4)));
        let tail = (far * far).recip().polynomial(&coefficients) + 0.5 * factorial(order) / far;
        let series = order.checked_sub(1).map_or_else(|| tail - far.ln(), |n| tail + factorial(n));
        let value = (near + over_power(series, far)) * -parity;
        is_left.select(
            value * parity - (cosine / sine).polynomial(&cotangent_polynomial(order)),
            value,
        )
    }
}
