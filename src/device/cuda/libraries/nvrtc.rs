//! The functions of NVRTC, which compiles the kernels.
//!
//! luminal_cuda compiles a kernel again for each graph that has it, always with the same options,
//! so a thread keeps its programs and compiles each source once.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ffi::{CStr, CString, c_char, c_int};
use std::rc::Rc;
use std::sync::OnceLock;

use luminal_cudarc::nvrtc::sys::{self, nvrtcProgram as Program, nvrtcResult as Status};

use super::loader::{Library, call, forward};
use crate::device::cuda::GpuError;

type Text = *const c_char;

const SUCCESS: Status = Status::NVRTC_SUCCESS;
const FAILURE: Status = Status::NVRTC_ERROR_INTERNAL_ERROR;

pub(super) static LIBRARY: Library = Library {
    files: &["libnvrtc.so.12", "libnvrtc.so.13", "libnvrtc.so.11.2"],
    companion: Some("libnvrtc-builtins.so."),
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
    /// The machine code that goes with each text of PTX.
    static CUBINS: RefCell<HashMap<CString, Rc<[u8]>>> = RefCell::default();
}

/// What the kernels are compiled for.
struct Target {
    option: CString,
    /// Whether it is the GPU's own machine code. For a GPU newer than the toolkit it is PTX, which the driver translates.
    is_native: bool,
}

static TARGET: OnceLock<Target> = OnceLock::new();

/// `capability` is 75 for 7.5. `None` if it is older than all that NVRTC knows.
pub fn choose_target(capability: c_int) -> Option<()> {
    let mut length = 0;
    let count = &raw mut length;
    assert!(call!(nvrtcGetNumSupportedArchs(count: *mut c_int)) == SUCCESS);
    let mut known = vec![0; length as usize];
    let list = known.as_mut_ptr();
    assert!(call!(nvrtcGetSupportedArchs(list: *mut c_int)) == SUCCESS);
    let nearest = known.into_iter().filter(|&known| known <= capability).max()?;
    let is_native = nearest == capability;
    let option =
        format!("--gpu-architecture={}_{nearest}", if is_native { "sm" } else { "compute" });
    TARGET.get_or_init(|| Target { option: CString::new(option).unwrap_or_default(), is_native });
    Some(())
}

pub fn major_version() -> c_int {
    let mut version = [0; 2];
    let [major, minor] = version.each_mut().map(std::ptr::from_mut);
    assert!(call!(nvrtcVersion(major: *mut c_int, minor: *mut c_int)) == SUCCESS);
    version[0]
}

pub fn cubin_of(ptx: &CStr) -> Option<Rc<[u8]>> {
    CUBINS.with_borrow(|known| known.get(ptx).cloned())
}

/// Also keeps the program's machine code, for when this text is loaded.
#[unsafe(no_mangle)]
unsafe extern "C" fn nvrtcGetPTX(program: Program, ptx: *mut c_char) -> Status {
    let status = call!(nvrtcGetPTX(program: Program, ptx: *mut c_char));
    if status != SUCCESS || !TARGET.get().is_some_and(|target| target.is_native) {
        return status;
    }
    let mut length = 0;
    let size = &raw mut length;
    if call!(nvrtcGetCUBINSize(program: Program, size: *mut usize)) != SUCCESS {
        return FAILURE;
    }
    let mut code = vec![0u8; length];
    let cubin = code.as_mut_ptr().cast();
    let status = call!(nvrtcGetCUBIN(program: Program, cubin: *mut c_char));
    // SAFETY: the first call has written a C string.
    let text = unsafe { CStr::from_ptr(ptx) };
    CUBINS.with_borrow_mut(|known| known.insert(text.to_owned(), code.into()));
    status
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

/// luminal_cuda always asks for `sm_75`, and gets the chosen target.
#[unsafe(no_mangle)]
unsafe extern "C" fn nvrtcCompileProgram(
    program: Program,
    count: c_int,
    options: *const Text,
) -> Status {
    if COMPILED.with_borrow(|compiled| compiled.contains(&program)) {
        return SUCCESS;
    }
    let retarget = |index: usize| {
        // SAFETY: the caller gives so many C strings.
        let option = unsafe { CStr::from_ptr(options.add(index).read()) };
        let target = TARGET.get().filter(|_| option.to_bytes().starts_with(b"--gpu-architecture"));
        target.map_or(option.as_ptr(), |target| target.option.as_ptr())
    };
    let chosen = Vec::from_iter((0..count as usize).map(retarget));
    let options = chosen.as_ptr();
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
    nvrtcGetProgramLogSize(program: Program, size: *mut usize);
    nvrtcGetProgramLog(program: Program, log: *mut c_char);
}
