//! What a graph is compiled for.

use std::fmt;

use super::InstructionSet;
use crate::plan::Stage;
use crate::problem::settings::Precision;

/// The user's choice, which each stage turns into a [`Device`] by its precision.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Cpu(InstructionSet),
    Reference,
}

#[derive(Clone, Copy, Debug)]
pub enum Device {
    /// Fused tile kernels.
    Cpu(InstructionSet, Precision),
    /// luminal's primitives on its own interpreter, in single precision.
    Reference,
}

impl Backend {
    pub fn device(self, precision: Precision) -> Device {
        match (self, precision) {
            (Backend::Cpu(set), _) => Device::Cpu(set, precision),
            (Backend::Reference, Precision::F32) => Device::Reference,
            (Backend::Reference, Precision::F64) => Device::precise(),
        }
    }

    /// A sentence for each stage that will not run where the user asked.
    pub fn notes(self, stages: &[Stage]) -> Vec<String> {
        let moved = stages.iter().filter(|stage| {
            matches!(self, Backend::Reference) && stage.precision == Precision::F64
        });
        moved
            .map(|stage| {
                format!("the reference device has no f64, so `{}` runs on the cpu", stage.name())
            })
            .collect()
    }
}

impl Device {
    /// The CPU in double precision, which judges and evaluates whatever device did the training.
    pub fn precise() -> Self {
        Device::Cpu(InstructionSet::widest(), Precision::F64)
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Device::Cpu(set, precision) => write!(f, "cpu {} {}", set.name(), precision.name()),
            Device::Reference => write!(f, "reference f32"),
        }
    }
}
