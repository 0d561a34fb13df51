//! The lift that meets a field's conditions, and the factor that vanishes where they hold.

use crate::analysis::Analysis;
use crate::analysis::prescribed::Prescribed;
use crate::analysis::wavenumbers::Variation;
use crate::geometry::{Domain, Side};
use crate::plan::tuning;
use crate::problem::Problem;
use crate::symbolic::{Expr, Formula, Pool};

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
            // After memory with a singular kernel, a field leaves its start like a fractional power.
            let is_fractional = problem.domain.time() == Some(variable)
                && matches!(conditions[..], [(Side::Low, _)]);
            let power =
                problem.start_powers.iter().copied().filter(|_| is_fractional).fold(1.0, f64::min);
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
        power: f64,
    ) {
        let is_two_sided =
            Side::BOTH.iter().all(|side| conditions.iter().any(|(used, _)| used == side));
        let mut basis = pool.number(1.0);
        for &(side, given) in conditions {
            let [so_far, unit] = [self.lift, basis].map(|expr| {
                let derivative = pool.diff_by(expr, &given.derivative);
                pool.pin(derivative, &given.patch.site)
            });
            self.lift = pool.build(self.lift + (given.value - so_far) / unit * basis);
            self.met.push(given.clone());

            let distance = 2.0 / domain.variables[variable].length()
                * domain.distance_from(pool, variable, side);
            let distance = distance.pow(power);
            // A factor that levels off as fast as the solution varies keeps the network's share of order 1.
            let usual_rate =
                tuning::LEVELLING_RATE * variation.turning.max(tuning::LEAST_LEVELLING_FREQUENCY);
            let factor =
                match variation.thin_layer_decay(side).or((!is_two_sided).then_some(usual_rate)) {
                    Some(rate) => 1.0 - (-rate * distance).exp(),
                    None => distance,
                };
            basis = pool.build(basis * factor);
        }
        self.vanishing = pool.build(self.vanishing * basis);
    }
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
