//! cuSOLVER's factorisations. cudarc does not declare them, so the types here are those of `cusolverDn.h`.

use std::ffi::{c_int, c_void};
use std::sync::OnceLock;

use luminal_cudarc::cublas::sys::cublasFillMode_t as Half;

use super::loader::{Library, call};
use crate::device::cuda::GpuError;

pub type Handle = *mut c_void;
/// Whether a call succeeded.
type Status = bool;

const SUCCESS: Status = true;
const FAILURE: Status = false;
const ALLOCATION_FAILED: u32 = 2;

pub static LIBRARY: Library = Library {
    files: &["libcusolver.so.11", "libcusolver.so.12"],
    companion: None,
    missing: |cause| GpuError::NoToolkit { library: "cuSOLVER", cause },
    failed: |call, status| match status {
        ALLOCATION_FAILED => GpuError::OutOfMemory,
        _ => GpuError::Failed { call, cause: format!("status {status}") },
    },
    loaded: OnceLock::new(),
};

macro_rules! declare {
    ($($name:ident($($argument:ident: $kind:ty),* $(,)?);)*) => {$(
        pub unsafe fn $name($($argument: $kind),*) -> Status {
            call!(undeclared $name($($argument: $kind),*))
        }
    )*};
}

declare! {
    cusolverDnCreate(handle: *mut Handle);
    cusolverDnDpotrf_bufferSize(handle: Handle, half: Half, n: c_int, a: *mut f64, lda: c_int, size: *mut c_int);
    cusolverDnDpotrf(
        handle: Handle, half: Half, n: c_int, a: *mut f64, lda: c_int,
        work: *mut f64, size: c_int, info: *mut c_int,
    );
    cusolverDnDgeqrf_bufferSize(handle: Handle, m: c_int, n: c_int, a: *mut f64, lda: c_int, size: *mut c_int);
    cusolverDnDgeqrf(
        handle: Handle, m: c_int, n: c_int, a: *mut f64, lda: c_int, factors: *mut f64,
        work: *mut f64, size: c_int, info: *mut c_int,
    );
}
