//! What a file says that only diagnostics need: where things were written, and what it allows.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::diagnostic::{Code, Span};
use crate::symbolic::Expr;
use crate::syntax::Name;

#[derive(Debug, Default)]
pub struct Annotations {
    /// The warnings that the file silences.
    pub allowed: Vec<Code>,
    /// Where each name is declared.
    pub declarations: HashMap<String, Span>,
    /// Each field's `exact` statement, by the field's name.
    pub exact: HashMap<String, Span>,
    /// One place where each expression was written.
    pub origins: HashMap<Expr, Span>,
    /// The expressions that were written with `sum`.
    pub series: HashSet<Expr>,
    /// Where `laplacian` or `div` is first used.
    pub divergence: Option<Span>,
    /// Each comparison outside a function or a sum, as the difference of each two neighbouring sides.
    pub comparisons: Vec<(Vec<Expr>, Span)>,
    /// The argument of each `sin`, `cos` and `tan`, by where the call starts.
    pub angles: BTreeMap<usize, (Expr, Span)>,
    /// The target of each `weights` block.
    pub weighted: Vec<Name>,
    /// Each block's keyword with each of its keys.
    pub settings: Vec<(String, Name)>,
}
