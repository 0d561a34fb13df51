//! The `cuda` device: luminal's primitives, compiled by luminal_cuda.
//!
//! Each group has a graph of its own, which takes the group's points in chunks that fit a bound on
//! memory. Only `gpu`, `doubles` and `libraries` need the `cuda` feature, so the rest is checked by every build.

mod adam;
#[cfg(feature = "cuda")]
mod doubles;
mod error;
pub(super) mod evaluator;
#[cfg_attr(not(feature = "cuda"), path = "absent.rs")]
mod gpu;
mod group;
#[cfg(feature = "cuda")]
mod libraries;
mod memory;
pub(super) mod min_max;
mod routine;
mod transfer;

pub use self::adam::{AdamState, AdamVectors, ResidentAdam, StepSize};
pub use self::error::{GpuError, guard};
pub use self::evaluator::Evaluator;
pub use self::gpu::Gpu;
pub use self::min_max::AscentRule;
#[cfg(all(test, feature = "cuda"))]
pub use self::{libraries::nvrtc::kernel_sources, memory::Capacity, routine::Routine};
