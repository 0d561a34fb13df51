//! CUDA's libraries, loaded when a GPU is asked for.
//!
//! luminal_cudarc declares their functions, and the modules here define the ones that it calls by
//! passing each call on. Linking the libraries instead would need the toolkit for a build, and
//! would keep pdec from starting, for any command, on a machine without the driver.

// The names and the arguments are NVIDIA's.
#![allow(non_snake_case, clippy::too_many_arguments)]

mod cublas;
pub mod cusolver;
mod driver;
mod loader;
pub mod nvrtc;

pub use self::driver::choose_device;
use super::GpuError;

pub fn load() -> Result<(), GpuError> {
    driver::LIBRARY.get()?;
    nvrtc::LIBRARY.get()?;
    cublas::LIBRARY.get().map(drop)
}

/// Makes every kernel suit a GPU of this compute capability.
pub fn compile_for(major: i32, minor: i32) {
    // Within one major version, a driver loads the machine code of any toolkit.
    if driver::major_version() < nvrtc::major_version() {
        GpuError::OldDriver.raise();
    }
    nvrtc::choose_target(10 * major + minor)
        .unwrap_or_else(|| GpuError::OldDevice(major, minor).raise());
}
