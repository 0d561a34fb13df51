//! The library's public items. They wrap the pipeline's own types, which are free to change.

mod error;
mod problem;
mod solution;
#[cfg(test)]
mod tests;
mod training;

pub use error::{Diagnostic, Error};
pub use problem::{Method, Overrides, Problem};
pub use solution::{Solution, Values};
pub use training::{Device, Options, Progress, Run};
