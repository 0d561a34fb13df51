//! Dense algebra in double precision, by cuBLAS and cuSOLVER. Each call copies its matrix up and its result down.
//!
//! A call gives `None` if the GPU has no room for it or cuSOLVER is not installed, and has then changed nothing.

use std::ffi::c_int;
use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

use faer::{Mat, MatRef};
use luminal_cudarc::cublas::sys::{
    self as blas, cublasFillMode_t, cublasOperation_t, cublasStatus_t,
};
use luminal_cudarc::driver::{result, sys};

use super::gpu::device;
use super::libraries::cusolver;
use super::{Gpu, GpuError};

const LOWER: cublasFillMode_t = cublasFillMode_t::CUBLAS_FILL_MODE_LOWER;

/// The address of cuSOLVER's handle, once made. Holding the lock keeps other threads' matrices off the GPU.
static SOLVER: Mutex<usize> = Mutex::new(0);

/// Numbers in the GPU's memory. A call that fails notes why, for [`alone`].
struct Buffer(sys::CUdeviceptr);

impl Buffer {
    fn new(count: usize) -> Option<Self> {
        // SAFETY: the GPU writes the memory before anything reads it.
        unsafe { result::malloc_sync(count.max(1) * size_of::<f64>()) }.ok().map(Buffer)
    }

    /// A copy of a matrix whose columns are contiguous, with whatever lies between them.
    fn of(matrix: MatRef<f64>) -> Option<Self> {
        let buffer = Buffer::new(extent(matrix))?;
        // SAFETY: those bytes lie within the matrix's allocation, and the buffer has room for them.
        let status = unsafe {
            sys::cuMemcpyHtoD_v2(
                buffer.0,
                matrix.as_ptr().cast(),
                extent(matrix) * size_of::<f64>(),
            )
        };
        status.result().ok().map(|()| buffer)
    }

    /// Overwrites the first `rows` of a matrix that is laid out as the buffer is.
    fn copy_to(&self, matrix: &mut Mat<f64>, rows: usize) -> Option<()> {
        let bytes = extent(matrix.subrows(0, rows)) * size_of::<f64>();
        // SAFETY: those bytes lie within the matrix's allocation, all of which is ours to write.
        unsafe { sys::cuMemcpyDtoH_v2(matrix.as_ptr_mut().cast(), self.0, bytes) }.result().ok()
    }

    fn read<T: Clone + Default>(&self, count: usize) -> Option<Vec<T>> {
        let mut values = vec![T::default(); count];
        // SAFETY: the callers' types are plain numbers, and the driver checks the buffer's size.
        unsafe { result::memcpy_dtoh_sync(&mut values, self.0) }.ok().map(|()| values)
    }

    fn pointer<T>(&self) -> *mut T {
        std::ptr::without_provenance_mut(self.0 as usize)
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: it was allocated in `new`, and the copy of each result has waited for the work.
        _ = unsafe { result::free_sync(self.0) };
    }
}

/// The entries from a matrix's first to its last.
fn extent(matrix: MatRef<f64>) -> usize {
    (matrix.ncols() - 1) * matrix.col_stride() as usize + matrix.nrows()
}

/// Its rows, its columns and the step between those, if it is stored as the libraries need and can count.
fn layout(matrix: MatRef<f64>) -> Option<[c_int; 3]> {
    let step = usize::try_from(matrix.col_stride()).ok().filter(|&step| step >= matrix.nrows())?;
    (matrix.row_stride() == 1 && matrix.nrows().min(matrix.ncols()) > 0).then_some(())?;
    c_int::try_from(extent(matrix)).ok()?;
    Some([matrix.nrows(), matrix.ncols(), step].map(|count| count as c_int))
}

/// Does some work with the GPU to itself. A fault other than a lack of memory ends the run.
fn alone<R>(work: impl FnOnce(&mut usize) -> Option<R>) -> Option<R> {
    let mut solver = SOLVER.lock().unwrap_or_else(PoisonError::into_inner);
    let outcome = device().bind_to_thread().ok().and_then(|()| work(&mut solver));
    match GpuError::take_noted() {
        None | Some(GpuError::OutOfMemory) => outcome,
        Some(fault) => fault.raise_on_any_thread(),
    }
}

