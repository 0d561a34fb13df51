//! The equations with their coefficients frozen, and the solutions `exp(λ·x)` that they then have
//! along one variable, under very short waves along the others.
//!
//! Each mode takes one condition. One that dies away from a face must get it at that face. This
//! holds for systems of any mix of orders, and so asks nothing of a pressure or an algebraic field.

use std::collections::{BTreeMap, HashMap};

use faer::c64;

use super::context::LintContext;
use super::polynomial::{Polynomial, determinant};
use super::sampling::{TRIALS, moved};
use super::tuning;
use crate::analysis::{LinearTerm, Symbol};
use crate::geometry::{Points, Side};
use crate::symbolic::{Expr, Program, Site};

#[derive(Clone, Copy)]
pub struct Modes {
    /// How many there are in all.
    pub degree: usize,
    /// The power of the wavenumber, and the coefficient, that go with the highest power of `λ`.
    pub leading: (usize, c64),
    /// How many decay from the low and from the high end, and ever faster as the waves shorten.
    pub decaying: [usize; 2],
    /// How many do not depend on the waves, like those of an ordinary differential equation.
    pub bounded: usize,
}

/// The modes in each trial state of the fields, or `None` where they cannot be counted.
pub type Trials = Vec<Option<Modes>>;

/// Indexed by trial state, then by the symbol's term, then by point.
type Coefficients = Vec<Vec<Vec<f64>>>;

/// Counts the modes along one variable, from the asymptotics of the symbol's determinant.
pub struct ModeCounter<'a> {
    context: &'a LintContext<'a>,
    /// It leaves out fields of fewer variables, and references to a fixed place.
    symbol: Symbol<'a>,
    slopes: Program,
    trials: usize,
    variable: usize,
    /// What a derivative along each variable multiplies a wave by, for each unit of wavenumber.
    waves: Vec<c64>,
    /// A cache by the bits of the coefficients, which in most problems are the same everywhere.
    known: HashMap<Vec<u64>, Option<Modes>>,
}

impl<'a> ModeCounter<'a> {
    /// `start` is the end that time runs from, if it is clear.
    pub fn new(context: &'a LintContext, variable: usize, start: Option<Side>) -> Self {
        let (pool, domain) = (&context.problem.pool, &context.problem.domain);
        let is_local = |term: &LinearTerm| {
            context.is_full(term.reference.field) && term.reference.site.is_empty()
        };
        let symbol = Symbol::new(context.linearisation.equations(&context.problem), is_local);
        let slopes: Vec<Expr> = symbol.terms().map(|(_, term)| term.slope).collect();
        let trials = if slopes.iter().any(|&slope| pool.has_field(slope)) { TRIALS } else { 1 };
        let wave = |along: usize| match start {
            _ if along == variable => c64::ONE,
            Some(side) if domain.time() == Some(along) => {
                c64::cis(tuning::TIME_WAVE_ANGLE) * -side.outward()
            }
            _ => c64::new(0.0, 1.0 + (tuning::WAVE_STAGGER * (along + 1) as f64).fract()),
        };
        let lengths = domain.variables.iter().map(|range| range.length());
        let waves = lengths.enumerate().map(|(along, length)| wave(along) / length).collect();
        let slopes = Program::new(pool, &slopes);
        ModeCounter { context, symbol, slopes, trials, variable, waves, known: HashMap::new() }
    }

    /// Makes the waves run almost straight along one variable.
    pub fn aim(&mut self, along: usize) {
        self.waves[along] *= tuning::AIMED_WAVE_FACTOR;
        self.known.clear();
    }

    /// Whether a field or an unknown decides the coefficient of some equation's highest derivative along the variable.
    pub fn is_quasilinear(&self) -> bool {
        let pool = &self.context.problem.pool;
        self.symbol.orders_in(self.variable).any(|(terms, highest)| {
            terms.iter().any(|term| {
                term.reference.derivative.order_in(self.variable) == highest
                    && (pool.has_field(term.slope) || pool.has_unknown(term.slope))
            })
        })
    }

