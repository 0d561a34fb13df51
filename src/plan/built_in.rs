//! Conditions on the faces of the box, built into the fields so that they hold exactly.
//!
//! A field becomes `lift + vanishing · network`. The lift meets the conditions and the other factor
//! vanishes to their order. That is safe only for smooth data that agree wherever faces meet: the
//! field would keep any kink of the lift for ever.

use crate::analysis::prescribed::{Prescribed, on_patch};
use crate::analysis::scales::Scales;
use crate::analysis::survey::{self, is_noticeable};
use crate::analysis::wavenumbers::Variation;
use crate::geometry::{Patch, Side};
use crate::problem::{Kind, Problem};
use crate::symbolic::{Derivative, Expr, Node, Pool, Program, Site, Unary};

/// The largest mismatch, relative to the field's size, that counts as rounding.
const AGREEMENT: f64 = 1e-9;
/// Data must be smooth up to this order, across a periodic seam too.
const SMOOTHNESS: usize = 4;
/// The lift triples in length with each one.
const MOST_SPACE_VARIABLES: usize = 5;
/// In distinct parts. Longer data are a series, which usually stands for a function with a kink.
const LONGEST_DATA: usize = 500;

#[derive(Clone, Debug)]
pub struct BuiltIn {
    pub lift: Expr,
    pub vanishing: Expr,
    pub met: Vec<Prescribed>,
    /// Why conditions that could have been built in were not.
    pub refusal: Option<&'static str>,
}

/// A corner where a field's conditions leave an equation of this order unmet.
pub struct Contradiction {
    pub field: usize,
    pub site: Site,
    pub order: usize,
}

impl BuiltIn {
    pub fn nothing(problem: &mut Problem, offset: f64, refusal: Option<&'static str>) -> Self {
        BuiltIn {
            lift: problem.pool.number(offset),
            vanishing: problem.pool.number(1.0),
            met: Vec::new(),
            refusal,
        }
    }

    pub fn new(
        problem: &mut Problem,
        field: usize,
        offset: f64,
        prescribed: &[Prescribed],
        scales: &Scales,
        variations: &[Variation],
    ) -> Self {
        let mut built = BuiltIn::nothing(problem, offset, None);
        if problem.fields[field].variables.len() < problem.domain.dimension() {
            return built;
        }
        let is_long = |given: &Prescribed| {
            given.field == field && problem.pool.reachable(&[given.value]).len() > LONGEST_DATA
        };
        if problem.domain.space().len() > MOST_SPACE_VARIABLES || prescribed.iter().any(is_long) {
            return BuiltIn::nothing(problem, offset, Some("the formula would be too long"));
        }
        for (variable, variation) in variations.iter().enumerate() {
            let ladder = ladder(problem, field, variable, prescribed);
            built.interpolate(problem, variable, variation, &ladder);
        }
        let refusal = if !built.met.iter().all(|given| is_smooth(problem, given, scales)) {
            "its data are a table, or have a kink, a jump or a singular point"
        } else if !built.met.iter().all(|given| built.meets(problem, given, scales))
            || built.clashes(problem, field, scales)
        {
            "its conditions disagree at a corner"
        } else {
            return built;
        };
        BuiltIn::nothing(problem, offset, Some(refusal))
    }

    /// Newton's form of Hermite interpolation. Each correction vanishes wherever an earlier one was
    /// made along this variable; along earlier variables it does so if the data agree at the corners.
    fn interpolate(
        &mut self,
        problem: &mut Problem,
        variable: usize,
        variation: &Variation,
        ladder: &[(Side, &Prescribed)],
    ) {
        let Problem { pool, domain, .. } = problem;
        let range = &domain.variables[variable];
        let two_sided = Side::BOTH.iter().all(|side| ladder.iter().any(|(used, _)| used == side));
        let mut basis = pool.number(1.0);
        for &(side, given) in ladder {
            let at_end = |pool: &mut Pool, expr| {
                let derivative = pool.diff_by(expr, &given.derivative);
                pool.pin(derivative, &given.patch.site)
            };
            let (so_far, unit) = (at_end(pool, self.lift), at_end(pool, basis));
            let missing = pool.sub(given.value, so_far);
            let amount = pool.div(missing, unit);
            let correction = pool.mul(amount, basis);
            self.lift = pool.add(self.lift, correction);
            self.met.push(given.clone());

            let distance = domain.distance_from(pool, variable, side);
            let mut distance = pool.scale(2.0 / range.length(), distance);
            if !two_sided || variation.layer(side).is_some() {
                // Levelling off at the solution's own variation keeps the network's share of order 1.
                let rate = variation.layer(side).unwrap_or(0.5 * variation.turning.max(1.0));
                let exponent = pool.scale(-rate, distance);
                let decay = pool.unary(Unary::Exp, exponent);
                let one = pool.number(1.0);
                distance = pool.sub(one, decay);
            }
            basis = pool.mul(basis, distance);
        }
        self.vanishing = pool.mul(self.vanishing, basis);
    }

