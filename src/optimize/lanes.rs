//! The innermost loops of a QR decomposition and of its solves, on the widest vectors that the processor has.
//!
//! Each is a type, since a closure would not always be inlined where those instructions are allowed.

use faer::{Mat, MatRef};
use pulp::{Simd, WithSimd};

use super::tuning::WIDE_PANEL;

pub fn in_lanes<Loop: WithSimd>(work: Loop) -> Loop::Output {
    pulp::Arch::new().dispatch(work)
}

pub struct Dot<'a>(pub &'a [f64], pub &'a [f64]);

/// `target ← (I - factor·v·vᵀ)·target`
pub struct ReflectOne<'a> {
    pub v: &'a [f64],
    pub factor: f64,
    pub target: &'a mut [f64],
}

/// `I - V·Tᵀ·Vᵀ` on each of `count` vectors, from their `first_row` on.
pub struct ReflectAll<'a> {
    pub v: &'a Mat<f64>,
    pub t: &'a Mat<f64>,
    pub first_row: usize,
    pub vectors: &'a mut [f64],
    pub count: usize,
}

pub struct BackSubstitute<'a> {
    pub r: MatRef<'a, f64>,
    pub vectors: &'a mut [f64],
    pub count: usize,
}

impl WithSimd for Dot<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        dot(simd, self.0, self.1)
    }
}

impl WithSimd for ReflectOne<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        subtract(simd, self.target, self.factor * dot(simd, self.v, self.target), self.v);
    }
}

impl WithSimd for ReflectAll<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let ReflectAll { v, t, first_row, vectors, count } = self;
        let (length, width, mut along) = (vectors.len() / count, v.ncols(), [0.0; WIDE_PANEL]);
        for vector in vectors.chunks_mut(length) {
            let target = &mut vector[first_row..][..v.nrows()];
            for (column, along) in along[..width].iter_mut().enumerate() {
                *along = dot(simd, v.col_as_slice(column), target);
            }
            for column in 0..width {
                let amount = dot(simd, t.col_as_slice(column), &along[..width]);
                subtract(simd, target, amount, v.col_as_slice(column));
            }
        }
    }
}

impl WithSimd for BackSubstitute<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let BackSubstitute { r, vectors, count } = self;
        let length = vectors.len() / count;
        for column in (0..r.ncols()).rev() {
            let entries =
                r.col(column).try_as_col_major().expect("columns are contiguous").as_slice();
            let above = column.min(r.nrows());
            for vector in 0..count {
                let x = &mut vectors[vector * length..];
                if let Some(&pivot) = entries.get(column) {
                    x[column] = if pivot == 0.0 { 0.0 } else { x[column] / pivot };
                }
                let value = x[column];
                subtract(simd, &mut x[..above], value, &entries[..above]);
            }
        }
    }
}

/// `target -= amount·v`
#[inline(always)]
fn subtract<S: Simd>(simd: S, target: &mut [f64], amount: f64, v: &[f64]) {
    let ((targets, target_rest), (vs, v_rest)) = (S::as_mut_simd_f64s(target), S::as_simd_f64s(v));
    let factor = simd.splat_f64s(-amount);
    for (target, &v) in targets.iter_mut().zip(vs) {
        *target = simd.mul_add_e_f64s(factor, v, *target);
    }
    // The rest is shorter than a vector, and saying so keeps the compiler from vectorising it.
    for (target, v) in
        target_rest.iter_mut().zip(v_rest).take(size_of::<S::f64s>() / size_of::<f64>() - 1)
    {
        *target -= amount * v;
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let ((a_lanes, a_rest), (b_lanes, b_rest)) = (S::as_simd_f64s(a), S::as_simd_f64s(b));
    // Two sums, so that each multiply-add need not wait for the last.
    let mut sums = [
        simd.mul_f64s(simd.partial_load_f64s(a_rest), simd.partial_load_f64s(b_rest)),
        simd.splat_f64s(0.0),
    ];
    for (&a, &b) in a_lanes.iter().zip(b_lanes) {
        sums = [sums[1], simd.mul_add_e_f64s(a, b, sums[0])];
    }
    simd.reduce_sum_f64s(simd.add_f64s(sums[0], sums[1]))
}
