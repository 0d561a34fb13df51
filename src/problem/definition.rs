//! The checked problem that the later stages read.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::settings::{Settings, WeightSettings};
use super::{Kind, Stretch, View};
use crate::diagnostic::Span;
use crate::geometry::{Domain, Patch, Place, Points, Shape};
use crate::symbolic::{Expr, Interpolant, Names, Pool};

/// Everything that training may read. What only scores the result is a [`Reference`].
#[derive(Clone, Debug)]
pub struct Problem {
    pub title: String,
    pub pool: Pool,
    pub domain: Domain,
    /// The fields that the file declares, and then two for each integral.
    pub fields: Vec<Field>,
    pub unknowns: Vec<Unknown>,
    pub integrals: Vec<Integral>,
    pub kinks: Vec<Kink>,
    pub obstacles: Vec<Obstacle>,
    /// The fractional powers of the time since the start that the solution holds, as after Caputo's derivative.
    pub start_powers: Vec<f64>,
    pub view: Arc<View>,
    /// The result of each derivative that the file takes. They tell `diff(u^2/2, x)` from `u*u_x`,
    /// which matters at a shock.
    pub derivatives: Vec<Expr>,
    pub tables: Vec<Arc<Interpolant>>,
    pub conditions: Vec<Condition>,
    pub settings: Settings,
    /// For each data file, a checksum of the numbers read, so that a resumed run can tell if it has changed.
    pub checksums: BTreeMap<String, u32>,
}

impl Problem {
    pub fn names(&self) -> Names {
        let fields = self.fields.iter().map(|field| field.name.clone()).collect();
        let unknowns = self.unknowns.iter().map(|unknown| unknown.name.clone()).collect();
        let plain = Names { variables: self.domain.names(), fields, unknowns, ends: Vec::new() };
        let shown = |stretch: &Stretch| {
            (stretch.variable, stretch.ends.map(|end| self.view.pool.display(end, &plain)))
        };
        Names { ends: self.view.stretches.iter().map(shown).collect(), ..plain }
    }

    /// The fields that the file declares, without those of the integrals.
    pub fn stated_fields(&self) -> &[Field] {
        &self.fields[..self.fields.len() - 2 * self.integrals.len()]
    }

    pub fn has_data(&self) -> bool {
        self.conditions.iter().any(|condition| condition.kind == Kind::Data)
    }

    /// Whether any condition takes a field at a place that is computed from its point.
    pub fn has_computed_sites(&self) -> bool {
        self.conditions.iter().any(|condition| self.pool.has_computed_site(condition.residual))
    }

    /// Gives the unknowns new starting values, in every expression that holds them too.
    pub fn set_guesses(&mut self, guesses: &[f64]) {
        let leaves: Vec<Expr> = guesses
            .iter()
            .enumerate()
            .map(|(index, &guess)| self.pool.unknown(index, guess))
            .collect();
        let residuals = self.conditions.iter_mut().flat_map(|condition| {
            std::iter::once(&mut condition.residual).chain(&mut condition.judged)
        });
        for expr in
            residuals.chain(self.integrals.iter_mut().map(|integral| &mut integral.integrand))
        {
            *expr = self.pool.define_unknowns(*expr, &leaves);
        }
        self.unknowns.iter_mut().zip(guesses).for_each(|(unknown, &guess)| unknown.guess = guess);
    }
}

#[derive(Clone, Debug)]
pub struct Unknown {
    pub name: String,
    pub guess: f64,
    pub bounds: Option<(f64, f64)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Integral {
    pub integrand: Expr,
    /// The part of the boundary that it is over, unless it is over the region. Then `m` is the integral over the region's
    /// volume, `laplacian(ψ) = -m`, and the integrand is the flux of `-ψ` through that part.
    pub over: Option<Vec<Patch>>,
    /// The field `m` that is the integrand's mean over space. The next field is a potential `ψ` with
    /// `laplacian(ψ) = integrand - m` and no flux through the boundary, which forces `m` to be that mean.
    pub mean: usize,
}

/// A surface, where `level` is zero, across which a field's derivatives of `order` and above may jump.
#[derive(Clone, Copy, Debug)]
pub struct Kink {
    pub field: usize,
    pub level: Expr,
    pub order: usize,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    /// The variables it depends on, in order. No residual differentiates it along any other.
    pub variables: Vec<usize>,
    pub home: Option<Home>,
}

/// The one shape in which a field exists.
#[derive(Clone, Debug)]
pub struct Home {
    pub name: String,
    pub shape: Shape,
    /// 1 inside and 0 outside.
    pub test: Expr,
}

/// The two sides of an `interface` condition.
#[derive(Clone, Debug)]
pub struct Meeting {
    /// For each of its shapes, 1 inside and 0 outside.
    pub tests: [Expr; 2],
    /// For each side, the condition's fields that exist only there.
    pub fields: [Vec<usize>; 2],
}

/// A bound on a field. It is in the field's equation as a stiff spring, which leaves a small error.
#[derive(Clone, Copy, Debug)]
pub struct Obstacle {
    pub field: usize,
    /// How much further the field passes the bound than was allowed for. The field is wrong by about the largest value of this.
    pub excess: Expr,
    /// The relative error where the field leaves the bound.
    pub least_error: f64,
}

/// One statement that becomes one loss term.
#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: Kind,
    pub label: Option<String>,
    /// Unique: the label, or else the keyword, numbered (`boundary 2`) if the kind has several.
    pub name: String,
    /// Left side minus right side. It holds at least one field. On an interface it is a flux, whose jump is to vanish.
    pub residual: Expr,
    /// What is judged in place of the residual, if that differs: it has finer sums for integrals with limits, and
    /// takes each field of an `interface` just within its own shape.
    pub judged: Option<Expr>,
    pub meeting: Option<Meeting>,
    /// Never empty.
    pub place: Place,
    /// The count that `points` gives its label.
    pub points: Option<usize>,
    /// Its label's `weights` block laid over its kind's.
    pub weights: WeightSettings,
    /// Whether the compiler added it. If so, the count that `points` gives its kind does not apply.
    pub is_derived: bool,
    pub span: Span,
}

impl Condition {
    /// A condition without a label or settings.
    pub fn new(kind: Kind, name: String, residual: Expr, place: Place, span: Span) -> Self {
        Condition {
            kind,
            label: None,
            name,
            residual,
            judged: None,
            meeting: None,
            place,
            points: None,
            weights: WeightSettings::default(),
            is_derived: false,
            span,
        }
    }

    pub fn derived(kind: Kind, name: String, residual: Expr, place: Place, span: Span) -> Self {
        Condition { is_derived: true, ..Condition::new(kind, name, residual, place, span) }
    }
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
