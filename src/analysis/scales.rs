//! The sizes that bring fields and residuals to order 1, whatever the units.

use std::f64::consts::FRAC_PI_2;

use super::prescribed::Prescribed;

use super::survey;
use super::wavenumbers::Variation;
use crate::geometry::{Domain, Place, Variable};
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::{Binary, Derivative, Expr, FieldRef, Pool, Site, Unary};

const BALANCING_ROUNDS: usize = 4;

/// A field is expected to stay within about `size` of `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldScale {
    pub offset: f64,
    pub size: f64,
}

#[derive(Clone, Debug)]
pub struct Scales {
    pub fields: Vec<FieldScale>,
    /// The factor by which one derivative along each variable is expected to grow a field.
    pub wavenumbers: Vec<f64>,
    /// Near these, derivatives are larger.
    pub singularities: Vec<Singularity>,
}

#[derive(Clone, Debug)]
pub struct Singularity {
    /// Two pins.
    pub site: Site,
    pub features: Vec<Expr>,
    /// For each of the two variables, the factor by which a derivative grows the solution nearby.
    pub wavenumbers: [(usize, Expr); 2],
}

impl FieldScale {
    /// The range of the finite values. Its size is zero if they are all one.
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Self {
        let (offset, size) = survey::spread(values).unwrap_or_default();
        FieldScale { offset, size: if size > 1e-12 * offset.abs() { size } else { 0.0 } }
    }
}

fn prescribed_values(problem: &Problem, given: &Prescribed) -> Vec<f64> {
    let place = Place {
        patches: vec![given.patch.clone()],
        filter: problem.conditions[given.condition].place.filter,
    };
    survey::points(&problem.pool, &problem.domain, &place).evaluate(&problem.pool, given.value)
}

/// The range of the values that the conditions give each field. Its size is zero if they are all one.
pub fn from_values(problem: &Problem, prescribed: &[Prescribed]) -> Vec<FieldScale> {
    let of_field = |field: usize| {
        let values =
            prescribed.iter().filter(|given| given.field == field && given.derivative.order() == 0);
        FieldScale::spanning(values.flat_map(|given| prescribed_values(problem, given)))
    };
    (0..problem.fields.len()).map(of_field).collect()
}

/// For each field that crosses materials, its least leading coefficient over that at each point.
///
/// A flux that enters a good conductor may have to leave through the poorest, which then sets the field's size.
fn bottlenecks(problem: &mut Problem) -> Vec<Option<Expr>> {
    let Problem { pool, domain, conditions, kinks, fields, .. } = problem;
    let of_field = |field: usize| {
        kinks.iter().find(|kink| kink.field == field)?;
        let equations = conditions.iter().filter(|condition| condition.kind == Kind::Equation);
        let terms = equations.flat_map(|equation| {
            pool.field_refs(&[equation.residual])
                .into_iter()
                .map(|(leaf, r)| (equation.residual, leaf, r))
        });
        let (residual, leaf, _) =
            terms.filter(|(.., r)| r.field == field).max_by_key(|(.., r)| r.derivative.order())?;
        let slope = pool.partial(residual, leaf);
        let coefficient = pool.unary(Unary::Abs, slope);
        let least = survey::quantile(
            &survey::points(pool, domain, &Place::interior()).evaluate(pool, coefficient),
            0.01,
        );
        let least = (least > 0.0).then(|| pool.number(least))?;
        let floored = pool.binary(Binary::Max, coefficient, least);
        Some(pool.div(least, floored))
    };
    (0..fields.len()).map(of_field).collect()
}

/// One reference in a residual, with the derivative of the residual by it.
struct Sensitivity {
    reference: FieldRef,
    slope: Expr,
    /// The slope's size at each survey point, times the wavenumbers of the derivative.
    values: Vec<f64>,
}

impl Scales {
    /// Enlarges the sizes from the conditions' values until every source can be balanced.
    pub fn balance(
        problem: &mut Problem,
        fields: Vec<FieldScale>,
        variations: &[Variation],
    ) -> Self {
        let wavenumber = |(variation, variable): (&Variation, &Variable)| {
            variation.frequency.max(FRAC_PI_2) / (0.5 * variable.length())
        };
        let wavenumbers =
            variations.iter().zip(&problem.domain.variables).map(wavenumber).collect();
        let mut scales = Scales { fields, wavenumbers, singularities: Vec::new() };
        let given: Vec<f64> = scales.fields.iter().map(|field| field.size).collect();
        let sources = scales.sources(problem);
        for round in 0..BALANCING_ROUNDS {
            let sizes = scales.sizes_for_sources(problem, &sources, given.clone());
            // A nonlinear term stiffens as the field grows. Going halfway keeps the rounds from swinging.
            for (field, size) in scales.fields.iter_mut().zip(sizes) {
                field.size = if round == 0 { size } else { (size * field.size).sqrt() };
            }
        }
        scales.size_by_integrals(problem);
        for _ in 0..scales.fields.len() {
            let before = scales.fields.clone();
            scales.balance_couplings(problem);
            if scales.fields == before {
                break;
            }
        }
        for field in &mut scales.fields {
            let fallback = if field.offset == 0.0 { 1.0 } else { field.offset.abs() };
            field.size = survey::round(if field.size.is_normal() { field.size } else { fallback });
        }
        scales
    }

