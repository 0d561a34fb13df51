//! Anderson's acceleration of an iteration `x ← g(x)` (Walker and Ni, SIAM J. Numer. Anal. 49, 2011).
//!
//! The next `x` is the combination of the latest `g(x)` whose corrections `g(x) - x` combine to the least.
//! On a linear problem that is GMRES.

use std::collections::VecDeque;

use faer::Mat;

use super::tuning::LEAST_NEW_SHARE;
use super::vectors::{add_scaled, combine, dot};

pub struct Anderson {
    depth: usize,
    /// The last `g(x)`, and its correction.
    last: Option<[Vec<f64>; 2]>,
    /// Changes of those two, combined so that the corrections' are orthonormal.
    changes: VecDeque<[Vec<f64>; 2]>,
}

impl Anderson {
    pub fn new(depth: usize) -> Self {
        Anderson { depth, last: None, changes: VecDeque::new() }
    }

    /// Turns `g(x)` into the next `x`. The `correction` may be in any coordinates, and its plain norm is what is made small.
    pub fn accelerate(&mut self, image: &mut Mat<f64>, correction: Vec<f64>) {
        let mut next = Vec::with_capacity(image.nrows() * image.ncols());
        (0..image.ncols()).for_each(|column| next.extend(image.col_as_slice(column)));
        if let Some([last_image, last_correction]) = &self.last {
            let mut change = [
                combine(1.0, &next, -1.0, last_image),
                combine(1.0, &correction, -1.0, last_correction),
            ];
            let whole = dot(&change[1], &change[1]).sqrt();
            for earlier in &self.changes {
                let overlap = dot(&earlier[1], &change[1]);
                change
                    .iter_mut()
                    .zip(earlier)
                    .for_each(|(change, earlier)| add_scaled(change, -overlap, earlier));
            }
            let new = dot(&change[1], &change[1]).sqrt();
            if new > LEAST_NEW_SHARE * whole {
                change.iter_mut().flatten().for_each(|entry| *entry /= new);
                self.changes.push_front(change);
                self.changes.truncate(self.depth);
            } else {
                self.changes.clear();
            }
        }
        for [of_image, of_correction] in &self.changes {
            let overlap = dot(of_correction, &correction);
            for (column, change) in of_image.chunks(image.nrows()).enumerate() {
                add_scaled(image.col_as_slice_mut(column), -overlap, change);
            }
        }
        self.last = Some([next, correction]);
    }
}
