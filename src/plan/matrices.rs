//! The memory that the optimizers' matrices take, and whether it is there.

use super::tuning::{MATRIX_SHARE_OF_MEMORY, USUAL_MATRIX_BYTES};
use crate::memory;
use crate::problem::settings::Method;

pub fn matrix_bytes(method: Method, parameters: usize, residuals: usize) -> f64 {
    // What the method stores, in rows of one f64 for each parameter.
    let rows = match method {
        // A triangle, and a checkpoint's copy of it.
        Method::Broyden => parameters,
        // The Jacobian, and its copy for QR; `JᵀJ`, its factor, and the damping under that copy.
        Method::Levenberg => 2 * residuals + 3 * parameters,
        Method::Adam { .. } | Method::Lbfgs { .. } => 0,
    };
    size_of::<f64>() as f64 * rows as f64 * parameters as f64
}

pub fn room_for_matrices() -> f64 {
    memory::usable_bytes().map_or(USUAL_MATRIX_BYTES, |bytes| MATRIX_SHARE_OF_MEMORY * bytes as f64)
}

/// Ask this before making a dense Jacobian, or adding points to one.
pub fn fits_in_memory(method: Method, parameters: usize, residuals: usize) -> bool {
    matrix_bytes(method, parameters, residuals) <= room_for_matrices()
}
