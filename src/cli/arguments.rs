//! The flags that several commands share. Each command's own flags are beside its code.

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::tuning::{MOST_GPU_MEBIBYTES, MOST_THREADS};
use crate::device::{Backend, Gpu, InstructionSet};
use crate::problem::settings::{Approach, Scheme};
use crate::run::RunError;
use crate::train::cluster;

#[derive(Args)]
pub struct Overrides {
    /// Give a `const` another value
    #[arg(long, value_parser = assignment, value_name = "NAME=VALUE")]
    pub set: Vec<(String, String)>,
    /// Weight the terms another way, for comparison: adaptive, fixed, none or ntk
    #[arg(long, value_parser = scheme, value_name = "SCHEME")]
    pub weights: Option<Scheme>,
    /// What solves the problem, in place of the file's `method`: auto, network or cells
    #[arg(long, value_parser = approach, value_name = "METHOD")]
    pub method: Option<Approach>,
    /// Stop once the estimated error is below this share of each field's variation, such as 1e-6
    #[arg(long, value_parser = tolerance, value_name = "ERROR")]
    pub tolerance: Option<f64>,
}

#[derive(Args)]
pub struct Hardware {
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    #[arg(long, default_value = "cpu")]
    device: DeviceName,
    /// The CPU's instruction set: avx512, avx2, neon or scalar [default: the widest it has]
    #[arg(long, value_parser = instruction_set, value_name = "SET")]
    simd: Option<InstructionSet>,
    /// The GPU's memory for a chunk of points [default: a quarter of it, up to 4096]
    #[arg(long, value_name = "MiB", value_parser = clap::value_parser!(u16).range(1..=MOST_GPU_MEBIBYTES))]
    gpu_memory: Option<u16>,
    /// Work alone, even under `mpirun` or `srun`
    #[arg(long)]
    pub no_mpi: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum DeviceName {
    /// Fused SIMD kernels on all cores
    Cpu,
    /// An NVIDIA GPU, in a build with the `cuda` feature
    Cuda,
    /// luminal's own interpreter: very slow, for checking the others
    Reference,
}

impl Hardware {
    pub fn backend(&self) -> Result<Backend, Failure> {
        match self.device {
            DeviceName::Cpu => Ok(Backend::Cpu(self.simd.unwrap_or_else(InstructionSet::widest))),
            DeviceName::Reference => Ok(Backend::Reference),
            DeviceName::Cuda => {
                let memory = self.gpu_memory.map(|mebibytes| usize::from(mebibytes) << 20);
                let gpu = Gpu::open_nth(cluster::number_on_this_machine(), memory);
                Ok(Backend::Cuda(gpu.map_err(RunError::Gpu)?))
            }
        }
    }

    pub fn threads(&self) -> Option<usize> {
        self.threads.map(usize::from)
    }
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in k=3")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn scheme(name: &str) -> Result<Scheme, String> {
    one_of(&Scheme::NAMED, name)
}

fn tolerance(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&value: &f64| 0.0 < value && value < 1.0)
        .ok_or_else(|| "expected a number between 0 and 1, such as 1e-6".to_owned())
}

fn approach(name: &str) -> Result<Approach, String> {
    one_of(&Approach::NAMED, name)
}

fn one_of<T: Copy>(choices: &[(&str, T)], name: &str) -> Result<T, String> {
    let words = || Vec::from_iter(choices.iter().map(|&(word, _)| word)).join(", ");
    let named = choices.iter().find(|(word, _)| *word == name);
    named.map(|&(_, choice)| choice).ok_or_else(|| format!("expected {}", words()))
}

fn instruction_set(name: &str) -> Result<InstructionSet, String> {
    let available = InstructionSet::available();
    let names: Vec<_> = available.iter().map(|set| set.name()).collect();
    available
        .into_iter()
        .find(|set| set.name() == name)
        .ok_or_else(|| format!("this processor has {}", names.join(", ")))
}
