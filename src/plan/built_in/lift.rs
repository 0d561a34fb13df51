//! The lift that meets a field's conditions, and the factor that vanishes where they hold.

use crate::analysis::Analysis;
use crate::analysis::prescribed::Prescribed;
use crate::analysis::wavenumbers::Variation;
use crate::geometry::{Domain, Side};
use crate::plan::tuning;
use crate::problem::Problem;
use crate::symbolic::{Expr, FieldRef, Formula, Pool};

#[derive(Clone, Debug)]
pub struct BuiltIn {
    pub lift: Expr,
    pub vanishing: Expr,
    /// The conditions that hold by construction.
    pub met: Vec<Prescribed>,
    /// Why conditions that could have been built in were not.
    pub refusal: Option<&'static str>,
}

impl BuiltIn {
    /// A field that is only its offset plus the network.
    pub fn nothing(pool: &mut Pool, offset: f64, refusal: Option<&'static str>) -> Self {
        BuiltIn { lift: pool.number(offset), vanishing: pool.number(1.0), met: Vec::new(), refusal }
    }

    /// Interpolates the field's conditions across each variable in turn, without asking whether that is safe.
    pub(super) fn interpolating(
        problem: &mut Problem,
        analysis: &Analysis,
        field: usize,
        offset: f64,
    ) -> Self {
        let mut built = BuiltIn::nothing(&mut problem.pool, offset, None);
        for (variable, variation) in analysis.variations.iter().enumerate() {
            let conditions = hermite_conditions(problem, field, variable, &analysis.prescribed);
            let power = fractional_start(problem, field, variable, &conditions);
            built.interpolate(
                &mut problem.pool,
                &problem.domain,
                variable,
                variation,
                &conditions,
                power,
            );
        }
        built
    }

    /// The field, given the network's part of it.
    pub fn around(&self, network: impl Into<Formula>) -> Formula {
        self.lift + self.vanishing * network
    }

    /// Newton's form of Hermite interpolation. Each correction vanishes wherever an earlier one was
    /// made along this variable; along earlier variables it does so if the data agree at the corners.
    fn interpolate(
        &mut self,
        pool: &mut Pool,
        domain: &Domain,
        variable: usize,
        variation: &Variation,
        conditions: &[(Side, &Prescribed)],
        power: Option<f64>,
    ) {
        let is_two_sided =
            Side::BOTH.iter().all(|side| conditions.iter().any(|(used, _)| used == side));
        // A factor that levels off as fast as the solution varies keeps the network's share of order 1.
        let usual_rate =
            tuning::LEVELLING_RATE * variation.turning.max(tuning::LEAST_LEVELLING_FREQUENCY);
        let factor = |pool: &mut Pool, side: Side, power: f64| {
            let distance = 2.0 / domain.variables[variable].length()
                * domain.distance_from(pool, variable, side);
            match variation.thin_layer_decay(side).or((!is_two_sided).then_some(usual_rate)) {
                Some(rate) => 1.0 - (-rate * distance.pow(power)).exp(),
                None => distance.pow(power),
            }
        };
        let mut basis = pool.number(1.0);
        for &(side, given) in conditions {
            let [so_far, unit] = [self.lift, basis].map(|expr| {
                let derivative = pool.diff_by(expr, &given.derivative);
                pool.pin(derivative, &given.patch.site)
            });
            self.lift = pool.build(self.lift + (given.value - so_far) / unit * basis);
            self.met.push(given.clone());

            let factor = factor(pool, side, 1.0);
            basis = pool.build(basis * factor);
        }
        let vanishing = power.map_or(basis.into(), |power| factor(pool, Side::Low, power));
        self.vanishing = pool.build(self.vanishing * vanishing);
    }
}

/// The fractional power by which a field leaves its initial conditions, after memory with a singular kernel.
/// A whole derivative of a higher order keeps it from doing so.
fn fractional_start(
    problem: &Problem,
    field: usize,
    variable: usize,
    conditions: &[(Side, &Prescribed)],
) -> Option<f64> {
    let count = conditions.len();
    let is_a_start =
        problem.domain.time() == Some(variable) && conditions.iter().all(|own| own.0 == Side::Low);
    let power = problem
        .start_powers
        .iter()
        .copied()
        .reduce(f64::min)
        .filter(|power| is_a_start && power.ceil() == count as f64)?;
    let residuals = Vec::from_iter(problem.conditions.iter().map(|condition| condition.residual));
    let is_higher = |own: &FieldRef| {
        own.field == field && own.site.is_empty() && own.derivative.order_in(variable) >= count
    };
    (!problem.pool.field_refs(&residuals).iter().any(|(_, own)| is_higher(own))).then_some(power)
}

/// The conditions across one variable's faces that can be built in: at each end, the value and
/// then each derivative in turn until one is missing. Lowest orders come first.
fn hermite_conditions<'a>(
    problem: &Problem,
    field: usize,
    variable: usize,
    prescribed: &'a [Prescribed],
) -> Vec<(Side, &'a Prescribed)> {
    let mut found = Vec::new();
    for side in Side::BOTH.into_iter().filter(|_| !problem.domain.variables[variable].periodic) {
        let of_order = |order| {
            prescribed.iter().find(|given| {
                let whole = problem.conditions[given.condition].place.filter.is_none();
                let here = given.across_face(&problem.domain) == Some((variable, side));
                // The lift reaches across the box, so it needs data on all of the face, with no unknown in them.
                let covers = problem.domain.time() == Some(variable)
                    || given.patch.is_whole(&problem.domain);
                let is_given = given.field == field && given.derivative.order() == order;
                whole && here && is_given && covers && !problem.pool.has_unknown(given.value)
            })
        };
        found.extend((0..).map_while(of_order).map(|given| (side, given)));
    }
    found.sort_by_key(|(_, given)| given.derivative.order());
    found
}
