//! The checked problem that the later stages read.

use super::settings::{Settings, WeightSettings};
use crate::diagnostic::Span;
use crate::geometry::{Domain, Place, Points};
use crate::symbolic::{Expr, Names, Pool};

/// Everything that training may read. What only scores the result is a [`Reference`].
#[derive(Clone, Debug)]
pub struct Problem {
    pub title: String,
    pub pool: Pool,
    pub domain: Domain,
    pub fields: Vec<Field>,
    pub conditions: Vec<Condition>,
    pub settings: Settings,
}

impl Problem {
    pub fn names(&self) -> Names {
        let fields = self.fields.iter().map(|field| field.name.clone()).collect();
        Names { variables: self.domain.names(), fields }
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    /// The variables it depends on, in order. No residual differentiates it along any other.
    pub variables: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Equation,
    Initial,
    Boundary,
    Constraint,
}

impl Kind {
    pub const ALL: [Kind; 4] = [Kind::Equation, Kind::Initial, Kind::Boundary, Kind::Constraint];

    pub fn keyword(self) -> &'static str {
        match self {
            Kind::Equation => "equation",
            Kind::Initial => "initial",
            Kind::Boundary => "boundary",
            Kind::Constraint => "constraint",
        }
    }
}

/// One statement that becomes one loss term.
#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: Kind,
    pub label: Option<String>,
    /// Unique: the label, or else the keyword, numbered (`boundary 2`) if the kind has several.
    pub name: String,
    /// Left side minus right side. It holds at least one field.
    pub residual: Expr,
    /// Never empty.
    pub place: Place,
    /// The count that `points` gives its label.
    pub points: Option<usize>,
    /// Its label's `weights` block laid over its kind's.
    pub weights: WeightSettings,
    pub span: Span,
}

/// Known values of one field, from `exact` or `reference`. Kept apart so that training cannot read them.
#[derive(Clone, Debug)]
pub enum Reference {
    /// An expression without fields, in the problem's pool.
    Exact {
        field: usize,
        value: Expr,
    },
    Table {
        field: usize,
        points: Points,
        values: Vec<f64>,
    },
}