    fn meets(&self, problem: &mut Problem, given: &Prescribed, scales: &Scales) -> bool {
        let derivative = problem.pool.diff_by(self.lift, &given.derivative);
        let mismatch = problem.pool.sub(derivative, given.value);
        vanishes(problem, mismatch, &given.patch, tolerance(scales, given.field, &given.derivative))
    }

    /// The corners at which these fields, whatever the networks do, fail an equation.
    ///
    /// `laplacian(u) = 1` with `u = 0` is an example: along the sides of a corner, `u_xx` and `u_yy` are both zero.
    pub fn contradictions(
        all: &[BuiltIn],
        problem: &mut Problem,
        scales: &Scales,
    ) -> Vec<Contradiction> {
        let definitions: Vec<Expr> =
            all.iter().enumerate().map(|(field, built)| built.definition(problem, field)).collect();
        let mut found = Vec::new();
        for equation in problem
            .conditions
            .clone()
            .iter()
            .filter(|c| c.kind == Kind::Equation && c.place.filter.is_none())
        {
            let references = problem.pool.field_refs(&[equation.residual]);
            let order = references
                .iter()
                .map(|(_, reference)| reference.derivative.order())
                .max()
                .unwrap_or(0);
            let faces: Vec<&Site> = all[references[0].1.field]
                .met
                .iter()
                .filter(|given| given.derivative.order() == 0)
                .map(|given| &given.patch.site)
                .collect();
            let pairs = faces
                .iter()
                .enumerate()
                .flat_map(|(index, a)| faces[..index].iter().map(|b| a.and(b)));
            let residual = problem.pool.define_fields(equation.residual, &definitions);
            let (size, _) = scales.of_residual(&mut problem.pool, &problem.domain, equation);
            for site in pairs.filter(|site| site.pins().len() == 2) {
                let settled = problem.pool.pin(residual, &site);
                if !problem.pool.has_field(settled)
                    && !problem.pool.has_unknown(settled)
                    && is_noticeable(
                        &problem.pool,
                        &problem.domain,
                        settled,
                        Patch::at(site.clone()).into(),
                        size,
                    )
                {
                    found.extend(references.iter().map(|(_, r)| Contradiction {
                        field: r.field,
                        site: site.clone(),
                        order,
                    }));
                }
            }
        }
        found
    }

    /// The field, with a reference to itself standing for the network's part.
    fn definition(&self, problem: &mut Problem, field: usize) -> Expr {
        let network = problem.pool.field(field);
        let free = problem.pool.mul(self.vanishing, network);
        problem.pool.add(self.lift, free)
    }

