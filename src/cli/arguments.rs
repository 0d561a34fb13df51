//! The commands and their flags.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::Failure;
use super::eval::Eval;
use super::new::New;
use crate::check::MOST_KERNEL_POINTS;
use crate::device::{Backend, Gpu, InstructionSet};
use crate::problem::settings::{self, Scheme};
use crate::run::RunError;

#[derive(Parser)]
#[command(name = "pdec", version, about)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Train a solution, score it and write a run folder
    Run(Run),
    /// Report every diagnostic, without training
    Check(Check),
    /// Show the residuals, channels, scales and every default, as settings that can be pasted
    Explain(Explain),
    /// Evaluate a saved solution, and expressions of it, at points or on a grid
    Eval(Eval),
    /// Print the spectra of a finished run's neural tangent kernel, and add them to its folder
    Ntk(Ntk),
    /// Time one Adam step of a problem
    Bench(Bench),
    /// Write a commented starter file
    New(New),
    /// Print a script that completes pdec's commands and flags in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Run {
    /// The .pde file
    pub file: PathBuf,
    #[command(flatten)]
    pub overrides: Overrides,
    /// The run folder [default: runs/ and the file's name]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The same seed and thread count give the same result [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub hardware: Hardware,
    /// Train for at most this long (60s, 10m, 1h), in place of the default amount of work
    #[arg(long, value_parser = duration, value_name = "TIME")]
    pub time_limit: Option<Duration>,
    /// Train this many times, from consecutive seeds, and keep the run with the least residual
    #[arg(long, value_name = "N")]
    pub restarts: Option<NonZeroUsize>,
    /// Go on from the run folder's checkpoint
    #[arg(long)]
    pub resume: bool,
    /// Start from the solution in an earlier run's folder
    #[arg(long, value_name = "DIR")]
    pub init_from: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Show no progress
    #[arg(long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Check {
    /// The .pde files
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub overrides: Overrides,
    /// Print the diagnostics as a JSON array
    #[arg(long)]
    pub json: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Args)]
pub struct Explain {
    /// The .pde file
    pub file: PathBuf,
    #[command(flatten)]
    pub overrides: Overrides,
    /// Print the graph of the loss and its gradient, for Graphviz
    #[arg(long)]
    pub dot: bool,
}

#[derive(Args)]
pub struct Ntk {
    /// A run folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// The most points taken from each term
    #[arg(long, value_name = "N", default_value_t = settings::Ntk::POINTS as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MOST_KERNEL_POINTS as i64))]
    pub points: u16,
    /// Which window of time, in a run that has several
    #[arg(long, value_name = "N", default_value = "1")]
    pub window: NonZeroUsize,
    /// Write the whole kernel too
    #[arg(long)]
    pub kernel: bool,
}

#[derive(Args)]
pub struct Bench {
    /// The .pde file
    pub file: PathBuf,
    #[command(flatten)]
    pub overrides: Overrides,
    #[command(flatten)]
    pub hardware: Hardware,
    /// Print the timing as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Overrides {
    /// Give a `const` another value
    #[arg(long, value_parser = assignment, value_name = "NAME=VALUE")]
    pub set: Vec<(String, String)>,
    /// Weight the terms another way, for comparison: adaptive, fixed, none or ntk
    #[arg(long, value_parser = scheme, value_name = "SCHEME")]
    pub weights: Option<Scheme>,
}

#[derive(Args)]
pub struct Hardware {
    /// [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[arg(long, default_value = "cpu")]
    device: DeviceName,
    /// The CPU's instruction set: avx512, avx2, neon or scalar [default: the widest it has]
    #[arg(long, value_parser = instruction_set, value_name = "SET")]
    simd: Option<InstructionSet>,
    /// The GPU's memory for a chunk of points [default: a quarter of it, up to 4096]
    #[arg(long, value_name = "MiB", value_parser = clap::value_parser!(u16).range(1..=4096))]
    gpu_memory: Option<u16>,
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
                Ok(Backend::Cuda(Gpu::open(memory).map_err(RunError::Gpu)?))
            }
        }
    }

    pub fn threads(&self) -> Option<usize> {
        self.threads.map(usize::from)
    }
}

fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive time such as 60s, 10m or 1h".to_owned())
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in k=3")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn scheme(name: &str) -> Result<Scheme, String> {
    let named = Scheme::NAMED.iter().find(|(word, _)| *word == name);
    named
        .map(|&(_, scheme)| scheme)
        .ok_or_else(|| format!("expected {}", Scheme::NAMED.map(|(word, _)| word).join(", ")))
}

fn instruction_set(name: &str) -> Result<InstructionSet, String> {
    let available = InstructionSet::available();
    let names: Vec<_> = available.iter().map(|set| set.name()).collect();
    available
        .into_iter()
        .find(|set| set.name() == name)
        .ok_or_else(|| format!("this processor has {}", names.join(", ")))
}
