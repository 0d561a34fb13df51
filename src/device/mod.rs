//! Graph → something that runs. A device is a luminal compiler pass; the rest is shared.

mod cpu;
mod cuda;
mod inputs;
mod lending;
mod machine;
mod primitives;
mod reference;
mod target;
#[cfg(test)]
mod tests;
mod tuning;

pub use cpu::InstructionSet;
pub use cuda::{AdamState, AdamVectors, AscentRule, Gpu, GpuError, ResidentAdam, StepSize};
pub use lending::gpu_for;
pub use machine::Machine;
pub use target::{Backend, Device};
