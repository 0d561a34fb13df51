//! Places where the data make the solution singular, and inputs that let a network follow it there.
//!
//! A jump or a kink in initial data, or values that disagree at a corner, give a solution whose
//! derivatives are unbounded. No smooth network has such a residual, and least squares answers by
//! smearing the whole solution. In polar coordinates about the point the solution is smooth, so
//! those become further inputs, and residuals are judged against the local scale.

use std::f64::consts::PI;

use super::built_in::Contradiction;
use crate::analysis::prescribed::{Prescribed, on_patch};
use crate::analysis::scales::Scales;
use crate::analysis::scales::Singularity;

use crate::analysis::survey::{self, is_noticeable};
use crate::geometry::{Domain, Patch, Place, Points};
use crate::problem::{Kind, Problem};
use crate::symbolic::{Binary, Derivative, Expr, FieldRef, Pool, Site, Unary};

const MOST_SINGULARITIES: usize = 12;
/// With more, a box has too many edges to give each its inputs.
const MOST_SPACE_VARIABLES: usize = 3;
/// Intervals searched for a change of sign.
const SEARCH_INTERVALS: usize = 257;
/// Keeps the inputs defined at the point itself, as a fraction of the range.
const CORE: f64 = 1e-12;

/// The singular points of the data, and those at the given corners of the given fields.
pub fn find(
    problem: &mut Problem,
    prescribed: &[Prescribed],
    corners: &[Contradiction],
    scales: &Scales,
) -> Vec<Singularity> {
    if problem.domain.space().len() > MOST_SPACE_VARIABLES {
        return Vec::new();
    }
    let mut sites = Vec::new();
    for given in prescribed.iter().filter(|given| given.derivative.order() == 0) {
        if given.across_face(&problem.domain).is_some() {
            let pins =
                [breaks(problem, given, scales), disagreements(problem, given, scales)].concat();
            sites.extend(
                pins.into_iter()
                    .map(|(along, at)| (given.field, given.patch.site.and(&Site::at(along, at)))),
            );
        }
    }
    let mut found: Vec<Singularity> = Vec::new();
    for (field, site) in
        sites.into_iter().chain(corners.iter().map(|corner| (corner.field, corner.site.clone())))
    {
        let [first, second] = site.pins().map(|(variable, _)| variable).collect::<Vec<_>>()[..]
        else {
            continue;
        };
        if found.len() < MOST_SINGULARITIES && found.iter().all(|other| other.site != site) {
            found.extend(if problem.domain.time() == Some(second) {
                diffusing(problem, field, site.clone(), first, second, scales).or_else(|| {
                    super::travelling::along_characteristics(problem, site, first, second)
                })
            } else {
                corner(problem, field, site, [first, second])
            });
        }
    }
    found
}

/// Inputs for the surfaces across which an equation's known terms jump or kink.
///
/// There the solution's highest derivative jumps, and so does that of `max(s, 0)` to the equation's order.
pub fn creases(problem: &mut Problem) -> Vec<Expr> {
    let Problem { pool, domain, conditions, .. } = problem;
    let points = survey::points(pool, domain, &Place::interior());
    let mut creases = Vec::new();
    for equation in conditions.iter().filter(|condition| condition.kind == Kind::Equation) {
        let references = pool.field_refs(&[equation.residual]);
        for switch in equation
            .place
            .filter
            .into_iter()
            .chain([equation.residual])
            .flat_map(|expr| pool.switches(expr))
            .collect::<Vec<_>>()
        {
            let across = |r: &FieldRef| {
                r.derivative.variables().iter().filter(|&&v| pool.depends_on(switch, v)).count()
            };
            let order =
                references.iter().map(|(_, reference)| across(reference)).max().unwrap_or(0);
            let Some((middle, half)) = survey::spread(points.evaluate(pool, switch)) else {
                continue;
            };
            if order > 0 && middle.abs() < half {
                let (unit, zero) = (pool.scale(half.recip(), switch), pool.number(0.0));
                let positive = pool.binary(Binary::Max, unit, zero);
                let crease = pool.power(positive, order as f64);
                let crease = pool.scale((1.0 + middle / half).powi(-(order as i32)), crease);
                if !creases.contains(&crease) && creases.len() < MOST_SINGULARITIES {
                    creases.push(crease);
                }
            }
        }
    }
    creases
}