    /// The modes at each point.
    pub fn at(&mut self, points: &Points) -> Vec<Trials> {
        self.solve_all(points, &self.coefficients(points))
    }

    /// The modes in the limit of each point's approach to a face. There are none where a coefficient blows up.
    pub fn at_face(&mut self, points: &Points, side: Side) -> Vec<Trials> {
        let range = &self.context.problem.domain.variables[self.variable];
        let [near, nearer] = tuning::FACE_APPROACH.map(|share| {
            let position = range.end(side) - side.outward() * share * range.length();
            moved(points, &Site::at(self.variable, position))
        });
        let (far, mut limits) = (self.coefficients(&near), self.coefficients(&nearer));
        for (limit, far) in
            limits.iter_mut().flatten().flatten().zip(far.iter().flatten().flatten())
        {
            if limit.abs() > tuning::TREND_FACTOR * far.abs() {
                *limit = f64::NAN;
            } else if limit.abs() < far.abs() / tuning::TREND_FACTOR {
                *limit = 0.0;
            }
        }
        self.solve_all(&nearer, &limits)
    }

    fn coefficients(&self, points: &Points) -> Coefficients {
        (0..self.trials).map(|trial| self.context.run_trial(&self.slopes, points, trial)).collect()
    }

    fn solve_all(&mut self, points: &Points, coefficients: &Coefficients) -> Vec<Trials> {
        let holds: HashMap<usize, Vec<bool>> = (self.context.equations())
            .map(|(index, equation)| (index, self.context.holds_at(equation, points)))
            .collect();
        let at_point = |point: usize| {
            let in_trial = |columns: &Vec<Vec<f64>>| {
                let value = |((equation, _), column): ((usize, _), &Vec<f64>)| {
                    if holds[&equation][point] { column[point] } else { 0.0 }
                };
                let values: Vec<f64> = self.symbol.terms().zip(columns).map(value).collect();
                let key: Vec<u64> = values.iter().map(|value| value.to_bits()).collect();
                let modes = self.known.get(&key).copied().unwrap_or_else(|| self.solve(&values));
                self.known.insert(key, modes);
                modes
            };
            coefficients.iter().map(in_trial).collect()
        };
        (0..points.count()).map(at_point).collect()
    }

    /// `None` unless there is one equation for each field, and they are independent.
    fn solve(&self, coefficients: &[f64]) -> Option<Modes> {
        if !coefficients.iter().all(|value| value.is_finite()) {
            return None;
        }
        let mut rows: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for entry in
            self.symbol.entries(coefficients, &self.waves).filter(|entry| entry.coefficient != 0.0)
        {
            let derivative = &entry.reference.derivative;
            let across = derivative.order_in(self.variable);
            let powers = (across, derivative.order() - across);
            rows.entry(entry.row).or_default().push((entry.reference.field, powers, entry.value));
        }
        let fields = 0..self.context.problem.fields.len();
        if rows.len() != fields.filter(|&field| self.context.is_full(field)).count() {
            return None;
        }
        let normalised = |terms: Vec<(usize, (usize, usize), c64)>| {
            let largest = terms.iter().map(|(.., value)| value.norm()).fold(0.0, f64::max);
            let mut row: BTreeMap<usize, Polynomial> = BTreeMap::new();
            for (field, powers, value) in terms {
                row.entry(field).or_default().add(powers, value / largest);
            }
            row
        };
        let rows: Vec<_> = rows.into_values().map(normalised).collect();
        let roots = determinant(&rows)?.asymptotics()?;
        let decaying = Side::BOTH.map(|side| {
            roots
                .directions
                .iter()
                .filter(|root| root.re * side.outward() > tuning::LEAST_DAMPING)
                .count()
        });
        Some(Modes {
            degree: roots.degree,
            leading: roots.leading,
            decaying,
            bounded: roots.bounded,
        })
    }
}