    /// Whether single precision has the range and the digits for these fields and sizes of residuals.
    ///
    /// Scaling brings the results to order 1, but not the values on the way, such as `T^4` or `ħ²·ψ_xx`.
    pub fn fit_f32(&self, residuals: impl Iterator<Item = f64>) -> bool {
        let mut sizes = self
            .fields
            .iter()
            .map(|field| field.size)
            .chain(self.wavenumbers.iter().copied())
            .chain(residuals);
        sizes.all(|size| (1e-6..1e6).contains(&size))
            && self.fields.iter().all(|field| field.offset.abs() < 1e3 * field.size)
    }

    pub fn growth(&self, derivative: &Derivative) -> f64 {
        derivative.variables().iter().map(|&variable| self.wavenumbers[variable]).product()
    }

    /// How many times more than usual a derivative grows near the singularities, if any affects it.
    fn local_growth(&self, pool: &mut Pool, derivative: &Derivative) -> Option<Expr> {
        let mut factors = Vec::new();
        for &variable in derivative.variables() {
            let nearby = self.singularities.iter().flat_map(|singularity| singularity.wavenumbers);
            let local =
                nearby.filter(|&(along, _)| along == variable).map(|(_, wavenumber)| wavenumber);
            if let Some(largest) = local.reduce(|a, b| pool.binary(Binary::Max, a, b)) {
                let relative = pool.scale(self.wavenumbers[variable].recip(), largest);
                let square = pool.power(relative, 2.0);
                let square = pool.shift(square, 1.0);
                factors.push(pool.unary(Unary::Sqrt, square));
            }
        }
        factors.into_iter().reduce(|a, b| pool.mul(a, b))
    }

    /// What is left of each residual at the survey points when every field rests at its offset.
    fn sources(&self, problem: &mut Problem) -> Vec<Vec<f64>> {
        let Problem { pool, domain, conditions, .. } = problem;
        let resting: Vec<Expr> =
            self.fields.iter().map(|field| pool.number(field.offset)).collect();
        let source = |condition: &Condition| {
            let source = pool.define_fields(condition.residual, &resting);
            survey::points(pool, domain, &condition.place).evaluate(pool, source)
        };
        conditions.iter().map(source).collect()
    }

    /// Each condition's source drives its leading field.
    fn sizes_for_sources(
        &self,
        problem: &mut Problem,
        sources: &[Vec<f64>],
        mut sizes: Vec<f64>,
    ) -> Vec<f64> {
        let bottlenecks = bottlenecks(problem);
        let Problem { pool, domain, conditions, .. } = problem;
        for (condition, source) in conditions.iter().zip(sources) {
            let terms = self.sensitivities(pool, domain, condition);
            let order = terms.iter().map(|term| term.reference.derivative.order()).max();
            let leading =
                terms.iter().filter(|term| Some(term.reference.derivative.order()) == order);
            for field in leading.map(|term| term.reference.field) {
                let eased = bottlenecks[field].filter(|_| order > Some(0)).map(|ratio| {
                    survey::points(pool, domain, &condition.place).evaluate(pool, ratio)
                });
                let stiffness = |point: usize| -> f64 {
                    terms
                        .iter()
                        .filter(|term| term.reference.field == field)
                        .map(|term| {
                            term.values[point].abs()
                                * eased.as_ref().map_or(1.0, |ratios| ratios[point])
                        })
                        .sum()
                };
                // Trial fields make the stiffness of a nonlinear condition tiny at some points by chance.
                let size = if terms.iter().any(|term| pool.has_field(term.slope)) {
                    survey::peak(source)
                        / survey::quantile(
                            &(0..source.len()).map(stiffness).collect::<Vec<_>>(),
                            0.5,
                        )
                } else {
                    survey::peak(
                        &(0..source.len())
                            .map(|point| source[point] / stiffness(point))
                            .collect::<Vec<_>>(),
                    )
                };
                if size.is_finite() && size > 1e-12 * self.fields[field].offset.abs() {
                    sizes[field] = sizes[field].max(size);
                }
            }
        }
        // Rounding error in data that are meant to vanish is not a size.
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        sizes.into_iter().map(|size| if size > 1e-14 * largest { size } else { 0.0 }).collect()
    }