/// Where the data on a face have a kink or a jump that depends on one variable, seams included.
fn breaks(problem: &mut Problem, given: &Prescribed, scales: &Scales) -> Vec<(usize, f64)> {
    let Problem { pool, domain, conditions, .. } = problem;
    let free = given.patch.free_variables(domain);
    let mut switches = pool.switches(given.value);
    switches.extend(
        conditions[given.condition]
            .place
            .filter
            .map(|filter| pool.switches(filter))
            .unwrap_or_default(),
    );
    let mut breaks = Vec::new();
    for switch in switches {
        let switch = pool.pin(switch, &given.patch.site);
        if let [along] = free
            .iter()
            .copied()
            .filter(|&variable| pool.depends_on(switch, variable))
            .collect::<Vec<_>>()[..]
        {
            breaks.extend(
                sign_changes(pool, domain, switch, along).into_iter().map(|at| (along, at)),
            );
        }
    }
    for along in free.into_iter().filter(|&variable| domain.variables[variable].periodic) {
        let range = &domain.variables[along];
        let size = scales.fields[given.field].size;
        for (expr, size) in
            [(given.value, size), (pool.diff(given.value, along), size * scales.wavenumbers[along])]
        {
            let [low, high] =
                [range.low, range.high].map(|end| pool.pin(expr, &Site::at(along, end)));
            let jump = pool.sub(high, low);
            if is_noticeable(pool, domain, jump, given.patch.clone().into(), size) {
                breaks.push((along, range.low));
            }
        }
    }
    breaks
}

fn sign_changes(pool: &Pool, domain: &Domain, expr: Expr, variable: usize) -> Vec<f64> {
    let range = &domain.variables[variable];
    let is_positive =
        |at: f64| Points::new(vec![vec![at]; domain.dimension()]).evaluate(pool, expr)[0] > 0.0;
    let edge = |index: usize| {
        range.low + range.length() * (index as f64 + 0.01) / (SEARCH_INTERVALS as f64 + 0.02)
    };
    let bisect = |(mut low, mut high): (f64, f64)| {
        for _ in 0..60 {
            let middle = 0.5 * (low + high);
            *(if is_positive(middle) == is_positive(low) { &mut low } else { &mut high }) = middle;
        }
        low
    };
    let intervals = (0..SEARCH_INTERVALS).map(|index| (edge(index), edge(index + 1)));
    intervals
        .filter(|&(low, high)| is_positive(low) != is_positive(high))
        .take(MOST_SINGULARITIES)
        .map(bisect)
        .collect()
}

/// The neighbouring faces whose conditions the data on this face do not meet.
fn disagreements(problem: &mut Problem, given: &Prescribed, scales: &Scales) -> Vec<(usize, f64)> {
    let Problem { pool, domain, conditions, fields, .. } = problem;
    let mut definitions: Vec<Expr> = (0..fields.len()).map(|field| pool.field(field)).collect();
    definitions[given.field] = given.value;
    let mut found = Vec::new();
    for condition in conditions.iter().filter(|condition| condition.kind != Kind::Equation) {
        for patch in &condition.place.patches {
            let [(along, at)] = patch.site.pins().collect::<Vec<_>>()[..] else { continue };
            let residual = on_patch(pool, domain, condition.residual, patch);
            let stays_on_face = |(_, reference): &(Expr, FieldRef)| {
                reference.field == given.field
                    && reference
                        .derivative
                        .variables()
                        .iter()
                        .all(|&v| given.patch.site.value_of(v).is_none())
            };
            if given.patch.site.value_of(along).is_some()
                || !pool.field_refs(&[residual]).iter().all(stays_on_face)
            {
                continue;
            }
            let mismatch = pool.define_fields(residual, &definitions);
            let filters = [condition.place.filter, conditions[given.condition].place.filter];
            let filter =
                filters.into_iter().flatten().reduce(|a, b| pool.binary(Binary::Min, a, b));
            let corner =
                Place { patches: vec![Patch::at(patch.site.and(&given.patch.site))], filter };
            let (size, _) = scales.of_residual(pool, domain, condition);
            if !pool.has_unknown(mismatch) && is_noticeable(pool, domain, mismatch, corner, size) {
                found.push((along, at));
            }
        }
    }
    found
}

/// The signed distance from the site along a variable, and the factor that makes its odd functions periodic.
fn offset(problem: &mut Problem, site: &Site, variable: usize) -> (Expr, Expr) {
    let Problem { pool, domain, .. } = problem;
    let range = &domain.variables[variable];
    let coordinate = pool.variable(variable);
    let distance = pool.shift(coordinate, -site.value_of(variable).unwrap_or(0.0));
    if !range.periodic {
        return (distance, pool.number(1.0));
    }
    let angle = pool.scale(PI / range.length(), distance);
    let sine = pool.unary(Unary::Sin, angle);
    (pool.scale(range.length() / PI, sine), pool.unary(Unary::Cos, angle))
}

/// An equation's coefficient of one derivative of a field at the site, if it has one.
fn coefficient(
    problem: &mut Problem,
    equation: usize,
    reference: FieldRef,
    site: &Site,
    scales: &Scales,
) -> f64 {
    let Problem { pool, domain, conditions, .. } = problem;
    let leaf = pool.field_ref(reference);
    let slope = pool.partial(conditions[equation].residual, leaf);
    let points = survey::points(pool, domain, &Patch::at(site.clone()).into());
    let resting = |r: &FieldRef| {
        (if r.derivative.order() == 0 { scales.fields[r.field].offset } else { 0.0 }, 0.0)
    };
    let values = survey::with_trial_fields(pool, &points, &[slope], resting).swap_remove(0);
    values.iter().sum::<f64>() / values.len() as f64
}

