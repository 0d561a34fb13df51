//! What a report is made from.

use crate::assess::{ErrorEstimate, Judgement, TermResidual};
use crate::problem::{Problem, Reference};
use crate::solution::{Score, Solution};
use crate::train::{Stop, Trace};

/// Everything that a report shows.
pub struct FinishedRun<'a> {
    pub solution: &'a Solution,
    pub problem: &'a Problem,
    pub references: &'a [Reference],
    pub trace: &'a Trace,
    pub source: &'a str,
    /// Each `--set`: a constant's name and its value.
    pub overrides: &'a [(String, String)],
    pub findings: Findings<'a>,
}

/// The numbers and warnings that the run's summary gives too.
pub struct Findings<'a> {
    pub stop: Stop,
    pub seed: u64,
    pub seconds: f64,
    pub steps: usize,
    pub residuals: &'a [TermResidual],
    pub scores: Vec<Score>,
    pub estimate: &'a ErrorEstimate,
    pub judgement: &'a Judgement,
    pub unknowns: Vec<Estimate<'a>>,
    /// The verdict's reasons not to trust the solution.
    pub doubts: &'a [String],
    /// The compiler's warnings.
    pub warnings: Vec<&'a str>,
}

/// The value found for an `unknown`.
pub struct Estimate<'a> {
    pub name: &'a str,
    pub value: f64,
    /// As a fraction of the value.
    pub uncertainty: Option<f64>,
}