fn with_solver<R>(work: impl FnOnce(cusolver::Handle) -> Option<R>) -> Option<R> {
    cusolver::LIBRARY.get().ok()?;
    alone(|address| {
        let mut handle = std::ptr::with_exposed_provenance_mut(*address);
        // SAFETY: there is room for a handle.
        (*address != 0 || unsafe { cusolver::cusolverDnCreate(&mut handle) }).then_some(())?;
        *address = handle.expose_provenance();
        work(handle)
    })
}

impl Gpu {
    pub fn can_factorize(self) -> bool {
        cusolver::LIBRARY.get().is_ok()
    }

    /// Writes the lower triangle of `matrixᵀ·matrix`.
    pub fn gram(self, matrix: MatRef<f64>, lower: &mut Mat<f64>) -> Option<()> {
        let (stored, operation) = match matrix.row_stride() {
            1 => (matrix, cublasOperation_t::CUBLAS_OP_T),
            _ => (matrix.transpose(), cublasOperation_t::CUBLAS_OP_N),
        };
        let ([.., step], [size, _, result_step]) = (layout(stored)?, layout(lower.as_ref())?);
        let is_done = |status| (status == cublasStatus_t::CUBLAS_STATUS_SUCCESS).then_some(());
        alone(|_| {
            let (factor, product, mut handle) =
                (Buffer::of(stored)?, Buffer::of(lower.as_ref())?, null_mut());
            // SAFETY: the buffers have the layouts that are stated.
            unsafe {
                is_done(blas::cublasCreate_v2(&mut handle))?;
                let (rows, from, to) =
                    (matrix.nrows() as c_int, factor.pointer(), product.pointer());
                is_done(blas::cublasDsyrk_v2(
                    handle,
                    LOWER,
                    operation,
                    size,
                    rows,
                    &1.0,
                    from,
                    step,
                    &0.0,
                    to,
                    result_step,
                ))?;
            }
            product.copy_to(lower, size as usize)
        })
    }

    /// Replaces a lower triangle by Cholesky's factor. Gives whether the matrix was positive definite.
    pub fn cholesky(self, lower: &mut Mat<f64>) -> Option<bool> {
        let [size, _, step] = layout(lower.as_ref())?;
        with_solver(|handle| {
            let (matrix, info, mut needed) = (Buffer::of(lower.as_ref())?, Buffer::new(1)?, 0);
            // SAFETY: the buffers have the layouts and sizes that are stated.
            let _work = unsafe {
                cusolver::cusolverDnDpotrf_bufferSize(
                    handle,
                    LOWER,
                    size,
                    matrix.pointer(),
                    step,
                    &mut needed,
                )
                .then_some(())?;
                let work = Buffer::new(needed as usize)?;
                cusolver::cusolverDnDpotrf(
                    handle,
                    LOWER,
                    size,
                    matrix.pointer(),
                    step,
                    work.pointer(),
                    needed,
                    info.pointer(),
                )
                .then_some(work)?
            };
            let is_definite = info.read::<c_int>(1)?[0] == 0;
            matrix.copy_to(lower, size as usize).map(|()| is_definite)
        })
    }

    /// Householder QR of a matrix's first `rows`, in LAPACK's form: `R` above, and below each reflection's vector but for its leading 1. Gives each one's factor.
    pub fn qr(self, matrix: &mut Mat<f64>, rows: usize) -> Option<Vec<f64>> {
        let [height, width, step] = layout(matrix.subrows(0, rows))?;
        with_solver(|handle| {
            let count = height.min(width) as usize;
            let (own, factors, info) =
                (Buffer::of(matrix.subrows(0, rows))?, Buffer::new(count)?, Buffer::new(1)?);
            let mut needed = 0;
            // SAFETY: the buffers have the layouts and sizes that are stated.
            let _work = unsafe {
                cusolver::cusolverDnDgeqrf_bufferSize(
                    handle,
                    height,
                    width,
                    own.pointer(),
                    step,
                    &mut needed,
                )
                .then_some(())?;
                let work = Buffer::new(needed as usize)?;
                cusolver::cusolverDnDgeqrf(
                    handle,
                    height,
                    width,
                    own.pointer(),
                    step,
                    factors.pointer(),
                    work.pointer(),
                    needed,
                    info.pointer(),
                )
                .then_some(work)?
            };
            let factors = factors.read(count)?;
            own.copy_to(matrix, rows).map(|()| factors)
        })
    }
}