/// A break at the first or last time, spread by diffusion.
fn diffusing(
    problem: &mut Problem,
    field: usize,
    site: Site,
    space: usize,
    time: usize,
    scales: &Scales,
) -> Option<Singularity> {
    let (range, duration) =
        (problem.domain.variables[space].length(), problem.domain.variables[time].clone());
    let forwards = -duration.side_at(site.value_of(time)?)?.outward();
    let equations: Vec<usize> = (0..problem.conditions.len())
        .filter(|&index| problem.conditions[index].kind == Kind::Equation)
        .collect();
    let diffusivity = equations.into_iter().find_map(|equation| {
        let [rate, inertia, curvature] =
            [vec![time], vec![time, time], vec![space, space]].map(|variables| {
                let reference = FieldRef {
                    field,
                    derivative: Derivative::new(variables),
                    site: Site::default(),
                };
                coefficient(problem, equation, reference, &site, scales)
            });
        Some(-forwards * curvature / rate)
            .filter(|ratio| ratio.is_normal() && *ratio > 0.0 && inertia == 0.0)
    })?;

    let ((distance, parity), (elapsed, _)) =
        (offset(problem, &site, space), offset(problem, &site, time));
    let pool = &mut problem.pool;
    let spread = pool.scale(4.0 * diffusivity * forwards, elapsed);
    let spread = pool.unary(Unary::Abs, spread);
    let spread = pool.shift(spread, (CORE * range).powi(2));
    let square = pool.power(distance, 2.0);
    let radius_square = pool.add(square, spread);
    let radius = pool.unary(Unary::Sqrt, radius_square);
    let reach = (range * range + 4.0 * diffusivity * duration.length()).sqrt();
    // The heat equation's own answers to a step and to a kink.
    let width = pool.unary(Unary::Sqrt, spread);
    let similarity = pool.div(distance, width);
    let step = pool.unary(Unary::Erf, similarity);
    let exponent = pool.power(similarity, 2.0);
    let exponent = pool.scale(-1.0, exponent);
    let bell = pool.unary(Unary::Exp, exponent);
    let rounding = pool.mul(bell, width);
    let parts = [pool.mul(distance, step), pool.scale(PI.sqrt().recip(), rounding)];
    let kink = pool.sum(parts);
    let features = vec![pool.scale(2.0 / reach, kink), pool.mul(step, parity)];
    let (across, sharpness) = (pool.power(radius, -1.0), pool.power(radius_square, -1.0));
    Some(Singularity {
        site,
        features,
        wavenumbers: [(space, across), (time, pool.scale(diffusivity, sharpness))],
    })
}

/// A break on the boundary, between two space variables in which the field is of second order.
fn corner(
    problem: &mut Problem,
    field: usize,
    site: Site,
    variables: [usize; 2],
) -> Option<Singularity> {
    let equations = problem.conditions.iter().filter(|condition| condition.kind == Kind::Equation);
    let references =
        problem.pool.field_refs(&equations.map(|equation| equation.residual).collect::<Vec<_>>());
    let is_curved = |&variable: &usize| {
        references.iter().any(|(_, r)| r.field == field && r.derivative.order_in(variable) >= 2)
    };
    if !variables.iter().all(is_curved) {
        return None;
    }
    let reach = variables
        .map(|variable| problem.domain.variables[variable].length())
        .into_iter()
        .fold(0.0, f64::hypot);
    // The centre sits a hair outside the box, so that the point itself has a direction like its neighbours'.
    let offsets = variables.map(|variable| {
        let (distance, parity) = offset(problem, &site, variable);
        let range = &problem.domain.variables[variable];
        let side = site.value_of(variable).and_then(|at| range.side_at(at));
        let inwards = side.map_or(0.0, |side| -side.outward() * CORE * reach);
        (problem.pool.shift(distance, inwards), parity)
    });
    let pool = &mut problem.pool;
    let squares = offsets.map(|(distance, _)| pool.power(distance, 2.0));
    let radius_square = pool.sum(squares);

    let (radius, sharpness) = (pool.power(radius_square, 0.5), pool.power(radius_square, -0.5));
    let mut features = vec![pool.scale(2.0 / reach, radius)];
    for (distance, parity) in offsets {
        let direction = pool.mul(distance, sharpness);
        features.push(pool.mul(direction, parity));
    }
    Some(Singularity {
        site,
        features,
        wavenumbers: variables.map(|variable| (variable, sharpness)),
    })
}