    /// A field that nothing has sized yet is as large as a stated integral of it implies.
    fn size_by_integrals(&mut self, problem: &Problem) {
        for integral in &problem.integrals {
            let (stated, points) = (
                self.fields[integral.mean].offset.abs(),
                survey::points(&problem.pool, &problem.domain, &Place::interior()),
            );
            let references = problem.pool.field_refs(&[integral.integrand]);
            let open: Vec<usize> = references
                .iter()
                .map(|(_, r)| r.field)
                .filter(|&field| self.fields[field].size == 0.0)
                .collect();
            let mut best = (f64::INFINITY, 0.0);
            for size in (-120..=120)
                .map(|half| 10f64.powf(0.25 * f64::from(half)))
                .filter(|_| stated > 0.0 && !open.is_empty())
            {
                open.iter().for_each(|&field| self.fields[field].size = size);
                let values = survey::with_trial_fields(
                    &problem.pool,
                    &points,
                    &[integral.integrand],
                    |reference| self.trial_range(reference),
                );
                let miss = (survey::rms(&values[0]) / stated).ln().abs();
                if miss < best.0 {
                    best = (miss, size);
                }
            }
            open.iter().for_each(|&field| self.fields[field].size = best.1);
        }
    }

    /// The middle and the reach of the values that a reference is expected to take.
    pub fn trial_range(&self, reference: &FieldRef) -> (f64, f64) {
        let FieldScale { offset, size } = self.fields[reference.field];
        (
            if reference.derivative.order() == 0 { offset } else { 0.0 },
            size * self.growth(&reference.derivative),
        )
    }

    /// A field that nothing has sized yet, such as a pressure, is as large as the others can balance.
    fn balance_couplings(&mut self, problem: &mut Problem) {
        let Problem { pool, domain, conditions, .. } = problem;
        if self.fields.iter().all(|field| field.size > 0.0) {
            return;
        }
        let mut bounds = vec![f64::INFINITY; self.fields.len()];
        for condition in conditions.iter() {
            let mut strengths = vec![0.0; self.fields.len()];
            for term in self.sensitivities(pool, domain, condition) {
                strengths[term.reference.field] += survey::quantile(&term.values, 0.75);
            }
            let others: f64 = strengths
                .iter()
                .zip(&self.fields)
                .map(|(strength, field)| strength * field.size)
                .sum();
            for (bound, strength) in bounds.iter_mut().zip(strengths).filter(|_| others > 0.0) {
                *bound = bound.min(others / strength);
            }
        }
        for (field, bound) in self.fields.iter_mut().zip(bounds) {
            if field.size == 0.0 && bound.is_finite() {
                field.size = bound;
            }
        }
    }

    fn sensitivities(
        &self,
        pool: &mut Pool,
        domain: &Domain,
        condition: &Condition,
    ) -> Vec<Sensitivity> {
        let references = pool.field_refs(&[condition.residual]);
        let slopes: Vec<Expr> =
            references.iter().map(|&(leaf, _)| pool.partial(condition.residual, leaf)).collect();
        let points = survey::points(pool, domain, &condition.place);
        let values = survey::with_trial_fields(pool, &points, &slopes, |reference| {
            self.trial_range(reference)
        });
        let term = |(((_, reference), slope), values): (((_, FieldRef), _), Vec<f64>)| {
            let values =
                values.iter().map(|value| value * self.growth(&reference.derivative)).collect();
            Sensitivity { reference, slope, values }
        };
        references.into_iter().zip(slopes).zip(values).map(term).collect()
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
        let (mut typical_square, mut steady_square, mut varying) = (0.0, 0.0, Vec::new());
        for term in self.sensitivities(pool, domain, condition) {
            let size = self.fields[term.reference.field].size;
            let varies = !pool.has_field(term.slope) && pool.as_number(term.slope).is_none();
            let quartile = survey::quantile(&term.values, 0.75);
            let typical = size * if quartile > 0.0 { quartile } else { survey::rms(&term.values) };
            typical_square += typical * typical;
            match self.local_growth(pool, &term.reference.derivative) {
                None if !varies => steady_square += typical * typical,
                local => {
                    let growth = self.growth(&term.reference.derivative);
                    let coefficient = if varies {
                        pool.scale(size * growth, term.slope)
                    } else {
                        pool.number(typical)
                    };
                    let weighted = local.map_or(coefficient, |local| pool.mul(coefficient, local));
                    varying.push(pool.power(weighted, 2.0));
                }
            }
        }
        let typical = if typical_square.sqrt().is_normal() { typical_square.sqrt() } else { 1.0 };
        if varying.is_empty() {
            return (typical, pool.number(typical));
        }
        let varying = pool.sum(varying);
        // Coefficients may all vanish at once.
        let square = pool.shift(varying, steady_square.max(1e-2 * typical * typical));
        (typical, pool.unary(Unary::Sqrt, square))
    }
}

/// That of the guess. A guess of zero has the size at which the unknown would matter to a condition.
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
