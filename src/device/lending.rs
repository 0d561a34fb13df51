//! A run's GPU, lent to all its threads for their large matrices.

use std::cell::Cell;

use super::Gpu;
use super::tuning::{LEAST_GPU_OPERATIONS, LEAST_OPERATIONS_PER_COPIED_NUMBER};

thread_local!(static LENT: Cell<Option<Gpu>> = const { Cell::new(None) });

/// While it lives, this thread and those of its pool may use the GPU.
pub(super) struct Loan;

fn lend(gpu: Option<Gpu>) {
    LENT.set(gpu);
    rayon::broadcast(|_| LENT.set(gpu));
}

impl Loan {
    pub fn of(gpu: Gpu) -> Self {
        lend(Some(gpu));
        Loan
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        lend(None);
    }
}

/// The run's GPU, if it has one and so many operations repay the copying of so many numbers.
pub fn gpu_for(operations: f64, copied: usize) -> Option<Gpu> {
    let least = LEAST_GPU_OPERATIONS.max(LEAST_OPERATIONS_PER_COPIED_NUMBER * copied as f64);
    LENT.get().filter(|_| operations >= least)
}
