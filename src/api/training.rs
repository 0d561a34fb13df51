//! Training a problem.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::{Error, Problem, Solution};
use crate::device::{Backend, Gpu, InstructionSet};
use crate::run::{self, Record, Request};
use crate::train;

impl Problem {
    /// Solves the problem. `observer` is called after each step, and may break to end the training early.
    pub fn train(
        &self,
        options: &Options,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Run, Error> {
        let request = Request {
            folder: options.folder.as_deref(),
            backend: match options.device {
                Device::Cpu => Backend::Cpu(InstructionSet::widest()),
                Device::Cuda => Backend::Cuda(Gpu::open_nth(0, None).map_err(Error::of_run)?),
                Device::Reference => Backend::Reference,
            },
            ranks: None,
            threads: options.threads.map(|threads| threads.max(1)),
            seed: Some(options.seed),
            restarts: None,
            time_limit: options.time_limit,
            preparation: Duration::ZERO,
            resumes: options.resume,
            start: options.start_from.as_ref().map(|solution| &solution.models),
        };
        let run::Finished { solution, trace, summary } =
            run::execute(&self.0, &request, &mut ClosureObserver { observer, has_broken: false })
                .map_err(Error::of_run)?;
        let overall = summary.overall.clone();
        let record = Record::trained(self.0.clone(), trace, summary);
        Ok(Run {
            solution: Solution { models: solution, record: Arc::new(record) },
            residual: overall.residual,
            errors: overall.errors,
            unknowns: overall.unknowns,
            warnings: overall.warnings,
        })
    }
}

/// How to train. Start from `Options::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The same seed and number of threads give the same result.
    pub seed: u64,
    /// The default is all cores.
    pub threads: Option<usize>,
    /// Replaces the default amount of work.
    pub time_limit: Option<Duration>,
    /// Where to keep checkpoints and write the run folder. Without one, nothing is written.
    pub folder: Option<PathBuf>,
    /// Goes on from the checkpoint in `folder`, if there is one.
    pub resume: bool,
    /// An earlier solution with the same variables and fields.
    pub start_from: Option<Solution>,
    /// Where the whole network is trained.
    pub device: Device,
}

/// What runs the whole network. Cells always run on the processor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// Fused SIMD kernels.
    #[default]
    Cpu,
    /// An NVIDIA GPU, in a build with the `cuda` feature.
    Cuda,
    /// luminal's own interpreter: very slow, for checking the others.
    Reference,
}

/// The state of training after one step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// `adam`, `lbfgs`, `broyden` or `levenberg`; or `cells`, whose steps are levels of refinement.
    pub stage: &'static str,
    /// Counted within the stage.
    pub step: usize,
    /// The sum of each term's mean square, without the weights. For `cells`, the square of the estimated error.
    pub loss: f64,
    /// Since training began.
    pub seconds: f64,
    /// How much of the stage is done, or of the budget if the stage has no stated length.
    pub fraction: f64,
}

/// The caller's closure as an observer of training.
struct ClosureObserver<F> {
    observer: F,
    has_broken: bool,
}

impl<F: FnMut(&Progress) -> ControlFlow<()>> train::Observer for ClosureObserver<F> {
    fn progress(
        &mut self,
        &train::Progress { stage, step, loss, seconds, fraction, .. }: &train::Progress,
    ) {
        self.has_broken |=
            (self.observer)(&Progress { stage, step, loss, seconds, fraction }).is_break();
    }

    fn note(&mut self, _: &str) {}

    fn should_stop(&mut self) -> bool {
        self.has_broken
    }
}

/// What training found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The trained fields.
    pub solution: Solution,
    /// The conditions' residual on fresh points, relative to the size of their terms.
    pub residual: f64,
    /// The relative L2 error of each field that has an `exact` or a `reference`.
    pub errors: BTreeMap<String, f64>,
    /// The value of each `unknown`.
    pub unknowns: BTreeMap<String, f64>,
    /// The compiler's warnings, and any reasons not to trust the solution.
    pub warnings: Vec<String>,
}
