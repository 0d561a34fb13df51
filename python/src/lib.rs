//! `pdec._native`: the library's items in plain Python types. The package in `pdec/` gives them their Python form.
//!
//! Arrays cross as the bytes of their numbers, so the build needs no NumPy. Whatever may take long releases the GIL.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

pyo3::import_exception!(pdec._errors, Error);

/// The fields of `pdec.Diagnostic`, in order.
type Diagnostic = (
    &'static str,
    &'static str,
    String,
    Option<String>,
    String,
    Option<usize>,
    Option<usize>,
    String,
);

fn described(diagnostics: &[pdec::Diagnostic]) -> Vec<Diagnostic> {
    let describe = |found: &pdec::Diagnostic| {
        let pdec::Diagnostic { is_error, code, message, hint, file, position, .. } = found.clone();
        let (severity, (line, column)) =
            (if is_error { "error" } else { "warning" }, position.unzip());
        (severity, code, message, hint, file, line, column, found.to_string())
    };
    diagnostics.iter().map(describe).collect()
}

fn raised(error: pdec::Error) -> PyErr {
    Error::new_err((error.to_string(), described(error.diagnostics())))
}

fn one_of<T: Copy, const N: usize>(what: &str, choices: [(&str, T); N], name: &str) -> PyResult<T> {
    let chosen = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    chosen.ok_or_else(|| {
        let names = choices.map(|(name, _)| format!("'{name}'")).join(", ");
        PyValueError::new_err(format!("{what} must be one of {names}, not '{name}'"))
    })
}

/// Shared by the thread that trains and the one that watches it. Only the main thread of Python gets Ctrl-C.
#[pyclass(frozen, module = "pdec._native")]
#[derive(Default)]
struct Control {
    latest: Mutex<Option<pdec::Progress>>,
    should_stop: AtomicBool,
}

#[pymethods]
impl Control {
    #[new]
    fn new() -> Self {
        Control::default()
    }

    fn stop(&self) {
        self.should_stop.store(true, Ordering::Relaxed);
    }

    /// The fields of `pdec.Progress`, if there has been a step since the last call.
    fn take_progress(&self) -> Option<(&'static str, usize, f64, f64, f64)> {
        let latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        Some((latest.stage, latest.step, latest.loss, latest.seconds, latest.fraction))
    }
}

impl Control {
    fn observe(&self, progress: &pdec::Progress) -> ControlFlow<()> {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
        if self.should_stop.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Overrides {
    constants: Vec<(String, f64)>,
    tolerance: Option<f64>,
    method: Option<String>,
    files: BTreeMap<String, PyBackedBytes>,
}

impl Overrides {
    fn converted(self) -> PyResult<pdec::Overrides> {
        use pdec::Method::{Auto, Cells, Network};
        let method = |name: String| {
            one_of("method", [("auto", Auto), ("network", Network), ("cells", Cells)], &name)
        };
        let mut overrides = pdec::Overrides::default();
        (overrides.constants, overrides.tolerance) = (self.constants, self.tolerance);
        overrides.method = self.method.map(method).transpose()?;
        overrides.files =
            self.files.into_iter().map(|(name, bytes)| (name, bytes[..].into())).collect();
        Ok(overrides)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    seed: u64,
    threads: Option<u16>,
    time_limit: Option<f64>,
    device: String,
    out: Option<PathBuf>,
    resume: bool,
    start_from: Option<Py<Solution>>,
}

impl Options {
    fn converted(self) -> PyResult<pdec::Options> {
        use pdec::Device::{Cpu, Cuda, Reference};
        let duration = |seconds: f64| {
            let duration = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
            duration.ok_or_else(|| {
                PyValueError::new_err("time_limit must be a positive number of seconds")
            })
        };
        let mut options = pdec::Options::default();
        (options.seed, options.folder, options.resume) = (self.seed, self.out, self.resume);
        options.threads = self.threads.map(usize::from);
        options.time_limit = self.time_limit.map(duration).transpose()?;
        options.device = one_of(
            "device",
            [("cpu", Cpu), ("cuda", Cuda), ("reference", Reference)],
            &self.device,
        )?;
        options.start_from = self.start_from.map(|solution| solution.get().0.clone());
        Ok(options)
    }
}

#[pyclass(frozen, module = "pdec._native")]
struct Problem(pdec::Problem);

#[pymethods]
impl Problem {
    #[staticmethod]
    fn from_file(py: Python, path: PathBuf, overrides: Overrides) -> PyResult<Self> {
        let overrides = overrides.converted()?;
        py.detach(|| pdec::Problem::from_file_with(path, &overrides)).map(Problem).map_err(raised)
    }

    #[staticmethod]
    fn from_source(py: Python, text: &str, overrides: Overrides) -> PyResult<Self> {
        let overrides = overrides.converted()?;
        py.detach(|| pdec::Problem::from_source_with(text, &overrides)).map(Problem).map_err(raised)
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        described(&self.0.warnings())
    }

    fn train(&self, py: Python, options: Options, control: &Control) -> PyResult<Solution> {
        let options = options.converted()?;
        let run = py.detach(|| self.0.train(&options, |progress| control.observe(progress)));
        Ok(Solution(run.map_err(raised)?.solution))
    }
}

#[pyclass(frozen, module = "pdec._native")]
struct Solution(pdec::Solution);

type Columns<'py> = Vec<Bound<'py, PyByteArray>>;

#[pymethods]
impl Solution {
    #[staticmethod]
    fn load(py: Python, folder: PathBuf) -> PyResult<Self> {
        py.detach(|| pdec::Solution::load(folder)).map(Solution).map_err(raised)
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(folder)).map_err(raised)
    }

    fn variables(&self) -> Vec<String> {
        self.0.variables()
    }

    fn fields(&self) -> Vec<String> {
        self.0.fields()
    }

    fn unknowns(&self) -> Vec<(String, f64)> {
        self.0.unknowns()
    }

    fn summary(&self) -> Option<String> {
        self.0.summary()
    }

    fn report(&self, py: Python) -> PyResult<Option<String>> {
        py.detach(|| self.0.report()).map_err(raised)
    }

    /// The real parts' columns, and any imaginary ones.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        expression: &str,
        columns: Vec<(String, PyBackedBytes)>,
    ) -> PyResult<(Columns<'py>, Columns<'py>)> {
        let numbers = |bytes: &[u8]| {
            Vec::from_iter(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes))
        };
        let bytes = |column: Vec<f64>| {
            PyByteArray::new(py, &Vec::from_iter(column.into_iter().flat_map(f64::to_ne_bytes)))
        };
        let values = Vec::from_iter(columns.iter().map(|column| numbers(&column.1)));
        let named = Vec::from_iter(
            columns.iter().zip(&values).map(|(column, values)| (&*column.0, &values[..])),
        );
        let found = py.detach(|| self.0.evaluate_expression(expression, &named)).map_err(raised)?;
        Ok((
            found.real.into_iter().map(bytes).collect(),
            found.imaginary.into_iter().map(bytes).collect(),
        ))
    }
}

#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| pdec::command_line_with(arguments));
    // Python's exit does not empty Rust's buffer. A reader that has gone is no fault.
    let _ = std::io::stdout().flush();
    status
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Control>()?;
    module.add_class::<Problem>()?;
    module.add_class::<Solution>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
