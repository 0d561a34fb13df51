//! cuBLAS's functions.
//!
//! luminal_cuda asks for a handle for each product in a graph, and each handle holds megabytes of
//! workspace. All the products run in turn on one stream, so all those of a thread share one handle.

use std::cell::Cell;
use std::ffi::{c_int, c_longlong};
use std::sync::OnceLock;

use luminal::prelude::f16;

use self::sys::{
    cublasHandle_t as Handle, cublasOperation_t as Transpose, cublasStatus_t as Status,
    cudaStream_t as Stream,
};
use super::loader::{Library, call, forward};
use crate::device::cuda::GpuError;

mod sys {
    pub use luminal_cudarc::cublas::{half::*, sys::*};
}

const SUCCESS: Status = Status::CUBLAS_STATUS_SUCCESS;
const FAILURE: Status = Status::CUBLAS_STATUS_INTERNAL_ERROR;

pub(super) static LIBRARY: Library = Library {
    files: &["libcublas.so.12", "libcublas.so.13", "libcublas.so.11"],
    companion: None,
    missing: |cause| GpuError::NoToolkit { library: "cuBLAS", cause },
    failed: |call, status| match status {
        _ if status == Status::CUBLAS_STATUS_ALLOC_FAILED as u32 => GpuError::OutOfMemory,
        _ => GpuError::Failed { call, cause: format!("status {status}") },
    },
    loaded: OnceLock::new(),
};

thread_local!(static SHARED: Cell<Option<Handle>> = const { Cell::new(None) });

#[unsafe(no_mangle)]
unsafe extern "C" fn cublasCreate_v2(handle: *mut Handle) -> Status {
    if let Some(shared) = SHARED.get() {
        // SAFETY: the caller gives room for a handle.
        unsafe { handle.write(shared) };
        return SUCCESS;
    }
    let status = call!(cublasCreate_v2(handle: *mut Handle));
    // SAFETY: a call that succeeds has written the handle.
    SHARED.set((status == SUCCESS).then(|| unsafe { handle.read() }));
    status
}

#[unsafe(no_mangle)]
extern "C" fn cublasDestroy_v2(_: Handle) -> Status {
    SUCCESS
}

forward! {
    cublasSetStream_v2(handle: Handle, stream: Stream);
    cublasSgemm_v2(
        handle: Handle, op_a: Transpose, op_b: Transpose, m: c_int, n: c_int, k: c_int,
        alpha: *const f32, a: *const f32, lda: c_int, b: *const f32, ldb: c_int,
        beta: *const f32, c: *mut f32, ldc: c_int,
    );
        cublasDsyrk_v2(
        handle: Handle, half: sys::cublasFillMode_t, op: Transpose, n: c_int, k: c_int,
        alpha: *const f64, a: *const f64, lda: c_int, beta: *const f64, c: *mut f64, ldc: c_int,
    );
    // Our graphs never call these three, but an unoptimised build links them.
    cublasSgemmStridedBatched(
        handle: Handle, op_a: Transpose, op_b: Transpose, m: c_int, n: c_int, k: c_int,
        alpha: *const f32, a: *const f32, lda: c_int, stride_a: c_longlong,
        b: *const f32, ldb: c_int, stride_b: c_longlong,
        beta: *const f32, c: *mut f32, ldc: c_int, stride_c: c_longlong, batches: c_int,
    );
    cublasHgemm(
        handle: Handle, op_a: Transpose, op_b: Transpose, m: c_int, n: c_int, k: c_int,
        alpha: *const f16, a: *const f16, lda: c_int, b: *const f16, ldb: c_int,
        beta: *const f16, c: *mut f16, ldc: c_int,
    );
    cublasHgemmStridedBatched(
        handle: Handle, op_a: Transpose, op_b: Transpose, m: c_int, n: c_int, k: c_int,
        alpha: *const f16, a: *const f16, lda: c_int, stride_a: c_longlong,
        b: *const f16, ldb: c_int, stride_b: c_longlong,
        beta: *const f16, c: *mut f16, ldc: c_int, stride_c: c_longlong, batches: c_int,
    );
}
