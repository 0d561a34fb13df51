//! CUDA's libraries, loaded when a GPU is asked for.
//!
//! luminal_cudarc declares their functions, and the modules here define the ones that it calls by
//! passing each call on. Linking the libraries instead would need the toolkit for a build, and
//! would keep pdec from starting, for any command, on a machine without the driver.

// The names and the arguments are NVIDIA's.
#![allow(non_snake_case, clippy::too_many_arguments)]

mod cublas;
mod driver;
mod loader;
pub mod nvrtc;

use super::GpuError;

pub fn load() -> Result<(), GpuError> {
    driver::LIBRARY.get()?;
    nvrtc::LIBRARY.get()?;
    cublas::LIBRARY.get().map(drop)
}
