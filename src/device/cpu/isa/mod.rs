//! The instructions that pulp does not offer portably.

#[cfg(target_arch = "x86_64")]
mod x86;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use pulp::Simd;

pub trait Isa: Simd {
    #[inline(always)]
    fn prefetch(self, _address: *const i8) {}

    #[inline(always)]
    fn unzip_f32(self, a: Self::f32s, b: Self::f32s) -> [Self::f32s; 2] {
        unzip::<f32, _>([a, b])
    }

    #[inline(always)]
    fn unzip_f64(self, a: Self::f64s, b: Self::f64s) -> [Self::f64s; 2] {
        unzip::<f64, _>([a, b])
    }
}

#[inline(always)]
fn unzip<T: Pod, V: Pod>(both: [V; 2]) -> [V; 2] {
    let (mut parted, lanes) = (both, size_of::<V>() / size_of::<T>());
    for (index, &value) in cast_slice::<V, T>(&both).iter().enumerate() {
        cast_slice_mut::<V, T>(&mut parted)[index % 2 * lanes + index / 2] = value;
    }
    parted
}

impl Isa for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Isa for pulp::aarch64::Neon {}
