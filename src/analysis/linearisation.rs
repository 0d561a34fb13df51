//! Residuals linearised in the fields: to first order, each changes by the sum of `slope · δreference`.

use std::ops::Index;

use crate::problem::{Kind, Problem};
use crate::symbolic::{Expr, FieldRef, Pool};

/// One value or derivative of a field in a residual, with its coefficient.
#[derive(Clone, Debug)]
pub struct LinearTerm {
    /// The reference as an expression.
    pub leaf: Expr,
    pub reference: FieldRef,
    /// The residual's derivative by the reference. It holds fields only if the residual is nonlinear.
    pub slope: Expr,
}

/// The terms of one residual.
pub fn linearise(pool: &mut Pool, residual: Expr) -> Vec<LinearTerm> {
    let references = pool.field_refs(&[residual]);
    let term =
        |(leaf, reference)| LinearTerm { leaf, reference, slope: pool.partial(residual, leaf) };
    references.into_iter().map(term).collect()
}

/// The terms of every condition of a problem, indexed like the conditions.
#[derive(Clone, Debug)]
pub struct Linearisation(Vec<Vec<LinearTerm>>);

impl Linearisation {
    pub fn new(Problem { pool, conditions, .. }: &mut Problem) -> Self {
        Linearisation(
            conditions.iter().map(|condition| linearise(pool, condition.residual)).collect(),
        )
    }

    pub fn iter(&self) -> impl Iterator<Item = &[LinearTerm]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// Each equation's index among the conditions, and its terms.
    pub fn equations(&self, problem: &Problem) -> impl Iterator<Item = (usize, &[LinearTerm])> {
        self.iter()
            .enumerate()
            .filter(|&(index, _)| problem.conditions[index].kind == Kind::Equation)
    }
}

impl Index<usize> for Linearisation {
    type Output = [LinearTerm];

    fn index(&self, condition: usize) -> &[LinearTerm] {
        &self.0[condition]
    }
}
