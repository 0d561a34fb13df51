//! The sizes that bring fields, residuals and unknowns to order 1, whatever the units.

use super::linearisation::linearise;
use super::{FieldScale, LinearTerm, survey, tuning};
use crate::geometry::{Domain, Place};
use crate::problem::{Condition, Problem};
use crate::symbolic::{Derivative, Expr, FieldRef, Formula, Pool, Site};

#[derive(Clone, Debug)]
pub struct Scales {
    pub fields: Vec<FieldScale>,
    /// The factor by which one derivative along each variable is expected to grow a field.
    pub wavenumbers: Vec<f64>,
    /// The singular points that the method follows. Near them residuals are measured against larger
    /// derivatives. Analysis leaves this empty, since a method that ignores them has no such derivatives.
    pub singularities: Vec<Singularity>,
}

/// A point, or in more dimensions an edge, where the solution's derivatives are unbounded.
#[derive(Clone, Debug)]
pub struct Singularity {
    /// It pins two variables.
    pub site: Site,
    /// Functions that have the singularity, in terms of which the solution is smooth.
    pub features: Vec<Expr>,
    /// For each of the two variables, the factor by which a derivative grows the solution nearby.
    pub wavenumbers: [(usize, Expr); 2],
}

impl Scales {
    /// The factor by which a derivative is expected to be larger than its field.
    pub fn growth(&self, derivative: &Derivative) -> f64 {
        derivative.variables().iter().map(|&variable| self.wavenumbers[variable]).product()
    }

    /// How many times more than usual a derivative grows near the singularities, if any affects it.
    fn local_growth(&self, derivative: &Derivative) -> Option<Formula> {
        let along = |&variable: &usize| {
            let nearby = self.singularities.iter().flat_map(|singularity| singularity.wavenumbers);
            let local = nearby
                .filter(|&(along, _)| along == variable)
                .map(|(_, local)| Formula::from(local));
            let relative = self.wavenumbers[variable].recip() * local.reduce(Formula::at_least)?;
            Some((relative.pow(2.0) + 1.0).sqrt())
        };
        derivative.variables().iter().filter_map(along).reduce(|a, b| a * b)
    }

    /// The centre and the radius of the values that a reference is expected to take.
    pub fn trial_range(&self, reference: &FieldRef) -> (f64, f64) {
        let FieldScale { offset, size } = self.fields[reference.field];
        let centre = if reference.derivative.order() == 0 { offset } else { 0.0 };
        (centre, size * self.growth(&reference.derivative))
    }

    /// For each term, at each survey point of a place: how much the residual changes for a unit change in the
    /// size of the term's field. That is the slope times the growth of the derivative.
    pub(super) fn sensitivities(
        &self,
        pool: &Pool,
        domain: &Domain,
        place: &Place,
        terms: &[LinearTerm],
    ) -> Vec<Vec<f64>> {
        let slopes: Vec<Expr> = terms.iter().map(|term| term.slope).collect();
        let points = survey::points(pool, domain, place);
        let mut columns = survey::with_trial_fields(pool, &points, &slopes, |reference| {
            self.trial_range(reference)
        });
        for (term, column) in terms.iter().zip(&mut columns) {
            let growth = self.growth(&term.reference.derivative);
            column.iter_mut().for_each(|value| *value *= growth);
        }
        columns
    }

    /// The expected size of a residual's terms: its typical value, and its value at each point.
    ///
    /// Following known coefficients from point to point keeps a `1/x` or an `x²` from letting one
    /// part of the domain outweigh the rest.
    pub fn of_residual(
        &self,
        pool: &mut Pool,
        domain: &Domain,
        condition: &Condition,
    ) -> (f64, Expr) {
        let terms = linearise(pool, condition.residual);
        let sensitivities = self.sensitivities(pool, domain, &condition.place, &terms);
        let (mut typical_square, mut steady_square, mut varying) = (0.0, 0.0, Vec::new());
        for (LinearTerm { reference, slope, .. }, values) in terms.into_iter().zip(sensitivities) {
            let size = self.fields[reference.field].size;
            let varies = !pool.has_field(slope) && pool.as_number(slope).is_none();
            // A coefficient may be zero over most of the place.
            let usual = survey::typical(&values);
            let typical = size * if usual > 0.0 { usual } else { survey::rms(&values) };
            typical_square += typical * typical;
            match self.local_growth(&reference.derivative) {
                None if !varies => steady_square += typical * typical,
                local => {
                    let coefficient = match varies {
                        true => size * self.growth(&reference.derivative) * slope,
                        false => typical.into(),
                    };
                    varying.push(pool.build((coefficient * local.unwrap_or(1.0.into())).pow(2.0)));
                }
            }
        }
        let typical = if typical_square.sqrt().is_normal() { typical_square.sqrt() } else { 1.0 };
        if varying.is_empty() {
            return (typical, pool.number(typical));
        }
        let floor = steady_square.max(tuning::LEAST_SQUARED_DIVISOR * typical * typical);
        let square = pool.sum(varying) + floor;
        (typical, pool.build(square.sqrt()))
    }
}

/// The size of an unknown's guess. If that is zero, the least size at which the unknown would matter to a condition.
pub fn size_of_unknown(problem: &mut Problem, index: usize, scales: &Scales) -> f64 {
    let guess = problem.unknowns[index].guess;
    if guess != 0.0 {
        return guess.abs();
    }
    let Problem { pool, domain, conditions, .. } = problem;
    let leaf = pool.unknown(index, guess);
    let mut least = f64::INFINITY;
    for condition in conditions.iter() {
        let slope = pool.slope_by(condition.residual, leaf);
        if !pool.is_zero(slope) {
            let points = survey::points(pool, domain, &condition.place);
            let slopes = survey::with_trial_fields(pool, &points, &[slope], |reference| {
                scales.trial_range(reference)
            });
            least =
                least.min(scales.of_residual(pool, domain, condition).0 / survey::rms(&slopes[0]));
        }
    }
    if least.is_normal() { survey::round(least) } else { 1.0 }
}
