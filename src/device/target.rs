//! What a graph is compiled for.

use std::fmt;

use super::lending::Loan;
use super::{Gpu, GpuError, InstructionSet};
use crate::plan::Stage;
use crate::problem::settings::{Method, Precision};

/// The user's choice, which each stage turns into a [`Device`] by its precision.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Cpu(InstructionSet),
    Cuda(Gpu),
    Reference,
}

#[derive(Clone, Copy, Debug)]
pub enum Device {
    /// Fused tile kernels.
    Cpu(InstructionSet, Precision),
    /// luminal's primitives as luminal_cuda's kernels and cuBLAS's products, in single precision.
    Cuda(Gpu),
    /// luminal's primitives on its own interpreter, in single precision.
    Reference,
}

impl Backend {
    pub fn device(self, precision: Precision) -> Device {
        match (self, precision) {
            (Backend::Cpu(set), _) => Device::Cpu(set, precision),
            (Backend::Cuda(gpu), Precision::F32) => Device::Cuda(gpu),
            (Backend::Reference, Precision::F32) => Device::Reference,
            (_, Precision::F64) => Device::precise(),
        }
    }

    /// A sentence for each stage that will not run where the user asked.
    pub fn notes(self, stages: &[Stage]) -> Vec<String> {
        let name = match self {
            Backend::Cpu(_) => return Vec::new(),
            Backend::Cuda(_) => "cuda",
            Backend::Reference => "reference",
        };
        let moved = stages.iter().filter(|stage| stage.precision == Precision::F64);
        let shares =
            |stage: &Stage| matches!((self, &stage.method), (Backend::Cuda(_), Method::Levenberg));
        let mut notes = Vec::from_iter(moved.map(|stage| match shares(stage) {
  true => "`levenberg` evaluates the network on the cpu, and gives its large matrices to the GPU".to_owned(),
  false => format!("the {name} device has no f64, so `{}` runs on the cpu", stage.name()),
}));
        if matches!(self, Backend::Cuda(gpu) if !gpu.can_factorize()) {
            notes.push("cuSOLVER was not found, so every matrix is factored on the cpu".to_owned());
        }
        notes
    }

    /// Does work that uses this backend on this thread. A GPU can fail at any step, which ends it.
    pub fn guard<R>(self, work: impl FnOnce() -> R) -> Result<R, GpuError> {
        match self {
            Backend::Cuda(gpu) => {
                let _loan = Loan::of(gpu);
                super::cuda::guard(work)
            }
            Backend::Cpu(_) | Backend::Reference => Ok(work()),
        }
    }
}

impl Device {
    /// Measures the most operations a second that it can do, if it is the CPU.
    pub fn peak_flops(self) -> Option<f64> {
        let Device::Cpu(set, precision) = self else { return None };
        Some(super::cpu::peak_flops(set, precision))
    }

    /// The CPU in double precision, which judges and evaluates whatever device did the training.
    pub fn precise() -> Self {
        Device::Cpu(InstructionSet::widest(), Precision::F64)
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Device::Cpu(set, precision) => write!(f, "cpu {} {}", set.name(), precision.name()),
            Device::Cuda(_) => write!(f, "cuda f32"),
            Device::Reference => write!(f, "reference f32"),
        }
    }
}
