//! A dense symmetric matrix that is updated and multiplied in a single pass over half of it.

use pulp::{Simd, WithSimd};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::tuning::SMALLEST_BAND;

/// Rows are stored up to the end of their diagonal block of this size, so that each fills whole SIMD vectors.
const BLOCK: usize = 8;

/// `H ← factor·H + Σ left·rightᵀ`. It is applied during the next product, to save a pass over `H`.
#[derive(Clone, Serialize, Deserialize)]
struct Update {
    factor: f64,
    outer: [(Vec<f64>, Vec<f64>); 2],
}

/// Consecutive rows, which stay with one thread.
#[derive(Clone, Serialize, Deserialize)]
struct Band {
    first_row: usize,
    rows: Vec<Vec<f64>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct InverseHessian {
    size: usize,
    bands: Vec<Band>,
    pending: Update,
}

impl Update {
    fn nothing(size: usize) -> Self {
        let zeros = || vec![0.0; size.next_multiple_of(BLOCK)];
        Update { factor: 1.0, outer: [(zeros(), zeros()), (zeros(), zeros())] }
    }
}

impl InverseHessian {
    pub fn identity(size: usize) -> Self {
        let padded = size.next_multiple_of(BLOCK);
        let count = (size * size / 2 / SMALLEST_BAND).clamp(1, rayon::current_num_threads());
        // The bands cover equal areas of the triangle, so that the threads have equal work.
        let edge =
            |band: usize| (padded as f64 * (band as f64 / count as f64).sqrt()).round() as usize;
        let row = |index: usize| {
            (0..(index + 1).next_multiple_of(BLOCK))
                .map(|column| f64::from(column == index))
                .collect()
        };
        let band = |band: usize| Band {
            first_row: edge(band),
            rows: (edge(band)..edge(band + 1)).map(row).collect(),
        };
        InverseHessian {
            size,
            bands: (0..count).map(band).collect(),
            pending: Update::nothing(size),
        }
    }

    /// Sets `H ← factor·H + Σ left·rightᵀ`, which must be symmetric. A product must come between updates.
    pub fn update(&mut self, factor: f64, mut outer: [(Vec<f64>, Vec<f64>); 2]) {
        for vector in outer.iter_mut().flat_map(|(left, right)| [left, right]) {
            vector.resize(self.size.next_multiple_of(BLOCK), 0.0);
        }
        self.pending = Update { factor, outer };
    }

    pub fn times(&mut self, vector: &[f64]) -> Vec<f64> {
        let update = &std::mem::replace(&mut self.pending, Update::nothing(self.size));
        let mut vector = vector.to_vec();
        vector.resize(self.size.next_multiple_of(BLOCK), 0.0);
        let pass = |band| pulp::Arch::new().dispatch(Pass { band, update, vector: &vector });
        let parts: Vec<Vec<f64>> = self.bands.par_iter_mut().map(pass).collect();
        (0..self.size).map(|index| parts.iter().map(|part| part[index]).sum()).collect()
    }
}

struct Pass<'a> {
    band: &'a mut Band,
    update: &'a Update,
    vector: &'a [f64],
}

impl WithSimd for Pass<'_> {
    type Output = Vec<f64>;

    /// The band's share of the product: each entry counts in its row and, mirrored, in its column.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let [(left_a, right_a), (left_b, right_b)] = &self.update.outer;
        let factor = simd.splat_f64s(self.update.factor);
        let mut product = vec![0.0; self.vector.len()];
        for (index, row) in (self.band.first_row..).zip(&mut self.band.rows) {
            let mirrored = (row.len() - BLOCK) / S::F64_LANES;
            let row = S::as_mut_simd_f64s(row).0;
            let length = row.len();
            let (right_a, right_b) =
                (&S::as_simd_f64s(right_a).0[..length], &S::as_simd_f64s(right_b).0[..length]);
            let (vector, columns) = (
                &S::as_simd_f64s(self.vector).0[..length],
                &mut S::as_mut_simd_f64s(&mut product).0[..length],
            );
            let (a, b) = (simd.splat_f64s(left_a[index]), simd.splat_f64s(left_b[index]));
            let (component, mut sum) = (simd.splat_f64s(self.vector[index]), simd.splat_f64s(0.0));
            for column in 0..length {
                let scaled = simd.mul_f64s(factor, row[column]);
                let entry = simd.mul_add_e_f64s(
                    a,
                    right_a[column],
                    simd.mul_add_e_f64s(b, right_b[column], scaled),
                );
                row[column] = entry;
                sum = simd.mul_add_e_f64s(entry, vector[column], sum);
                if column < mirrored {
                    columns[column] = simd.mul_add_e_f64s(entry, component, columns[column]);
                }
            }
            product[index] += simd.reduce_sum_f64s(sum);
        }
        product
    }
}
