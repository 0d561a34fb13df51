//! The box that the variables span, and places in it.

use serde::{Deserialize, Serialize};

use crate::symbolic::{Expr, Pool, Site};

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

/// The space variables in the order they were declared, then time if there is one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Domain {
    pub variables: Vec<Variable>,
    pub has_time: bool,
}

impl Domain {
    pub fn new(variables: Vec<Variable>, has_time: bool) -> Self {
        Domain { variables, has_time }
    }

    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    pub fn time(&self) -> Option<usize> {
        self.has_time.then(|| self.dimension() - 1)
    }

    pub fn space(&self) -> std::ops::Range<usize> {
        0..self.dimension() - usize::from(self.has_time)
    }

    pub fn names(&self) -> Vec<String> {
        self.variables.iter().map(|variable| variable.name.clone()).collect()
    }

    /// Whether a point is inside, to rounding. A periodic variable may take any value.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.variables.iter().zip(point).all(|(variable, value)| {
            let slack = 1e-6 * variable.length();
            variable.periodic || (variable.low - slack..=variable.high + slack).contains(value)
        })
    }

    pub fn face(&self, variable: usize, side: Side) -> Patch {
        Patch { site: Site::at(variable, self.variables[variable].end(side)) }
    }

    /// The distance inwards from a face.
    pub fn distance_from(&self, pool: &mut Pool, variable: usize, side: Side) -> Expr {
        let coordinate = pool.variable(variable);
        let offset = pool.shift(coordinate, -self.variables[variable].end(side));
        pool.scale(-side.outward(), offset)
    }

    /// The whole spatial boundary. A periodic variable has no faces.
    pub fn faces(&self) -> Vec<Patch> {
        let bounded = self.space().filter(|&variable| !self.variables[variable].periodic);
        bounded.flat_map(|variable| Side::BOTH.map(|side| self.face(variable, side))).collect()
    }
}

/// The part of the box where some variables are pinned: all of it, a face, a line or a point.
///
/// A pin on a face must equal that end of the range exactly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Patch {
    pub site: Site,
}

impl Patch {
    /// The first spatial face that the patch lies in, which gives its normal.
    pub fn face(&self, domain: &Domain) -> Option<(usize, Side)> {
        let mut pins = self.site.pins().filter(|(variable, _)| domain.space().contains(variable));
        pins.find_map(|(variable, value)| {
            Some((variable, domain.variables[variable].side_at(value)?))
        })
    }

    pub fn free_variables(&self, domain: &Domain) -> Vec<usize> {
        (0..domain.dimension()).filter(|&variable| self.site.value_of(variable).is_none()).collect()
    }
}

/// A union of patches, narrowed to where `filter`, an expression without fields, is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub patches: Vec<Patch>,
    pub filter: Option<Expr>,
}

impl Place {
    pub fn interior() -> Self {
        Patch::default().into()
    }

    /// The most variables that are free on any patch.
    pub fn dimension(&self, domain: &Domain) -> usize {
        self.patches.iter().map(|patch| patch.free_variables(domain).len()).max().unwrap_or(0)
    }
}

impl From<Patch> for Place {
    fn from(patch: Patch) -> Self {
        Place { patches: vec![patch], filter: None }
    }
}
