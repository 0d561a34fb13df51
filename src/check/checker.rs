//! The context in which expressions are lowered from the syntax tree into the pool.

use super::derive::{Deltas, Integrals, Spikes};
use super::state::{DataFiles, Declarations, Meshes, Scope, Sink, Tables};
use crate::diagnostic::Diagnostic;
use crate::symbolic::{Expr, Pool};
use crate::syntax::Statement;

/// Lowering an expression can touch any of these parts, so the methods in `expressions` have them all.
/// Code that lowers nothing takes only the parts that it needs.
pub struct Checker<'a> {
    pub sink: Sink,
    pub pool: Pool,
    pub declared: Declarations<'a>,
    pub scope: Scope<'a>,
    pub data: Data<'a>,
    pub derived: Derived,
}

/// What the problem takes from data files.
#[derive(Default)]
pub struct Data<'a> {
    pub files: DataFiles<'a>,
    pub tables: Tables<'a>,
    pub meshes: Meshes,
}

/// What lowering has met that calls for conditions which the file does not state.
#[derive(Default)]
pub struct Derived {
    pub spikes: Spikes,
    pub deltas: Deltas,
    pub integrals: Integrals,
    /// As in the problem.
    pub start_powers: Vec<f64>,
    /// Whether an integral has been written as a sum, and whether such sums are to have more terms than usual.
    pub has_sums: bool,
    pub wants_finer_sums: bool,
    /// Every derivative that the file takes.
    pub derivatives: Vec<Expr>,
}

impl<'a> Checker<'a> {
    /// `diagnostics` are the faults that parsing found.
    pub fn new(statements: &'a [Statement], diagnostics: Vec<Diagnostic>, data: Data<'a>) -> Self {
        Checker {
            sink: Sink::new(diagnostics),
            pool: Pool::default(),
            declared: Declarations::new(statements),
            scope: Scope::default(),
            data,
            derived: Derived::default(),
        }
    }
}
