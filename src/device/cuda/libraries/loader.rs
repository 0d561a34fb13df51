//! Finding a shared library when it is first needed, and passing calls on to it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::device::cuda::GpuError;

/// Where the libraries are in a toolkit, and in the folder `nvidia` that pip makes for CUDA 12 and for 13.
const FOLDERS: [&str; 6] =
    ["lib64", "lib", "cuda_nvrtc/lib", "cublas/lib", "cusolver/lib", "cu13/lib"];

pub struct Library {
    /// The library's file names, in order of preference.
    pub files: &'static [&'static str],
    /// How the name starts of a file beside it, which it opens by name alone and so would not find there.
    pub companion: Option<&'static str>,
    /// Makes the error for a library or function that cannot be loaded, from the system's message.
    pub missing: fn(String) -> GpuError,
    /// Makes the error for a failed call, from the function's name and its status.
    pub failed: fn(&'static str, u32) -> GpuError,
    pub loaded: OnceLock<Result<libloading::Library, GpuError>>,
}

impl Library {
    pub fn get(&self) -> Result<&libloading::Library, GpuError> {
        self.loaded.get_or_init(|| self.find()).as_ref().map_err(GpuError::clone)
    }

    /// Looks in `CUDA_PATH`, then where the system's loader does, then in the usual toolkits.
    fn find(&self) -> Result<libloading::Library, GpuError> {
        let within = |toolkit: &Path| FOLDERS.map(|folder| toolkit.join(folder));
        let named = std::env::var_os("CUDA_PATH").filter(|path| !path.is_empty());
        let folders = (named.iter().flat_map(|path| within(path.as_ref())))
            .chain([PathBuf::new()])
            .chain(["/usr/local/cuda", "/opt/cuda"].iter().flat_map(|path| within(path.as_ref())));
        let mut complaint = None;
        for path in folders.flat_map(|folder| self.files.iter().map(move |file| folder.join(file)))
        {
            // SAFETY: loading runs the library's initialisers, as linking it would have.
            match unsafe { libloading::Library::new(&path) } {
                Ok(library) => {
                    self.load_companion(&path);
                    return Ok(library);
                }
                // A file that is there and does not load says more than one that is not.
                Err(cause) if complaint.is_none() || path.exists() => complaint = Some(cause),
                Err(_) => {}
            }
        }
        Err((self.missing)(complaint.expect("a file was tried").to_string()))
    }

    /// Once it is loaded, the system finds it by its name. If it is not there, the library says so when it is used.
    fn load_companion(&self, library: &Path) {
        let (Some(start), Some(Ok(files))) = (self.companion, library.parent().map(Path::read_dir))
        else {
            return;
        };
        for file in
            files.flatten().filter(|file| file.file_name().to_string_lossy().starts_with(start))
        {
            // SAFETY: as for the library itself.
            std::mem::forget(unsafe { libloading::Library::new(file.path()) });
        }
    }

    /// Whether to report a call as a success. The cause of a failure is noted for `guard`.
    pub fn succeeded(&self, call: &'static str, status: Result<u32, &GpuError>) -> bool {
        match status {
            Ok(0) => return true,
            Ok(status) => (self.failed)(call, status).note(),
            Err(missing) => missing.clone().note(),
        }
        // A lost GPU also fails to free what unwinding drops, and a second panic would abort.
        std::thread::panicking()
    }
}

/// Calls a function of the module's `LIBRARY`, and gives the module's `SUCCESS` or `FAILURE`. The
/// status itself is not passed on, since a newer library's may be missing from cudarc's enum.
macro_rules! call {
    ($name:ident($($argument:ident: $kind:ty),* $(,)?)) => {{
        // The build fails unless the arguments are those that cudarc declares.
        const _: unsafe extern "C" fn($($kind),*) -> Status = sys::$name;
        super::loader::call!(undeclared $name($($argument: $kind),*))
    }};
    (undeclared $name:ident($($argument:ident: $kind:ty),* $(,)?)) => {{
        type Function = unsafe extern "C" fn($($kind),*) -> u32;
        static FUNCTION: std::sync::OnceLock<Result<Function, GpuError>> = std::sync::OnceLock::new();
        let function = FUNCTION.get_or_init(|| {
            // SAFETY: that is the function's type, and the library is never unloaded.
            let found = unsafe { LIBRARY.get()?.get(stringify!($name).as_bytes()) };
            found.map(|function| *function).map_err(|cause| (LIBRARY.missing)(cause.to_string()))
        });
        // SAFETY: our caller keeps the function's own contract.
        let status = function.as_ref().map(|function| unsafe { function($($argument),*) });
        if LIBRARY.succeeded(stringify!($name), status) { SUCCESS } else { FAILURE }
    }};
}

/// Defines functions that only pass their calls on.
macro_rules! forward {
    ($($name:ident($($argument:ident: $kind:ty),* $(,)?);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $kind),*) -> Status {
            super::loader::call!($name($($argument: $kind),*))
        }
    )*};
}

pub(super) use {call, forward};
