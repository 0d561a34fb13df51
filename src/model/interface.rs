//! What every kind of trained model can do.

use std::any::Any;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use faer::Mat;

use super::Stored;
use crate::analysis::Scaled;
use crate::geometry::{Domain, Points};
use crate::graph::Evaluation;
use crate::symbolic::{Expr, Interpolant, Pool};

/// A solution over the whole domain, or over one window of time.
///
/// The library's public `Solution` holds models, and the marker traits let it keep its own.
pub trait Model: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn domain(&self) -> &Domain;

    fn field_names(&self) -> &[String];

    /// Each unknown's name and value.
    fn unknowns(&self) -> Vec<(String, f64)>;

    /// Every table that the problem declares, for expressions that are asked of the solution.
    fn tables(&self) -> &[Arc<Interpolant>];

    fn parameter_count(&self) -> usize;

    /// Prepares groups of expressions, which refer to the fields and unknowns by their numbers.
    /// Each group has points of its own.
    fn compile(&self, pool: &Pool, groups: &[Vec<Scaled>]) -> Box<dyn Compiled + '_>;

    /// What a file must hold for `restore` to give this model back.
    fn store(&self) -> Stored;
}

/// Expressions of a model's fields, ready to be evaluated.
pub trait Compiled {
    fn set_points(&mut self, group: usize, points: &Points);

    /// Each expression's values at its group's points, and their mean square as its loss.
    fn evaluate(&mut self) -> Evaluation;

    /// The derivatives of those values by the model's parameters, each divided by the root of its
    /// group's number of points. `None` if the model cannot give them as one dense matrix.
    fn jacobian(&mut self) -> Option<Arc<Mat<f64>>>;

    /// About how many numbers it holds for each point, by which a caller can size its batches.
    fn numbers_per_point(&self) -> usize;

    /// An estimate of the work done since the last call, in the operations of a matrix product.
    fn take_work(&mut self) -> f64;
}

impl dyn Model {
    /// Prepares one group of expressions as they are, with no divisor and no jump.
    pub fn compile_plain(&self, pool: &Pool, expressions: &[Expr]) -> Box<dyn Compiled + '_> {
        let mut own = Pool::default();
        let plain = |&expr: &Expr| {
            let expr = own.import(pool, expr);
            Scaled::plain(&mut own, expr)
        };
        let group = expressions.iter().map(plain).collect();
        self.compile(&own, &[group])
    }

    /// The end of the last variable's range, where the next window of time takes over.
    pub fn end(&self) -> f64 {
        self.domain().variables.last().map_or(f64::INFINITY, |variable| variable.high)
    }
}
