//! The SIMD vocabulary that each kernel is written in, once for every instruction set and precision.
//!
//! Everything here must inline into a [`Lanes::enter`] call to get that call's instructions. That is
//! why the kernels use plain loops where closures would read better.

use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Sub};

use bytemuck::{Pod, cast, cast_slice, cast_slice_mut};
use pulp::Simd;

/// Vectors side by side in a [`Row`]: enough independent work to hide each instruction's latency.
pub const ROW_VECTORS: usize = 4;

/// What pulp does not offer portably.
pub trait Isa: Simd {
    /// The sums of neighbouring lanes of `a`, then those of `b`.
    #[inline(always)]
    fn pair_sums_f32(self, a: Self::f32s, b: Self::f32s) -> Self::f32s {
        pair_sums::<f32, _>(a, b)
    }

    #[inline(always)]
    fn pair_sums_f64(self, a: Self::f64s, b: Self::f64s) -> Self::f64s {
        pair_sums::<f64, _>(a, b)
    }
}

#[inline(always)]
fn pair_sums<T: Pod + Add<Output = T>, V: Pod>(a: V, b: V) -> V {
    let (both, mut sums) = ([a, b], [a]);
    for (sum, pair) in
        cast_slice_mut::<V, T>(&mut sums).iter_mut().zip(cast_slice::<V, T>(&both).chunks_exact(2))
    {
        *sum = pair[0] + pair[1];
    }
    sums[0]
}

impl Isa for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Isa for pulp::aarch64::Neon {}

#[cfg(target_arch = "x86_64")]
impl Isa for pulp::x86::V3 {
    #[inline(always)]
    fn pair_sums_f32(self, a: Self::f32s, b: Self::f32s) -> Self::f32s {
        let by_halves = self.avx._mm256_hadd_ps(cast(a), cast(b));
        cast(self.avx2._mm256_permute4x64_pd::<0b11_01_10_00>(cast(by_halves)))
    }

    #[inline(always)]
    fn pair_sums_f64(self, a: Self::f64s, b: Self::f64s) -> Self::f64s {
        let by_halves = self.avx._mm256_hadd_pd(cast(a), cast(b));
        cast(self.avx2._mm256_permute4x64_pd::<0b11_01_10_00>(by_halves))
    }
}

#[cfg(target_arch = "x86_64")]
impl Isa for pulp::x86::V4 {
    #[inline(always)]
    fn pair_sums_f32(self, a: Self::f32s, b: Self::f32s) -> Self::f32s {
        const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
        const ODD: [u32; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31];
        let even = self.avx512f._mm512_permutex2var_ps(cast(a), cast(EVEN), cast(b));
        let odd = self.avx512f._mm512_permutex2var_ps(cast(a), cast(ODD), cast(b));
        self.add_f32s(cast(even), cast(odd))
    }

    #[inline(always)]
    fn pair_sums_f64(self, a: Self::f64s, b: Self::f64s) -> Self::f64s {
        const EVEN: [u64; 8] = [0, 2, 4, 6, 8, 10, 12, 14];
        const ODD: [u64; 8] = [1, 3, 5, 7, 9, 11, 13, 15];
        let even = self.avx512f._mm512_permutex2var_pd(cast(a), cast(EVEN), cast(b));
        let odd = self.avx512f._mm512_permutex2var_pd(cast(a), cast(ODD), cast(b));
        self.add_f64s(cast(even), cast(odd))
    }
}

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
    fn narrow(value: f64) -> Self::Scalar;
    fn splat(self, value: Self::Scalar) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    fn pair_sums(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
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
    ($scalar:ty, $bits:ty, $vector:ident, $splat:ident, $mul_add:ident, $($ours:ident = $theirs:ident),*) => {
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
    f32, u32, f32s, splat_f32s, mul_add_e_f32s, add = add_f32s, sub = sub_f32s, mul = mul_f32s,
    div = div_f32s, min = min_f32s, max = max_f32s, pair_sums = pair_sums_f32
}
lanes! {
    f64, u64, f64s, splat_f64s, mul_add_e_f64s, add = add_f64s, sub = sub_f64s, mul = mul_f64s,
    div = div_f64s, min = min_f64s, max = max_f64s, pair_sums = pair_sums_f64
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
