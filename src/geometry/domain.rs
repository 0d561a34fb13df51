//! The box that the variables span.

use serde::{Deserialize, Serialize};

use super::tuning::{FEWEST_ROUNDINGS_IN_A_HAIR, HAIR};
use super::{Coordinates, Mesh, Shape};
use crate::symbolic::{Expr, Pool};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub low: f64,
    pub high: f64,
    pub periodic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Low,
    High,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Low, Side::High];

    /// The direction of the outward normal.
    pub fn outward(self) -> f64 {
        match self {
            Side::Low => -1.0,
            Side::High => 1.0,
        }
    }
}

impl Variable {
    pub fn length(&self) -> f64 {
        self.high - self.low
    }

    /// The value that lies this share of the way along the range.
    pub fn at(&self, fraction: f64) -> f64 {
        self.low + fraction * self.length()
    }

    /// A tiny distance along this variable: larger than its rounding error, and smaller than any
    /// feature of a problem. A point moved by a hair is clearly on one side of a surface.
    pub fn hair(&self) -> f64 {
        (HAIR * self.length())
            .max(FEWEST_ROUNDINGS_IN_A_HAIR * f64::EPSILON * self.low.abs().max(self.high.abs()))
    }

    pub fn end(&self, side: Side) -> f64 {
        match side {
            Side::Low => self.low,
            Side::High => self.high,
        }
    }

    /// Which end of the range a value is, if it is exactly one.
    pub fn side_at(&self, value: f64) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.end(side) == value)
    }
}

/// The space variables in the order they were declared, then the parameters, then time if there is one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Domain {
    pub variables: Vec<Variable>,
    pub has_time: bool,
    /// The part of space that is solved on, if not all of the box.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub region: Option<Shape>,
    /// Those that shapes use and the region does not, kept so that a saved solution needs no file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub spare_meshes: Vec<Mesh>,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub parameter_count: usize,
    /// What the space variables are, unless they are Cartesian.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<Coordinates>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Domain {
    pub fn new(variables: Vec<Variable>, has_time: bool) -> Self {
        Domain {
            variables,
            has_time,
            region: None,
            parameter_count: 0,
            coordinates: None,
            spare_meshes: Vec::new(),
        }
    }

    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    pub fn time(&self) -> Option<usize> {
        self.has_time.then(|| self.dimension() - 1)
    }

    pub fn space(&self) -> std::ops::Range<usize> {
        0..self.parameters().start
    }

    /// The variables along which there is a family of solutions. They have no faces.
    pub fn parameters(&self) -> std::ops::Range<usize> {
        let end = self.dimension().saturating_sub(usize::from(self.has_time));
        end.saturating_sub(self.parameter_count)..end
    }

    /// The parameters and time.
    pub fn beyond_space(&self) -> std::ops::Range<usize> {
        self.space().end..self.dimension()
    }

    pub fn names(&self) -> Vec<String> {
        self.variables.iter().map(|variable| variable.name.clone()).collect()
    }

    /// An expression's one-sided limit at a surface: its steps are judged a hair behind the surface
    /// (`side` = -1) or a hair ahead of it (1), along the normal.
    pub fn beside(&self, pool: &mut Pool, expr: Expr, side: f64) -> Expr {
        let offset = |(index, variable): (usize, &Variable)| {
            let normal = pool.normal(index);
            pool.build(side * variable.hair() * normal.sign())
        };
        let offsets: Vec<Expr> = self.variables.iter().enumerate().map(offset).collect();
        pool.move_steps(expr, &offsets)
    }

    /// A test that is judged a hair inside the region if it `is_on_the_boundary`, where a shape's edge may lie too.
    pub fn inwards(&self, pool: &mut Pool, test: Expr, is_on_the_boundary: bool) -> Expr {
        if is_on_the_boundary { self.beside(pool, test, -1.0) } else { test }
    }

    /// The distance inwards from a face.
    pub fn distance_from(&self, pool: &mut Pool, variable: usize, side: Side) -> Expr {
        let (coordinate, end) = (pool.variable(variable), self.variables[variable].end(side));
        pool.build(-side.outward() * (coordinate - end))
    }
}
