//! Compiling a problem.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::{Diagnostic, Error};
use crate::diagnostic::{self, Source};
use crate::problem::settings::Approach;
use crate::run::{self, Choices, Compiled, Examined};
use crate::table::{Files, StandIns};

/// What replaces parts of a problem's text, as the command's flags do. Start from `Overrides::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// Each replaces the `const` of that name.
    pub constants: Vec<(String, f64)>,
    /// The estimated error at which to stop, as a share of each field's variation.
    pub tolerance: Option<f64>,
    /// Replaces the file's `method`.
    pub method: Option<Method>,
    /// Tables in memory. Each has a path as the problem spells it, and the bytes to read in place of that file, in any format.
    pub files: BTreeMap<String, Arc<[u8]>>,
}

impl Overrides {
    fn of_constants(constants: &[(&str, f64)]) -> Self {
        let constants = constants.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        Overrides { constants, ..Overrides::default() }
    }
}

/// What solves a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The whole network first, and cells if that falls short.
    Auto,
    /// One network over the whole domain.
    Network,
    /// Many small networks.
    Cells,
}

/// A checked problem, ready to train.
pub struct Problem(pub(super) Arc<Compiled>);

impl Problem {
    /// Compiles a `.pde` file. Each of the `constants` replaces the `const` of that name.
    pub fn from_file(path: impl AsRef<Path>, constants: &[(&str, f64)]) -> Result<Self, Error> {
        Self::from_file_with(path, &Overrides::of_constants(constants))
    }

    /// Compiles the text of a `.pde` file, whose paths are relative to the current folder.
    pub fn from_source(text: &str, constants: &[(&str, f64)]) -> Result<Self, Error> {
        Self::from_source_with(text, &Overrides::of_constants(constants))
    }

    /// Like [`Problem::from_file`], with more than constants replaced.
    pub fn from_file_with(path: impl AsRef<Path>, overrides: &Overrides) -> Result<Self, Error> {
        let path = path.as_ref();
        let source = Source::read(path).map_err(|fault| unreadable(&fault, path.display()))?;
        Self::compile(source, path.parent().unwrap_or(path), overrides)
    }

    /// Like [`Problem::from_source`], with more than constants replaced.
    pub fn from_source_with(text: &str, overrides: &Overrides) -> Result<Self, Error> {
        const NAME: &str = "problem";
        let source = Source::decode(NAME.to_owned(), text.as_bytes());
        Self::compile(source.map_err(|fault| unreadable(&fault, NAME))?, Path::new(""), overrides)
    }

    /// What the compiler doubts, though the problem can be solved.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.warnings.iter().map(|warning| Diagnostic::new(warning, &self.0.source)).collect()
    }

    fn compile(source: Source, folder: &Path, overrides: &Overrides) -> Result<Self, Error> {
        let Overrides { constants, tolerance, method, files } = overrides;
        if let Some(tolerance) = tolerance.filter(|&value| !(0.0 < value && value < 1.0)) {
            let message = format!("the tolerance is {tolerance}, and must lie between 0 and 1");
            return Err(Error::new(message, "it is a relative error, such as 1e-6"));
        }
        let approach = method.map(|method| match method {
            Method::Auto => Approach::Auto,
            Method::Network => Approach::Network,
            Method::Cells => Approach::Cells,
        });
        let choices = Choices { approach, tolerance: *tolerance, ..Choices::default() };
        let set = Vec::from_iter(
            constants.iter().map(|(name, value)| (name.clone(), format!("{value:e}"))),
        );
        let stand_ins = StandIns::new(files.clone());
        let Examined { source, diagnostics, compiled } = run::examine_source(
            source,
            Files { folder, stand_ins: Some(&stand_ins) },
            &set,
            choices,
        );
        let listed = || diagnostics.iter().map(|found| Diagnostic::new(found, &source)).collect();
        let compiled = compiled.ok_or_else(|| Error::diagnosed(listed()))?;
        // A misspelt name would leave the problem reading the file on the disk.
        match stand_ins.first_unread() {
            Some(name) => Err(Error::new(
                format!("a table is given for `{name}`, but the problem reads no such file"),
                "spell its name as the problem does between the quotes",
            )),
            None => Ok(Problem(Arc::new(compiled))),
        }
    }
}

fn unreadable(fault: &diagnostic::Diagnostic, name: impl ToString) -> Error {
    let source = Source { name: name.to_string(), text: String::new() };
    Error::diagnosed(vec![Diagnostic::new(fault, &source)])
}
