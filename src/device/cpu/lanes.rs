//! The SIMD vocabulary that each kernel is written in, once for every instruction set and precision.
//!
//! Everything here must inline into a [`Lanes::enter`] call to get that call's instructions. That is
//! why the kernels use plain loops where closures would read better.

use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Sub};

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::isa::Isa;

/// Vectors side by side in a [`Row`]: enough independent work to hide each instruction's latency.
pub const ROW_VECTORS: usize = 4;

/// One instruction set at one precision.
pub trait Lanes: Copy + Send + Sync + 'static {
    type Scalar: Pod + Into<f64> + Send + Sync;
    type Vector: Pod + Send + Sync;
    const COUNT: usize = size_of::<Self::Vector>() / size_of::<Self::Scalar>();
    /// Points in a tile.
    const TILE: usize = ROW_VECTORS * Self::COUNT;
    const IS_DOUBLE: bool = size_of::<Self::Scalar>() == 8;
    const HAS_32_REGISTERS: bool;
    /// Adding this rounds to a whole number `n`, and leaves the exponent field of `2ⁿ` in the low bits.
    const ROUNDER: f64;

    /// Runs a kernel with this instruction set enabled.
    fn enter<R>(self, kernel: impl FnOnce() -> R) -> R;
    /// Only a hint, so any address will do.
    fn prefetch(self, address: *const Self::Scalar);
    fn narrow(value: f64) -> Self::Scalar;
    fn splat(self, value: Self::Scalar) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// The even lanes of `a` and then of `b`, and the odd ones.
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// `2ⁿ`, given `n + ROUNDER`.
    fn power_of_two(self, rounded: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn row(self, value: f64) -> Row<Self> {
        Row { lanes: self, vectors: [self.splat(Self::narrow(value)); ROW_VECTORS] }
    }
}

#[derive(Clone, Copy)]
pub struct Vectors<S, T>(S, PhantomData<T>);

impl<S, T> Vectors<S, T> {
    pub fn new(simd: S) -> Self {
        Vectors(simd, PhantomData)
    }
}

macro_rules! lanes {
    ($scalar:ty, $bits:ty, $vector:ident, $splat:ident, $mul_add:ident, $unzip:ident, $($ours:ident = $theirs:ident),*) => {
        impl<S: Isa> Lanes for Vectors<S, $scalar> {
            type Scalar = $scalar;
            type Vector = S::$vector;
            const HAS_32_REGISTERS: bool = S::REGISTER_COUNT >= 32;
            const ROUNDER: f64 = ((3u64 << (<$scalar>::MANTISSA_DIGITS - 2)) + <$scalar>::MAX_EXP as u64 - 1) as f64;

            #[inline(always)]
            fn enter<R>(self, kernel: impl FnOnce() -> R) -> R {
                self.0.vectorize(kernel)
            }

            #[inline(always)]
            fn prefetch(self, address: *const $scalar) {
                self.0.prefetch(address.cast())
            }

            #[inline(always)]
            fn narrow(value: f64) -> $scalar {
                value as $scalar
            }

            #[inline(always)]
            fn splat(self, value: $scalar) -> Self::Vector {
                self.0.$splat(value)
            }

            #[inline(always)]
            fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector {
                self.0.$mul_add(a, b, c)
            }

            #[inline(always)]
            fn unzip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
                self.0.$unzip(a, b)
            }

            #[inline(always)]
            fn power_of_two(self, rounded: Self::Vector) -> Self::Vector {
                let mut vector = [rounded];
                for bits in cast_slice_mut::<_, $bits>(&mut vector) {
                    *bits <<= <$scalar>::MANTISSA_DIGITS - 1;
                }
                vector[0]
            }

            $(#[inline(always)]
            fn $ours(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                self.0.$theirs(a, b)
            })*
        }
    };
}

lanes! {
    f32, u32, f32s, splat_f32s, mul_add_e_f32s, unzip_f32, add = add_f32s, sub = sub_f32s, mul = mul_f32s,
    div = div_f32s, min = min_f32s, max = max_f32s
}
lanes! {
    f64, u64, f64s, splat_f64s, mul_add_e_f64s, unzip_f64, add = add_f64s, sub = sub_f64s, mul = mul_f64s,
    div = div_f64s, min = min_f64s, max = max_f64s
}

/// One number at each point of a tile.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Row<L: Lanes> {
    pub vectors: [L::Vector; ROW_VECTORS],
    pub lanes: L,
}

macro_rules! each_vector {
    ($row:ident, $index:ident => $value:expr) => {{
        let mut result = $row;
        for $index in 0..ROW_VECTORS {
            result.vectors[$index] = $value;
        }
        result
    }};
}

macro_rules! row_operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<L: Lanes> $operator for Row<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_vector!(self, i => self.lanes.$method(self.vectors[i], other.vectors[i]))
            }
        }
    )*};
}

row_operators!(Add add, Sub sub, Mul mul, Div div);

impl<L: Lanes> Row<L> {
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        each_vector!(self, i => self.lanes.mul_add(self.vectors[i], factor.vectors[i], term.vectors[i]))
    }

    #[inline(always)]
    pub fn clamp(mut self, limit: f64) -> Self {
        if L::COUNT == 1 {
            // The scalar `min` and `max` would drop a NaN.
            for scalar in self.scalars_mut() {
                *scalar = L::narrow(f64::clamp((*scalar).into(), -limit, limit));
            }
            return self;
        }
        let lanes = self.lanes;
        let (low, high) = (lanes.splat(L::narrow(-limit)), lanes.splat(L::narrow(limit)));
        // x86 passes on the second operand's NaN.
        each_vector!(self, i => lanes.min(high, lanes.max(low, self.vectors[i])))
    }

    #[inline(always)]
    pub fn power_of_two(self) -> Self {
        each_vector!(self, i => self.lanes.power_of_two(self.vectors[i]))
    }

    /// The polynomial with these coefficients, lowest power first.
    #[inline(always)]
    pub fn polynomial(self, coefficients: &[f64]) -> Self {
        let mut value = self.lanes.row(coefficients[coefficients.len() - 1]);
        for index in (0..coefficients.len() - 1).rev() {
            value = value.mul_add(self, self.lanes.row(coefficients[index]));
        }
        value
    }

    #[inline(always)]
    pub fn total(&self) -> f64 {
        let ([a, b, c, d], lanes) = (self.vectors, self.lanes);
        let sums = [lanes.add(lanes.add(a, b), lanes.add(c, d))];
        cast_slice::<_, L::Scalar>(&sums).iter().map(|&sum| sum.into()).sum()
    }

    #[inline(always)]
    pub fn scalars(&self) -> &[L::Scalar] {
        cast_slice(&self.vectors)
    }

    #[inline(always)]
    pub fn scalars_mut(&mut self) -> &mut [L::Scalar] {
        cast_slice_mut(&mut self.vectors)
    }

    /// Reads up to a tile of values. Lanes past their end take `padding`.
    #[inline(always)]
    pub fn load(&mut self, values: &[f64], padding: f64) {
        for (scalar, &value) in self.scalars_mut().iter_mut().zip(values) {
            *scalar = L::narrow(value);
        }
        self.scalars_mut()[values.len()..].fill(L::narrow(padding));
    }

    #[inline(always)]
    pub fn store(&self, values: &mut [f64]) {
        for (value, &scalar) in values.iter_mut().zip(self.scalars()) {
            *value = scalar.into();
        }
    }
}
