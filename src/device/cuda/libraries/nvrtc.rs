//! The functions of NVRTC, which compiles the kernels.
//!
//! luminal_cuda compiles a kernel again for each graph that has it, always with the same options,
//! so a thread keeps its programs and compiles each source once.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ffi::{CStr, CString, c_char, c_int};
use std::sync::OnceLock;

use luminal_cudarc::nvrtc::sys::{self, nvrtcProgram as Program, nvrtcResult as Status};

use super::loader::{Library, call, forward};
use crate::device::cuda::GpuError;

type Text = *const c_char;

const SUCCESS: Status = Status::NVRTC_SUCCESS;
const FAILURE: Status = Status::NVRTC_ERROR_INTERNAL_ERROR;

pub(super) static LIBRARY: Library = Library {
    files: &["libnvrtc.so.12", "libnvrtc.so.13", "libnvrtc.so.11.2"],
    missing: |cause| GpuError::NoToolkit { library: "NVRTC", cause },
    failed: |call, status| match status {
        _ if status == Status::NVRTC_ERROR_BUILTIN_OPERATION_FAILURE as u32 => {
            let cause = "libnvrtc-builtins is not beside libnvrtc".to_owned();
            GpuError::NoToolkit { library: "NVRTC", cause }
        }
        _ => GpuError::Failed { call, cause: format!("status {status}") },
    },
    loaded: OnceLock::new(),
};

thread_local! {
    static PROGRAMS: RefCell<HashMap<CString, Program>> = RefCell::default();
    static COMPILED: RefCell<HashSet<Program>> = RefCell::default();
}

/// Every kernel that this thread's graphs have asked for.
#[cfg(test)]
pub fn kernel_sources() -> Vec<String> {
    PROGRAMS
        .with_borrow(|known| known.keys().map(|source| source.to_string_lossy().into()).collect())
}

/// Every kernel includes `cuda_fp16.h` from a fixed folder, and none in single precision uses it.
/// An empty header in its place lets the toolkit lie anywhere, or come without headers.
#[unsafe(no_mangle)]
unsafe extern "C" fn nvrtcCreateProgram(
    program: *mut Program,
    source: Text,
    name: Text,
    _: c_int,
    _: *const Text,
    _: *const Text,
) -> Status {
    // SAFETY: the caller gives a C string, and room for a program.
    let (key, made) = unsafe { (CStr::from_ptr(source), || program.read()) };
    if let Some(known) = PROGRAMS.with_borrow(|known| known.get(key).copied()) {
        // SAFETY: as above.
        unsafe { program.write(known) };
        return SUCCESS;
    }
    let (count, headers, names) = (1, &c"".as_ptr(), &c"cuda_fp16.h".as_ptr());
    let status = call!(nvrtcCreateProgram(
        program: *mut Program, source: Text, name: Text,
        count: c_int, headers: *const Text, names: *const Text,
    ));
    if status == SUCCESS {
        PROGRAMS.with_borrow_mut(|known| known.insert(key.to_owned(), made()));
    }
    status
}

#[unsafe(no_mangle)]
unsafe extern "C" fn nvrtcCompileProgram(
    program: Program,
    count: c_int,
    options: *const Text,
) -> Status {
    if COMPILED.with_borrow(|compiled| compiled.contains(&program)) {
        return SUCCESS;
    }
    let status = call!(nvrtcCompileProgram(program: Program, count: c_int, options: *const Text));
    if status == SUCCESS {
        COMPILED.with_borrow_mut(|compiled| compiled.insert(program));
    }
    status
}

#[unsafe(no_mangle)]
extern "C" fn nvrtcDestroyProgram(_: *mut Program) -> Status {
    SUCCESS
}

forward! {
    nvrtcGetPTXSize(program: Program, size: *mut usize);
    nvrtcGetPTX(program: Program, ptx: *mut c_char);
    nvrtcGetProgramLogSize(program: Program, size: *mut usize);
    nvrtcGetProgramLog(program: Program, log: *mut c_char);
}
