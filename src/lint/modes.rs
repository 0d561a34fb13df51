//! The equations with their coefficients frozen, and the solutions `exp(λ·x)` that they then have
//! along one variable, under very short waves along the others.
//!
//! Each mode takes one condition. One that dies away from a face must get it at that face. This
//! holds for systems of any mix of orders, and so asks nothing of a pressure or an algebraic field.

use std::collections::{BTreeMap, HashMap};

use faer::c64;

use super::polynomial::{Polynomial, determinant};
use super::subject::{Subject, TRIALS, Term, moved};
use crate::geometry::{Points, Side};
use crate::symbolic::{Expr, Program, Site};

/// A mode whose rate has a smaller real share than this is taken for a travelling wave.
const LEAST_DAMPING: f64 = 0.02;
/// The distances from a face, as shares of the range, at which a coefficient's trend is read.
const APPROACH: [f64; 2] = [1e-4, 1e-8];

#[derive(Clone, Copy)]
pub struct Modes {
    pub degree: usize,
    pub leading: (usize, c64),
    /// How many die away ever faster from the low and from the high end.
    pub decaying: [usize; 2],
    /// How many do not depend on the waves, like those of an ordinary differential equation.
    pub bounded: usize,
}

/// For each trial state in which the equations can be read, its modes.
pub type Trials = Vec<Option<Modes>>;

/// The coefficients of all the terms at each point, for each trial state.
type Coefficients = Vec<Vec<Vec<f64>>>;

pub struct Symbol<'a> {
    subject: &'a Subject<'a>,
    /// Each term in a field of all the variables, with its equation.
    terms: Vec<(usize, &'a Term)>,
    slopes: Program,
    trials: usize,
    variable: usize,
    /// What a derivative along each variable multiplies a wave by, for each unit of wavenumber.
    waves: Vec<c64>,
    /// Most problems have the same coefficients everywhere.
    known: HashMap<Vec<u64>, Option<Modes>>,
}

impl<'a> Symbol<'a> {
    /// `start` is the end that time runs from, if it is clear.
    pub fn new(subject: &'a Subject, variable: usize, start: Option<Side>) -> Self {
        let (pool, domain) = (&subject.problem.pool, &subject.problem.domain);
        let terms: Vec<(usize, &Term)> = (subject.equations())
            .flat_map(|(index, _)| subject.terms[index].iter().map(move |term| (index, term)))
            .filter(|(_, term)| subject.is_full(term.reference.field))
            .filter(|(_, term)| term.reference.site.is_empty())
            .collect();
        let slopes: Vec<Expr> = terms.iter().map(|(_, term)| term.slope).collect();
        let trials = if slopes.iter().any(|&slope| pool.has_field(slope)) { TRIALS } else { 1 };
        let wave = |along: usize| match start {
            _ if along == variable => c64::ONE,
            // Off the real axis, so that diffusion of either sign has one mode for each face.
            Some(side) if domain.time() == Some(along) => c64::cis(0.6) * -side.outward(),
            // Unequal, so that nothing cancels by chance.
            _ => c64::new(0.0, 1.0 + (0.618_034 * (along + 1) as f64).fract()),
        };
        let lengths = domain.variables.iter().map(|range| range.length());
        let waves = lengths.enumerate().map(|(along, length)| wave(along) / length).collect();
        let slopes = Program::new(pool, &slopes);
        Symbol { subject, terms, slopes, trials, variable, waves, known: HashMap::new() }
    }

    /// Makes the waves run almost straight along one variable.
    pub fn aim(&mut self, along: usize) {
        self.waves[along] *= 30.0;
        self.known.clear();
    }

    /// Whether a field or an unknown decides the coefficient of some equation's highest derivative along the variable.
    pub fn is_quasilinear(&self) -> bool {
        let pool = &self.subject.problem.pool;
        let order = |term: &Term| term.reference.derivative.order_in(self.variable);
        self.terms.chunk_by(|a, b| a.0 == b.0).any(|equation| {
            let highest = equation.iter().map(|(_, term)| order(term)).max();
            equation.iter().any(|(_, term)| {
                Some(order(term)) == highest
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
        let range = &self.subject.problem.domain.variables[self.variable];
        let [near, nearer] = APPROACH.map(|share| {
            let position = range.end(side) - side.outward() * share * range.length();
            moved(points, &Site::at(self.variable, position))
        });
        let (far, mut limits) = (self.coefficients(&near), self.coefficients(&nearer));
        for (limit, far) in
            limits.iter_mut().flatten().flatten().zip(far.iter().flatten().flatten())
        {
            if limit.abs() > 2.0 * far.abs() {
                *limit = f64::NAN;
            } else if limit.abs() < 0.5 * far.abs() {
                *limit = 0.0;
            }
        }
        self.solve_all(&nearer, &limits)
    }

    fn coefficients(&self, points: &Points) -> Coefficients {
        (0..self.trials).map(|trial| self.subject.run_trial(&self.slopes, points, trial)).collect()
    }

    fn solve_all(&mut self, points: &Points, coefficients: &Coefficients) -> Vec<Trials> {
        let holds: HashMap<usize, Vec<bool>> = (self.subject.equations())
            .map(|(index, equation)| (index, self.subject.holds_at(equation, points)))
            .collect();
        let at_point = |point: usize| {
            let in_trial = |columns: &Vec<Vec<f64>>| {
                let value = |((equation, _), column): (&(usize, _), &Vec<f64>)| {
                    if holds[equation][point] { column[point] } else { 0.0 }
                };
                let values: Vec<f64> = self.terms.iter().zip(columns).map(value).collect();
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
        for (&(equation, term), &value) in self.terms.iter().zip(coefficients) {
            let derivative = &term.reference.derivative;
            let factor: c64 = derivative.variables().iter().map(|&v| self.waves[v]).product();
            let across = derivative.order_in(self.variable);
            if value != 0.0 {
                let powers = (across, derivative.order() - across);
                rows.entry(equation).or_default().push((
                    term.reference.field,
                    powers,
                    factor * value,
                ));
            }
        }
        let fields = 0..self.subject.problem.fields.len();
        if rows.len() != fields.filter(|&field| self.subject.is_full(field)).count() {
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
            roots.directions.iter().filter(|root| root.re * side.outward() > LEAST_DAMPING).count()
        });
        Some(Modes {
            degree: roots.degree,
            leading: roots.leading,
            decaying,
            bounded: roots.bounded,
        })
    }
}
