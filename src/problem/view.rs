//! How the variables and fields that are solved for differ from those that the user wrote.

use serde::{Deserialize, Serialize};

use crate::geometry::Shape;
use crate::symbolic::{Expr, Pool};

/// It is saved with a solution. Its expressions are of what is solved for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct View {
    pub pool: Pool,
    pub stretches: Vec<Stretch>,
    /// The fields that exist in one shape only.
    pub homes: Vec<(usize, Shape)>,
    /// The fields that are more than what is solved for: with the singular part of a point source added, or kept within a bound.
    pub definitions: Vec<(usize, Expr)>,
}

/// A variable whose ends move. What is solved on is the share of the way from one to the other, from 0 to 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stretch {
    pub variable: usize,
    pub ends: [Expr; 2],
    /// The fields that depend on the variable, and so have no value beyond its ends.
    pub fields: Vec<usize>,
}

impl Stretch {
    pub fn width(&self, pool: &mut Pool) -> Expr {
        pool.sub(self.ends[1], self.ends[0])
    }

    /// The user's value of the variable.
    pub fn position(&self, pool: &mut Pool) -> Expr {
        let (share, width) = (pool.variable(self.variable), self.width(pool));
        pool.build(self.ends[0] + share * width)
    }
}

impl View {
    /// Whether what is solved for is just what the user wrote.
    pub fn is_plain(&self) -> bool {
        self.stretches.is_empty() && self.homes.is_empty() && self.definitions.is_empty()
    }

    pub fn stretches(&self, variable: usize) -> bool {
        self.stretches.iter().any(|stretch| stretch.variable == variable)
    }

    pub fn home(&self, field: usize) -> Option<&Shape> {
        self.homes.iter().find(|home| home.0 == field).map(|home| &home.1)
    }

    pub fn expressions(&self) -> Vec<Expr> {
        let ends = self.stretches.iter().flat_map(|stretch| stretch.ends);
        ends.chain(self.definitions.iter().map(|definition| definition.1)).collect()
    }

    /// Whether a field is where an end is, so that a boundary condition determines it in place of an equation.
    pub fn is_an_end(&self, field: usize) -> bool {
        let ends = Vec::from_iter(self.stretches.iter().flat_map(|stretch| stretch.ends));
        self.pool.field_refs(&ends).iter().any(|(_, reference)| reference.field == field)
    }
}
