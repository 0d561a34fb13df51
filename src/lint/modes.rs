//! The equations with their coefficients frozen, and the solutions `exp(λ·x)` that they then have
//! along one variable or one normal, under very short waves along the others.
//!
//! Each mode takes one condition. One that dies away from a face must get it at that face. This
//! holds for systems of any mix of orders, and so asks nothing of a pressure or an algebraic field.

use std::collections::{BTreeMap, HashMap};

use faer::c64;

use super::context::LintContext;
use super::polynomial::{Polynomial, determinant};
use super::sampling::TRIALS;
use super::tuning;
use crate::analysis::{LinearTerm, Symbol};
use crate::geometry::{Points, Side};
use crate::problem::Problem;
use crate::symbolic::{Expr, Program};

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

impl Modes {
    /// How many conditions they need at one end. In a quasilinear problem the solution itself may decide which way things flow.
    pub fn needed_at(&self, side: Side, is_quasilinear: bool) -> usize {
        if is_quasilinear {
            self.decaying[0].min(self.decaying[1])
        } else {
            self.decaying[side as usize]
        }
    }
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
    variable: Option<usize>,
    /// What a derivative along each variable multiplies a wave by, for each unit of wavenumber, with every range scaled to 1.
    waves: Vec<c64>,
    /// A cache by the bits of the coefficients and the direction, which in most problems are the same everywhere.
    known: HashMap<Vec<u64>, Option<Modes>>,
}

impl<'a> ModeCounter<'a> {
    /// Without a `variable`, it counts along each point's outward normal. `start` is the end that time runs from, if it is clear.
    pub fn new(context: &'a LintContext, variable: Option<usize>, start: Option<Side>) -> Self {
        let (pool, domain) = (&context.problem.pool, &context.problem.domain);
        let is_local = |term: &LinearTerm| {
            context.is_full(term.reference.field) && term.reference.site.is_empty()
        };
        let symbol = Symbol::new(
            context.equations().map(|(index, _)| (index, &context.linearisation[index])),
            is_local,
        );
        let slopes: Vec<Expr> = symbol.terms().map(|(_, term)| term.slope).collect();
        let trials = if slopes.iter().any(|&slope| pool.has_field(slope)) { TRIALS } else { 1 };
        let wave = |along: usize| match start {
            Some(side) if domain.time() == Some(along) => {
                c64::cis(tuning::TIME_WAVE_ANGLE) * -side.outward()
            }
            _ => c64::new(0.0, 1.0 + (tuning::WAVE_STAGGER * (along + 1) as f64).fract()),
        };
        let waves = (0..domain.dimension()).map(wave).collect();
        let slopes = Program::new(pool, &slopes);
        ModeCounter { context, symbol, slopes, trials, variable, waves, known: HashMap::new() }
    }

    /// Makes the waves run almost straight along one variable.
    pub fn aim(&mut self, along: usize) {
        self.waves[along] *= tuning::AIMED_WAVE_FACTOR;
        self.known.clear();
    }

    /// Whether a field or an unknown decides the coefficient of some equation's highest derivative across the surface.
    pub fn is_quasilinear(&self) -> bool {
        let Problem { pool, domain, .. } = &self.context.problem;
        let mut across = self.variable.map_or(domain.space(), |variable| variable..variable + 1);
        across.any(|variable| {
            self.symbol.orders_in(variable).any(|(terms, highest)| {
                terms.iter().any(|term| {
                    term.reference.derivative.order_in(variable) == highest
                        && (pool.has_field(term.slope) || pool.has_unknown(term.slope))
                })
            })
        })
    }

    /// The modes at each point.
    pub fn at(&mut self, points: &Points) -> Vec<Trials> {
        self.solve_all(points, &self.coefficients(points))
    }

    /// The modes in the limit of each point's approach to the boundary, along its normal. There are none where a
    /// coefficient blows up.
    pub fn at_boundary(&mut self, points: &Points) -> Vec<Trials> {
        let ranges = &self.context.problem.domain.variables;
        let [near, nearer] = tuning::FACE_APPROACH.map(|share| {
            let mut inside = points.clone();
            for ((column, normals), range) in
                inside.coordinates.iter_mut().zip(&points.normals).zip(ranges)
            {
                column
                    .iter_mut()
                    .zip(normals)
                    .for_each(|(at, normal)| *at -= normal * share * range.length());
            }
            inside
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
            let factors = self.factors(points, point);
            let in_trial = |columns: &Vec<Vec<f64>>| {
                let value = |((equation, _), column): ((usize, _), &Vec<f64>)| {
                    if holds[&equation][point] { column[point] } else { 0.0 }
                };
                let values: Vec<f64> = self.symbol.terms().zip(columns).map(value).collect();
                let direction = factors.iter().map(|(across, _)| across);
                let key: Vec<u64> =
                    values.iter().chain(direction).map(|value| value.to_bits()).collect();
                let modes =
                    self.known.get(&key).copied().unwrap_or_else(|| self.solve(&values, &factors));
                self.known.insert(key, modes);
                modes
            };
            coefficients.iter().map(in_trial).collect()
        };
        (0..points.count()).map(at_point).collect()
    }

    /// A derivative along each variable multiplies a mode by `a·λ + b·K`, for the wavenumber `K`. This gives each `(a, b)`.
    fn factors(&self, points: &Points, point: usize) -> Vec<(f64, c64)> {
        let ranges = &self.context.problem.domain.variables;
        let component = |along: usize| match self.variable {
            Some(variable) => f64::from(along == variable),
            None => points.normals[along][point] * ranges[along].length(),
        };
        let length = (0..ranges.len()).map(component).fold(0.0, f64::hypot);
        let across: Vec<f64> = (0..ranges.len()).map(|along| component(along) / length).collect();
        // The wave runs along the surface.
        let overlap: c64 =
            self.waves.iter().zip(&across).map(|(wave, across)| wave * *across).sum();
        let factor = |along: usize| {
            let wave = self.waves[along] - overlap * across[along];
            (across[along] / ranges[along].length(), wave / ranges[along].length())
        };
        (0..ranges.len()).map(factor).collect()
    }

    /// `None` unless there is one equation for each field, and they are independent.
    fn solve(&self, coefficients: &[f64], factors: &[(f64, c64)]) -> Option<Modes> {
        if !coefficients.iter().all(|value| value.is_finite()) {
            return None;
        }
        let mut rows: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for entry in self.symbol.entries(coefficients, &self.waves) {
            let (row, reference, coefficient) = (entry.row, entry.reference, entry.coefficient);
            // The terms of the product of the derivative's factors, by their power of `λ`.
            let mut product = vec![c64::from(coefficient)];
            for &(across, wave) in
                reference.derivative.variables().iter().map(|&along| &factors[along])
            {
                let raised =
                    std::iter::once(c64::ZERO).chain(product.iter().map(|value| value * across));
                let kept = product.iter().map(|value| value * wave).chain([c64::ZERO]);
                product = raised.zip(kept).map(|(raised, kept)| raised + kept).collect();
            }
            let order = product.len() - 1;
            for (power, value) in
                product.into_iter().enumerate().filter(|&(_, value)| value != c64::ZERO)
            {
                rows.entry(row).or_default().push((reference.field, (power, order - power), value));
            }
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
