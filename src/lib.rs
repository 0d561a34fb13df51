//! A compiler and runner for partial differential equations.
//!
//! Compile a [`Problem`], train it, and evaluate the [`Solution`]:
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! let text = "const k = 1 \n time t in [0, 1] \n field y \n equation y' = -k*y \n initial y = 1";
//! let problem = pdec::Problem::from_source(text, &[("k", 2.0)])?;
//! let run = problem.train(&pdec::Options::default(), |_| ControlFlow::Continue(()))?;
//! let fields = run.solution.evaluate(&[&[0.5]])?;
//! assert!((fields[0][0] - f64::exp(-1.0)).abs() < 1e-6);
//! # Ok::<(), pdec::Error>(())
//! ```
#![warn(missing_docs)]

// The stages of the pipeline. Each imports only those before it.
mod codec;
mod diagnostic;
mod memory;

mod syntax;

mod symbolic;

mod geometry;
mod table;

mod problem;

mod check;

mod analysis;

mod ansatz;

mod plan;

mod lint;

mod graph;

mod device;

mod optimize;

mod model;

mod assess;

mod cells;

mod train;

mod strategy;

mod solution;

mod report;

mod run;

mod api;
mod cli;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{
    Device, Diagnostic, Error, Method, Options, Overrides, Problem, Progress, Run, Solution, Values,
};
pub use cli::{command_line, command_line_with};
