//! The dispersion relation: given waves along the other variables, which modes the equations allow along one.

use std::f64::consts::TAU;

use faer::{Mat, c64};

use super::{FieldScale, LinearTerm, Linearisation, Symbol, roots, survey, tuning};
use crate::geometry::{Domain, Place};
use crate::problem::Problem;
use crate::symbolic::{Expr, FieldRef};

/// The symbol of the stated equations, frozen at a few points about plausible constant fields.
pub struct Dispersion<'a> {
    symbol: Symbol<'a>,
    field_count: usize,
    /// For each point, the coefficient of each of the symbol's terms.
    coefficients: Vec<Vec<f64>>,
}

impl<'a> Dispersion<'a> {
    pub fn new(problem: &Problem, linearisation: &'a Linearisation, ranges: &[FieldScale]) -> Self {
        let Problem { pool, domain, integrals, .. } = problem;
        let field_count = problem.stated_fields().len();
        let is_stated = |term: &LinearTerm| term.reference.field < field_count;
        // An integral's potential appears only in the equation that the checker added for it.
        let is_potential = |term: &LinearTerm| {
            integrals.iter().any(|integral| term.reference.field == integral.mean + 1)
        };
        let equations =
            linearisation.equations(problem).filter(|(_, terms)| !terms.iter().any(is_potential));
        let symbol = Symbol::new(equations, is_stated);

        let points = survey::points(pool, domain, &Place::interior());
        let constant_field = |reference: &FieldRef| {
            let FieldScale { offset, size } = ranges[reference.field];
            if reference.derivative.order() == 0 { (offset, size) } else { (0.0, 0.0) }
        };
        let mut coefficients = vec![Vec::new(); tuning::MODE_POINTS];
        for &(equation, _) in &symbol.rows {
            let terms = &linearisation[equation];
            let slopes: Vec<Expr> = terms.iter().map(|term| term.slope).collect();
            let columns = survey::with_trial_fields(pool, &points, &slopes, constant_field);
            for (_, column) in terms.iter().zip(columns).filter(|(term, _)| is_stated(term)) {
                coefficients
                    .iter_mut()
                    .zip(column)
                    .for_each(|(at_point, value)| at_point.push(value));
            }
        }
        Dispersion { symbol, field_count, coefficients }
    }

    /// Raises a variable's wavenumber to that of the equations' own waves, given the other variables' wavenumbers.
    ///
    /// Returns it, and the rates of decay from the low and the high end, all over half of the variable's range.
    pub fn propagate(
        &self,
        domain: &Domain,
        variable: usize,
        wavenumbers: &mut [f64],
    ) -> (f64, [f64; 2]) {
        let half = 0.5 * domain.variables[variable].length();
        let modes: Vec<Vec<c64>> = self
            .coefficients
            .iter()
            .map(|at_point| self.modes(at_point, variable, wavenumbers, half))
            .collect();
        let typical = |size: fn(&c64) -> f64| {
            let largest: Vec<f64> =
                modes.iter().map(|modes| modes.iter().map(size).fold(0.0, f64::max)).collect();
            half * survey::typical(&largest)
        };
        let mut frequency = half * wavenumbers[variable];
        // In an evolution, the equations add waves across space only if the data oscillate in time.
        if domain.time().is_none_or(|time| time == variable || wavenumbers[time] > 0.0) {
            frequency = frequency.max(typical(|mode| {
                if mode.im.abs() > tuning::LEAST_OSCILLATION * mode.re.abs() {
                    mode.im.abs()
                } else {
                    0.0
                }
            }));
        }
        frequency = frequency.min(tuning::HIGHEST_FREQUENCY);
        wavenumbers[variable] = frequency / half;
        (frequency, [typical(|mode| -mode.re), typical(|mode| mode.re)])
    }

    /// The `λ` for which `exp(λ·variable)`, times waves along the other variables, solves the equations.
    ///
    /// They are the roots of the symbol's determinant. That is a polynomial in `λ`, whose coefficients are
    /// the discrete Fourier transform of its values on a circle.
    fn modes(
        &self,
        coefficients: &[f64],
        variable: usize,
        wavenumbers: &[f64],
        half_length: f64,
    ) -> Vec<c64> {
        if self.symbol.rows.len() != self.field_count {
            return Vec::new();
        }
        let samples = 1 + self.symbol.orders_in(variable).map(|(_, order)| order).sum::<usize>();
        let radius = (tuning::LEAST_CIRCLE_RADIUS / half_length).max(wavenumbers[variable]);
        let turn = |index: usize| c64::cis(TAU * index as f64 / samples as f64);
        let mut wave: Vec<c64> =
            wavenumbers.iter().map(|&wavenumber| c64::new(0.0, wavenumber)).collect();
        let determinant = |sample: usize| {
            wave[variable] = turn(sample) * radius;
            let mut matrix = Mat::<c64>::zeros(self.field_count, self.field_count);
            for entry in self.symbol.entries(coefficients, &wave) {
                matrix[(entry.row, entry.reference.field)] += entry.value;
            }
            super::determinant::determinant(matrix)
        };
        let values: Vec<c64> = (0..samples).map(determinant).collect();
        let of_power = |power: usize| {
            values.iter().enumerate().map(|(index, value)| value * turn(index * power).conj()).sum()
        };
        let polynomial: Vec<c64> = (0..samples).map(of_power).collect();
        roots(&polynomial).into_iter().map(|root| root * radius).collect()
    }
}
