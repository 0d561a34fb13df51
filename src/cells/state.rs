//! What the solver carries from one level to the next, which is all that a checkpoint holds of it.

use serde::{Deserialize, Serialize};

use super::continuation::Continuation;
use super::refine::Division;
use crate::model::cells::{Design, Tree};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CellState {
    pub(super) design: Design,
    /// The unknowns' guesses, which the fields that stand for them are relative to.
    pub(super) guesses: Vec<f64>,
    /// The next to solve, with the weights to start from.
    pub(super) tree: Tree,
    pub(super) divided: Vec<Division>,
    /// Each field's variation about its mean.
    pub(super) sizes: Vec<f64>,
    pub(super) continuation: Continuation,
    /// An index into the table of firmnesses.
    pub(super) firmness: usize,
    /// Whether some field has stayed free under firmer weights, so that the solution is not unique.
    pub(super) is_singular: bool,
    /// Each solved level's estimated error.
    pub(super) errors: Vec<f64>,
    /// The best level so far.
    pub(super) kept: Option<KeptLevel>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct KeptLevel {
    pub tree: Tree,
    pub error: f64,
    /// For each field, how much of its size it could change by without any residual.
    pub freedom: Vec<f64>,
    /// Each box's part of the error.
    #[serde(default)]
    pub parts: Vec<f64>,
    pub is_stated_problem: bool,
    pub unknowns: Vec<(String, f64)>,
}
