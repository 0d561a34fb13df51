//! The functions of CUDA's driver API, in `libcuda`.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

use luminal_cudarc::driver::sys::{
    self, CUcontext, CUdevice, CUdevice_attribute, CUdeviceptr, CUevent, CUfunction,
    CUmemPool_attribute, CUmemoryPool, CUmodule, CUresult as Status, CUstream,
};

use super::loader::{Library, call, forward};
use crate::device::cuda::GpuError;

const SUCCESS: Status = Status::CUDA_SUCCESS;
const FAILURE: Status = Status::CUDA_ERROR_UNKNOWN;

pub(super) static LIBRARY: Library = Library {
    files: &["libcuda.so.1"],
    companion: None,
    missing: GpuError::NoDriver,
    failed: |call, status| match status {
        _ if status == Status::CUDA_ERROR_OUT_OF_MEMORY as u32 => GpuError::OutOfMemory,
        _ if status == Status::CUDA_ERROR_NO_DEVICE as u32 => GpuError::NoDevice,
        _ if status == Status::CUDA_ERROR_UNSUPPORTED_PTX_VERSION as u32 => GpuError::OldDriver,
        _ => GpuError::Failed {
            call,
            cause: describe(status).unwrap_or_else(|| format!("status {status}")),
        },
    },
    loaded: OnceLock::new(),
};

/// The driver's own words for a status.
fn describe(status: u32) -> Option<String> {
    type Describe = unsafe extern "C" fn(u32, *mut *const c_char) -> u32;
    let mut text = std::ptr::null();
    // SAFETY: that is the function's type, and when it succeeds it gives a static C string.
    unsafe {
        let describe = LIBRARY.get().ok()?.get::<Describe>(b"cuGetErrorString").ok()?;
        (describe(status, &mut text) == 0).then(|| CStr::from_ptr(text).to_string_lossy().into())
    }
}

static CHOSEN: AtomicI32 = AtomicI32::new(0);

pub fn choose_device(ordinal: usize) {
    CHOSEN.store(ordinal as c_int, Ordering::Relaxed);
}

/// luminal_cuda always asks for the first GPU, and gets the chosen one.
#[unsafe(no_mangle)]
unsafe extern "C" fn cuDeviceGet(device: *mut CUdevice, _: c_int) -> Status {
    let ordinal = CHOSEN.load(Ordering::Relaxed);
    call!(cuDeviceGet(device: *mut CUdevice, ordinal: c_int))
}

/// cudarc loads only PTX, which a driver older than the toolkit refuses. So the machine code that came with it takes its place.
#[unsafe(no_mangle)]
unsafe extern "C" fn cuModuleLoadData(module: *mut CUmodule, image: *const c_void) -> Status {
    // SAFETY: PTX is a C string.
    let cubin = super::nvrtc::cubin_of(unsafe { CStr::from_ptr(image.cast()) });
    let image = cubin.as_ref().map_or(image, |cubin| cubin.as_ptr().cast());
    call!(cuModuleLoadData(module: *mut CUmodule, image: *const c_void))
}

/// Of the newest CUDA that the driver supports.
pub fn major_version() -> c_int {
    let mut thousands = 0;
    let version = &raw mut thousands;
    assert!(call!(cuDriverGetVersion(version: *mut c_int)) == SUCCESS);
    thousands / 1000
}

forward! {
    cuInit(flags: c_uint);
    cuGetErrorString(status: Status, text: *mut *const c_char);
    cuDeviceGetCount(count: *mut c_int);
    cuDeviceGetAttribute(value: *mut c_int, attribute: CUdevice_attribute, device: CUdevice);
    cuDeviceTotalMem_v2(bytes: *mut usize, device: CUdevice);
    cuDeviceGetDefaultMemPool(pool: *mut CUmemoryPool, device: CUdevice);
    cuMemPoolSetAttribute(pool: CUmemoryPool, attribute: CUmemPool_attribute, value: *mut c_void);
    cuDevicePrimaryCtxRetain(context: *mut CUcontext, device: CUdevice);
    cuDevicePrimaryCtxRelease_v2(device: CUdevice);
    cuCtxSetCurrent(context: CUcontext);
    cuEventCreate(event: *mut CUevent, flags: c_uint);
    cuEventDestroy_v2(event: CUevent);
    cuStreamSynchronize(stream: CUstream);
    cuStreamDestroy_v2(stream: CUstream);
    cuModuleLoad(module: *mut CUmodule, path: *const c_char);
    cuModuleGetFunction(function: *mut CUfunction, module: CUmodule, name: *const c_char);
    cuModuleUnload(module: CUmodule);
    cuLaunchKernel(
        function: CUfunction,
        grid_x: c_uint, grid_y: c_uint, grid_z: c_uint,
        block_x: c_uint, block_y: c_uint, block_z: c_uint,
        shared_bytes: c_uint, stream: CUstream, arguments: *mut *mut c_void, extra: *mut *mut c_void,
    );
    // cudarc takes the first of each pair where the GPU has memory pools.
    cuMemAllocAsync(address: *mut CUdeviceptr, bytes: usize, stream: CUstream);
    cuMemAlloc_v2(address: *mut CUdeviceptr, bytes: usize);
    cuMemFreeAsync(address: CUdeviceptr, stream: CUstream);
    cuMemFree_v2(address: CUdeviceptr);
    cuMemsetD8Async(address: CUdeviceptr, byte: u8, bytes: usize, stream: CUstream);
    cuMemsetD8_v2(address: CUdeviceptr, byte: u8, bytes: usize);
    cuMemcpyHtoDAsync_v2(to: CUdeviceptr, from: *const c_void, bytes: usize, stream: CUstream);
    cuMemcpyHtoD_v2(to: CUdeviceptr, from: *const c_void, bytes: usize);
    cuMemcpyDtoHAsync_v2(to: *mut c_void, from: CUdeviceptr, bytes: usize, stream: CUstream);
    cuMemcpyDtoH_v2(to: *mut c_void, from: CUdeviceptr, bytes: usize);
    cuMemcpyDtoDAsync_v2(to: CUdeviceptr, from: CUdeviceptr, bytes: usize, stream: CUstream);
    cuMemcpyDtoD_v2(to: CUdeviceptr, from: CUdeviceptr, bytes: usize);
}