    /// Whether building in would settle some other condition at a corner, and settle it wrongly.
    fn clashes(&self, problem: &mut Problem, field: usize, scales: &Scales) -> bool {
        let mut definitions: Vec<Expr> =
            (0..problem.fields.len()).map(|index| problem.pool.field(index)).collect();
        definitions[field] = self.definition(problem, field);
        for (index, condition) in problem.conditions.clone().iter().enumerate() {
            let is_open = |patch: &&Patch| {
                patch.is_pinned()
                    && !self
                        .met
                        .iter()
                        .any(|given| given.condition == index && given.patch == **patch)
            };
            let open: Vec<&Patch> = condition.place.patches.iter().filter(is_open).collect();
            if condition.kind == Kind::Equation || open.is_empty() {
                continue;
            }
            let residual = problem.pool.define_fields(condition.residual, &definitions);
            let (size, _) = scales.of_residual(&mut problem.pool, &problem.domain, condition);
            for (patch, given) in
                open.into_iter().flat_map(|patch| self.met.iter().map(move |given| (patch, given)))
            {
                let corner = Patch::at(patch.site.and(&given.patch.site));
                let on_own_patch = on_patch(&mut problem.pool, &problem.domain, residual, patch);
                let mut settled = problem.pool.pin(on_own_patch, &corner.site);
                if let Some(filter) = condition.place.filter {
                    let zero = problem.pool.number(0.0);
                    settled = problem.pool.select(filter, settled, zero);
                }
                if !problem.pool.has_field(settled)
                    && !problem.pool.has_unknown(settled)
                    && !vanishes(problem, settled, &corner, 1e3 * AGREEMENT * size)
                {
                    return true;
                }
            }
        }
        false
    }
}

/// The conditions across one variable's faces that can be built in: at each end, the value and
/// then each derivative in turn until one is missing. Lowest orders come first.
fn ladder<'a>(
    problem: &Problem,
    field: usize,
    variable: usize,
    prescribed: &'a [Prescribed],
) -> Vec<(Side, &'a Prescribed)> {
    let mut ladder = Vec::new();
    for side in Side::BOTH.into_iter().filter(|_| !problem.domain.variables[variable].periodic) {
        let of_order = |order| {
            prescribed.iter().find(|given| {
                let whole = problem.conditions[given.condition].place.filter.is_none();
                let here = given.across_face(&problem.domain) == Some((variable, side));
                // The lift reaches across the box, so it needs data on all of the face, and the same throughout training.
                let covers = problem.domain.time() == Some(variable)
                    || given.patch.is_whole(&problem.domain);
                let is_given = given.field == field && given.derivative.order() == order;
                whole && here && is_given && covers && !problem.pool.has_unknown(given.value)
            })
        };
        ladder.extend((0..).map_while(of_order).map(|given| (side, given)));
    }
    ladder.sort_by_key(|(_, given)| given.derivative.order());
    ladder
}

fn tolerance(scales: &Scales, field: usize, derivative: &Derivative) -> f64 {
    let scale = scales.fields[field];
    (AGREEMENT * scale.size + 1e-14 * scale.offset.abs()) * scales.growth(derivative)
}

fn vanishes(problem: &Problem, expr: Expr, patch: &Patch, tolerance: f64) -> bool {
    if let Some(value) = problem.pool.as_number(expr) {
        return value.abs() <= tolerance;
    }
    let points = survey::points(&problem.pool, &problem.domain, &patch.clone().into());
    points.evaluate(&problem.pool, expr).iter().all(|value| value.abs() <= tolerance)
}

fn is_smooth(problem: &mut Problem, given: &Prescribed, scales: &Scales) -> bool {
    let is_tabulated = |part| matches!(problem.pool[part], Node::Table(..));
    if problem.pool.reachable(&[given.value]).into_iter().any(is_tabulated)
        || !problem.pool.switches(given.value).is_empty()
    {
        return false;
    }
    let points = survey::points(&problem.pool, &problem.domain, &given.patch.clone().into());
    for variable in given.patch.free_variables(&problem.domain) {
        let range = problem.domain.variables[variable].clone();
        let (mut expr, mut derivative) = (given.value, given.derivative.clone());
        for _ in 0..=SMOOTHNESS {
            let [low, high] =
                Side::BOTH.map(|side| problem.pool.pin(expr, &Site::at(variable, range.end(side))));
            let jump = problem.pool.sub(high, low);
            // A bounded variable needs only finite ends.
            let allowed = if range.periodic {
                1e3 * tolerance(scales, given.field, &derivative)
            } else {
                f64::MAX
            };
            let columns =
                points.run(&problem.pool, &Program::new(&problem.pool, &[low, high, jump]));
            let mut limits = columns.iter().zip([f64::MAX, f64::MAX, allowed]);
            if !limits.all(|(values, limit)| values.iter().all(|value| value.abs() <= limit)) {
                return false;
            }
            (expr, derivative) = (problem.pool.diff(expr, variable), derivative.then(variable));
        }
    }
    true
}
