//! Inputs for the points where the data make the solution singular.
//!
//! A jump or a kink in initial data, or values that disagree at a corner, give a solution whose
//! derivatives are unbounded. In similarity or polar coordinates about the point it is smooth, so
//! those become further inputs, and residuals there are measured against the local scale.

use std::f64::consts::PI;

use super::{breaks, travelling};
use crate::analysis::scales::Singularity;
use crate::analysis::{Analysis, LinearTerm, survey};
use crate::geometry::{Domain, Patch};
use crate::plan::built_in::Contradiction;
use crate::plan::tuning;
use crate::problem::Problem;
use crate::symbolic::{Derivative, FieldRef, Formula, Pool, Site};

/// The singular points at the breaks of the prescribed values, and at the corners that contradict an equation.
pub fn find(
    problem: &mut Problem,
    analysis: &Analysis,
    contradictions: &[Contradiction],
) -> Vec<Singularity> {
    if problem.domain.space().len() > tuning::MOST_SINGULAR_VARIABLES {
        return Vec::new();
    }
    let mut sites = Vec::new();
    for given in &analysis.prescribed {
        sites.extend(
            breaks::find(problem, given, &analysis.scales)
                .into_iter()
                .map(|site| (given.field, site)),
        );
    }
    sites.extend(contradictions.iter().map(|corner| (corner.field, corner.site.clone())));
    let mut found: Vec<Singularity> = Vec::new();
    for (field, site) in sites {
        if found.len() < tuning::MOST_SINGULARITIES && found.iter().all(|other| other.site != site)
        {
            found.extend(at_site(problem, analysis, field, site));
        }
    }
    found
}

/// What the equations make of a field's break at a site, if it is of a known kind.
fn at_site(
    problem: &mut Problem,
    analysis: &Analysis,
    field: usize,
    site: Site,
) -> Option<Singularity> {
    let variables: [usize; 2] =
        Vec::from_iter(site.pins().map(|(variable, _)| variable)).try_into().ok()?;
    let equations: Vec<&[LinearTerm]> =
        analysis.linearisation.equations(problem).map(|(_, terms)| terms).collect();
    let Problem { pool, domain, .. } = problem;
    if domain.time() != Some(variables[1]) {
        let is_second_order = |&variable: &usize| {
            let mut references = equations.iter().copied().flatten().map(|term| &term.reference);
            references.any(|r| r.field == field && r.derivative.order_in(variable) >= 2)
        };
        return variables.iter().all(is_second_order).then(|| polar(pool, domain, site, variables));
    }
    // The mean over the site of one derivative's coefficient, with every field constant at its offset.
    let coefficient = |terms: &[LinearTerm], derivative: Vec<usize>| {
        let wanted =
            FieldRef { field, derivative: Derivative::new(derivative), site: Site::default() };
        let Some(term) = terms.iter().find(|term| term.reference == wanted) else { return 0.0 };
        let points = survey::points(pool, domain, &Patch::at(site.clone()).into());
        let resting = |reference: &FieldRef| (analysis.scales.trial_range(reference).0, 0.0);
        let values =
            survey::with_trial_fields(pool, &points, &[term.slope], resting).swap_remove(0);
        values.iter().sum::<f64>() / values.len() as f64
    };
    let [space, time] = variables;
    // 1 for a break at the first time, and -1 for one at the last, from which time runs backwards.
    let direction = site
        .value_of(time)
        .and_then(|at| domain.variables[time].side_at(at))
        .map(|side| -side.outward());
    let diffusivity = equations.iter().find_map(|terms| {
        let [rate, inertia, curvature] = [vec![time], vec![time, time], vec![space, space]]
            .map(|derivative| coefficient(terms, derivative));
        Some(-direction? * curvature / rate)
            .filter(|ratio| ratio.is_normal() && *ratio > 0.0 && inertia == 0.0)
    });
    match diffusivity.zip(direction) {
        Some((diffusivity, direction)) => {
            Some(diffusing(pool, domain, site, variables, diffusivity, direction))
        }
        None => travelling::along_characteristics(pool, domain, &equations, site, variables),
    }
}

/// The signed distance from the site along a variable, and a factor for the odd functions of that distance.
///
/// Along a periodic variable the distance is a chord, whose sign changes with each period. So does the
/// factor's, which makes their product periodic.
fn offset(domain: &Domain, site: &Site, variable: usize) -> [Formula; 2] {
    let range = &domain.variables[variable];
    let distance = Formula::Variable(variable) - site.value_of(variable).unwrap_or(0.0);
    if !range.periodic {
        return [distance, 1.0.into()];
    }
    let angle = PI / range.length() * distance;
    [range.length() / PI * angle.clone().sin(), angle.cos()]
}

/// A break at the first or last time, spread by diffusion. The inputs are the heat equation's own
/// solutions for a kink and for a step.
fn diffusing(
    pool: &mut Pool,
    domain: &Domain,
    site: Site,
    [space, time]: [usize; 2],
    diffusivity: f64,
    direction: f64,
) -> Singularity {
    let [length, duration] = [space, time].map(|variable| domain.variables[variable].length());
    let reach = (length * length + 4.0 * diffusivity * duration).sqrt();
    let core = (tuning::SINGULAR_CORE * length).powi(2);
    let [x, parity] = offset(domain, &site, space).map(|formula| pool.build(formula));
    let [t, _] = offset(domain, &site, time);

    let width_square = pool.build((4.0 * diffusivity * direction * t).abs() + core);
    let radius_square = pool.build(x.pow(2.0) + width_square);
    let width = pool.build(width_square.sqrt());
    let similarity = pool.build(x / width);
    let step = pool.build(similarity.erf());
    let kink = x * step + PI.sqrt().recip() * ((-similarity.pow(2.0)).exp() * width);

    let features = vec![pool.build(2.0 / reach * kink), pool.build(step * parity)];
    let in_space = pool.build(radius_square.sqrt().pow(-1.0));
    let in_time = pool.build(diffusivity * radius_square.pow(-1.0));
    Singularity { site, features, wavenumbers: [(space, in_space), (time, in_time)] }
}

/// A break on the boundary, between two space variables. The inputs are the distance and the direction from it.
fn polar(pool: &mut Pool, domain: &Domain, site: Site, variables: [usize; 2]) -> Singularity {
    let reach = variables
        .map(|variable| domain.variables[variable].length())
        .into_iter()
        .fold(0.0, f64::hypot);
    // The centre sits just outside the box, so that the point itself has a direction like its neighbours'.
    let [(x, x_parity), (y, y_parity)] = variables.map(|variable| {
        let [distance, parity] = offset(domain, &site, variable).map(|formula| pool.build(formula));
        let side = site.value_of(variable).and_then(|at| domain.variables[variable].side_at(at));
        let inwards = side.map_or(0.0, |side| -side.outward() * tuning::SINGULAR_CORE * reach);
        (pool.build(distance + inwards), parity)
    });
    let square = pool.build(x.pow(2.0) + y.pow(2.0));
    let (radius, inverse) = (pool.build(square.pow(0.5)), pool.build(square.pow(-0.5)));
    let features = [2.0 / reach * radius, x * inverse * x_parity, y * inverse * y_parity];
    Singularity {
        site,
        features: features.map(|feature| pool.build(feature)).into(),
        wavenumbers: variables.map(|variable| (variable, inverse)),
    }
}
