//! Every scalar operation from luminal's primitives, to about single precision.

use std::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, LN_2, LOG2_E, LOG10_2, PI};

use super::emitter::Primitive;
use super::matrix::Matrix;
use crate::symbolic::{Binary, Unary};

pub fn unary<'e, 'g>(operation: Unary, a: Matrix<'e, 'g>) -> Matrix<'e, 'g> {
    match operation {
        Unary::Sin => a.sin(),
        Unary::Cos => a.cos(),
        Unary::Tan => a.sin() / a.cos(),
        Unary::Asin => (a / ((1.0 - a) * (1.0 + a)).sqrt()).atan(),
        Unary::Acos => ((1.0 - a) / (1.0 + a)).sqrt().atan() * 2.0,
        Unary::Atan => a.atan(),
        Unary::Sinh => a.abs().below(1.0).select(a.small_sinh(), a.half_exp() - (-a).half_exp()),
        Unary::Cosh => a.cosh(),
        Unary::Tanh => a.tanh(),
        Unary::Sech => a.cosh().recip(),
        Unary::Exp => a.exp(),
        Unary::Log => a.ln(),
        Unary::Log10 => a.log2() * LOG10_2,
        Unary::Sqrt => a.sqrt(),
        Unary::Abs => a.abs(),
        Unary::Sign => (a.above(0.0) - a.below(0.0)).only_where(a.is_number()),
        Unary::Floor => a.floor(),
        Unary::Erf => a.erf_and_erfc()[0],
        Unary::Erfc => a.erf_and_erfc()[1],
        Unary::Special(function) => a.special(function),
    }
}

pub fn binary<'e, 'g>(operation: Binary, a: Matrix<'e, 'g>, b: Matrix<'e, 'g>) -> Matrix<'e, 'g> {
    match operation {
        Binary::Add => a + b,
        Binary::Mul => a * b,
        Binary::Div => a / b,
        Binary::Pow => a.pow(b),
        Binary::Less => a.below(b),
        Binary::LessEqual => a.at_most(b),
        Binary::Atan2 => a.atan2(b),
        Binary::Min => -binary(Binary::Max, -a, -b),
        Binary::Max => a.greater_number(b).only_where(a.is_number() * b.is_number()),
    }
}

fn factorial(n: i32) -> f64 {
    (1..=n).map(f64::from).product()
}

impl Matrix<'_, '_> {
    pub fn sin(self) -> Self {
        self.unary(Primitive::Sin)
    }

    /// Halving an angle is exact, where adding a quarter turn to a large one is not.
    pub fn cos(self) -> Self {
        let sine = (self * 0.5).sin();
        sine * sine * -2.0 + 1.0
    }

    pub fn tanh(self) -> Self {
        let decay = (self.abs() * (-2.0 * LOG2_E)).exp2();
        let large = self.polarity() * (1.0 - decay) / (1.0 + decay);
        // Near zero `1 - decay` cancels.
        self.abs().below(0.5).select(self.small_sinh() / self.cosh(), large)
    }

    /// tanh in a tenth as many primitives. Its absolute error is small, but near zero its relative
    /// error is not.
    pub fn quick_tanh(self) -> Self {
        ((self * (2.0 * LOG2_E)).exp2() + 1.0).recip() * -2.0 + 1.0
    }

    /// A constant power, other than zero, of numbers that are not negative.
    pub fn raised_to(self, power: f64) -> Self {
        (self.log2() * power).exp2()
    }

    pub fn sqrt(self) -> Self {
        self.unary(Primitive::Sqrt)
    }

    fn exp2(self) -> Self {
        self.unary(Primitive::Exp2)
    }

    fn log2(self) -> Self {
        self.unary(Primitive::Log2)
    }

    pub fn ln(self) -> Self {
        self.log2() * LN_2
    }

    pub fn exp(self) -> Self {
        (self * LOG2_E).exp2()
    }

    /// `eˣ / 2`, which can be finite when `eˣ` is not.
    fn half_exp(self) -> Self {
        (self * LOG2_E + -1.0).exp2()
    }

    pub fn cosh(self) -> Self {
        self.half_exp() + (-self).half_exp()
    }

    /// The sign as 1 or -1, even at zero.
    pub fn polarity(self) -> Self {
        self.has_minus_sign().as_sign()
    }

    pub fn abs(self) -> Self {
        self * self.polarity()
    }

    pub fn floor(self) -> Self {
        let fraction = self % 1.0;
        // An infinity has no remainder.
        fraction.is_number().select(self - fraction - fraction.below(0.0), self)
    }

    /// The first terms of `Σ coefficient(k) · x²ᵏ⁺¹`.
    fn odd_series(self, terms: i32, coefficient: impl Fn(i32) -> f64) -> Self {
        self * (self * self).polynomial(&(0..terms).map(coefficient).collect::<Vec<_>>())
    }

    /// sinh by Taylor's series, for magnitudes up to 1.
    fn small_sinh(self) -> Self {
        self.odd_series(5, |k| factorial(2 * k + 1).recip())
    }

    fn atan(self) -> Self {
        let steep = self.abs().above(1.0);
        let tangent = steep.select(self.recip(), self);
        // Halving the angle brings its tangent below 0.42, where Taylor's series is quick.
        let halved = tangent / ((tangent * tangent + 1.0).sqrt() + 1.0);
        let angle = halved.odd_series(9, |k| 2.0 * (-1f64).powi(k) / f64::from(2 * k + 1));
        steep * self.polarity() * FRAC_PI_2 + steep.as_sign() * angle
    }

    fn atan2(self, x: Self) -> Self {
        let (rise, run) = (self.abs(), x.abs());
        // Neither 0/0 nor ∞/∞ is a number, but both have an angle.
        let acute = rise.equals(run).select(rise.above(0.0), rise / run).atan();
        let leftward = x.has_minus_sign();
        self.polarity() * (leftward * PI + leftward.as_sign() * acute)
    }

    /// Taylor's series near zero, and Laplace's continued fraction for `1 - erf` further out.
    fn erf_and_erfc(self) -> [Self; 2] {
        let near = self.odd_series(16, |k| {
            FRAC_2_SQRT_PI * (-1f64).powi(k) / (factorial(k) * f64::from(2 * k + 1))
        });
        let size = self.abs();
        let fraction = (1..=32).rfold(size, |rest, k: i32| size + 0.5 * f64::from(k) / rest);
        let tail = (-(size * size)).exp() * (0.5 * FRAC_2_SQRT_PI) / fraction;
        let erf = size.below(1.5).select(near, self.polarity() * (1.0 - tail));
        [erf, self.below(1.5).select(1.0 - erf, tail)]
    }

    fn pow(self, exponent: Self) -> Self {
        let size = self.abs();
        // These are 1, though the logarithm of the power may come out as 0·∞.
        let is_one =
            exponent.equals(0.0).or(self.equals(1.0)).or(size.equals(1.0) * exponent.is_number());
        let magnitude = is_one.select(1.0, (size.log2() * exponent).exp2());
        let odd = (exponent % 2.0).abs().equals(1.0);
        let fractional = (exponent % 1.0).abs().above(0.0);
        let complex = self.below(0.0) * self.above(f64::NEG_INFINITY) * fractional;
        (magnitude * (self.has_minus_sign() * odd).as_sign()).only_where(complex.negated_flag())
    }
}
