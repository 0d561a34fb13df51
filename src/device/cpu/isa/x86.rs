//! Prefetching and unzipping for AVX2 (`V3`) and AVX-512 (`V4`).

use std::arch::x86_64::_MM_HINT_T0;

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::Isa;

/// AVX2 shuffles each half of a vector apart. This puts their quarters in order.
#[inline(always)]
fn join_halves<V: bytemuck::Pod>(simd: V3, vector: impl bytemuck::Pod) -> V {
    cast(simd.avx2._mm256_permute4x64_pd::<0b11_01_10_00>(cast(vector)))
}

impl Isa for V3 {
    #[inline(always)]
    fn prefetch(self, address: *const i8) {
        self.sse._mm_prefetch::<_MM_HINT_T0>(address)
    }

    #[inline(always)]
    fn unzip_f32(self, a: Self::f32s, b: Self::f32s) -> [Self::f32s; 2] {
        [
            join_halves(self, self.avx._mm256_shuffle_ps::<0b10_00_10_00>(cast(a), cast(b))),
            join_halves(self, self.avx._mm256_shuffle_ps::<0b11_01_11_01>(cast(a), cast(b))),
        ]
    }

    #[inline(always)]
    fn unzip_f64(self, a: Self::f64s, b: Self::f64s) -> [Self::f64s; 2] {
        [
            join_halves(self, self.avx._mm256_unpacklo_pd(cast(a), cast(b))),
            join_halves(self, self.avx._mm256_unpackhi_pd(cast(a), cast(b))),
        ]
    }
}

impl Isa for V4 {
    #[inline(always)]
    fn prefetch(self, address: *const i8) {
        self.sse._mm_prefetch::<_MM_HINT_T0>(address)
    }

    #[inline(always)]
    fn unzip_f32(self, a: Self::f32s, b: Self::f32s) -> [Self::f32s; 2] {
        const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
        const ODD: [u32; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31];
        [
            cast(self.avx512f._mm512_permutex2var_ps(cast(a), cast(EVEN), cast(b))),
            cast(self.avx512f._mm512_permutex2var_ps(cast(a), cast(ODD), cast(b))),
        ]
    }

    #[inline(always)]
    fn unzip_f64(self, a: Self::f64s, b: Self::f64s) -> [Self::f64s; 2] {
        const EVEN: [u64; 8] = [0, 2, 4, 6, 8, 10, 12, 14];
        const ODD: [u64; 8] = [1, 3, 5, 7, 9, 11, 13, 15];
        [
            cast(self.avx512f._mm512_permutex2var_pd(cast(a), cast(EVEN), cast(b))),
            cast(self.avx512f._mm512_permutex2var_pd(cast(a), cast(ODD), cast(b))),
        ]
    }
}
