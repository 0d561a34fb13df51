//! The library's public items. They wrap the pipeline's own types, which are free to change.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::device::{Backend, InstructionSet};
use crate::diagnostic::Source;
use crate::geometry::Points;
use crate::run::{self, Choices, Compiled, Examined, Request, RunError};
use crate::solution::{self, RunFolder};
use crate::train;

/// Why a problem could not be compiled, trained, loaded or evaluated.
///
/// Its text is what the `pdec` command would print, with the hints.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The same as `Display`, so that returning it from `main` prints something readable.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

fn with_hint(error: impl Into<RunError>) -> Error {
    let error = error.into();
    Error(format!("{error}\n  help: {}", error.hint()))
}

/// A checked problem, ready to train.
pub struct Problem(Compiled);

impl Problem {
    /// Compiles a `.pde` file. Each of the `constants` replaces the `const` of that name.
    pub fn from_file(path: impl AsRef<Path>, constants: &[(&str, f64)]) -> Result<Self, Error> {
        Self::checked(run::examine(path.as_ref(), &assignments(constants), Choices::default()))
    }

    /// Compiles the text of a `.pde` file, whose paths are relative to the current folder.
    pub fn from_source(text: &str, constants: &[(&str, f64)]) -> Result<Self, Error> {
        let source = Source::decode("problem".to_owned(), text.as_bytes())
            .map_err(|fault| Error(fault.message))?;
        Self::checked(run::examine_source(
            source,
            Path::new(""),
            &assignments(constants),
            Choices::default(),
        ))
    }

    fn checked(Examined { source, diagnostics, compiled }: Examined) -> Result<Self, Error> {
        let rendered = || {
            diagnostics
                .iter()
                .map(|diagnostic| diagnostic.render(&source, false))
                .collect::<Vec<_>>()
        };
        compiled.map(Problem).ok_or_else(|| Error(rendered().join("\n")))
    }

    /// Trains on the CPU. `observer` is called after each step, and may break to end the training early.
    pub fn train(
        &self,
        options: &Options,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Run, Error> {
        let request = Request {
            folder: options.folder.as_deref(),
            backend: Backend::Cpu(InstructionSet::widest()),
            ranks: None,
            threads: options.threads.map(|threads| threads.max(1)),
            seed: Some(options.seed),
            restarts: None,
            time_limit: options.time_limit,
            preparation: Duration::ZERO,
            resumes: options.resume,
            start: options.start_from.as_ref().map(|solution| &solution.0),
        };
        let run::Finished { solution, summary } =
            run::execute(&self.0, &request, &mut ClosureObserver { observer, has_broken: false })
                .map_err(with_hint)?;
        let overall = summary.overall;
        Ok(Run {
            solution: Solution(solution),
            residual: overall.residual,
            errors: overall.errors,
            unknowns: overall.unknowns,
            warnings: overall.warnings,
        })
    }
}

fn assignments(constants: &[(&str, f64)]) -> Vec<(String, String)> {
    constants.iter().map(|(name, value)| (name.to_string(), format!("{value:e}"))).collect()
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
}

/// The caller's closure as an observer of training.
struct ClosureObserver<F> {
    observer: F,
    has_broken: bool,
}

impl<F: FnMut(&Progress) -> ControlFlow<()>> train::Observer for ClosureObserver<F> {
    fn progress(&mut self, &train::Progress { stage, step, loss, seconds, .. }: &train::Progress) {
        self.has_broken |= (self.observer)(&Progress { stage, step, loss, seconds }).is_break();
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

/// Fields that can be evaluated anywhere, in the problem's units.
#[derive(Clone, Debug)]
pub struct Solution(solution::Solution);

impl Solution {
    /// Reads a run folder.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, Error> {
        RunFolder::load(folder.as_ref()).map(Solution).map_err(with_hint)
    }

    /// The space variables in the order that they were declared, then time.
    pub fn variables(&self) -> Vec<String> {
        self.0.domain().names()
    }

    /// In the order that they were declared.
    pub fn fields(&self) -> Vec<String> {
        self.0.field_names().to_vec()
    }

    /// Takes a column of values for each variable, and gives one for each field.
    ///
    /// Outside the domain the values are extrapolated, and mean little.
    pub fn evaluate(&self, columns: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let variables = self.variables();
        if columns.len() != variables.len()
            || columns.iter().any(|column| column.len() != columns[0].len())
        {
            let names = variables.join(", ");
            return Err(Error(format!(
                "expected one column for each of {names}, all of one length"
            )));
        }
        Ok(self.0.fields_at(&Points::new(columns.iter().map(|column| column.to_vec()).collect())))
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    use super::*;

    /// A private field can take an auto trait away, which would break users' code without any change here.
    #[test]
    fn the_public_types_keep_their_auto_traits() {
        fn has_them<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
        has_them::<Problem>();
        has_them::<Solution>();
        has_them::<Options>();
        has_them::<Progress>();
        has_them::<Run>();
        has_them::<Error>();
    }
}
