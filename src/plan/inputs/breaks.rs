//! Where the values prescribed on a face break: a jump or a kink in them, or a mismatch with a neighbouring face.

use crate::analysis::Scales;
use crate::analysis::prescribed::{Prescribed, on_patch};
use crate::analysis::survey::is_noticeable;
use crate::geometry::{Domain, Patch, Place, Points};
use crate::plan::tuning;
use crate::problem::{Kind, Problem};
use crate::symbolic::{Expr, FieldRef, Pool, Site};

/// Each break of these values, as the site that pins the face's variable and one more.
pub fn find(problem: &mut Problem, given: &Prescribed, scales: &Scales) -> Vec<Site> {
    if given.derivative.order() > 0 || given.across_face(&problem.domain).is_none() {
        return Vec::new();
    }
    let pins =
        [within_face(problem, given, scales), disagreements(problem, given, scales)].concat();
    pins.into_iter().map(|(along, at)| given.patch.site.and(&Site::at(along, at))).collect()
}

/// The variable and position of each kink or jump that depends on one variable, or lies where a periodic one wraps round.
fn within_face(problem: &mut Problem, given: &Prescribed, scales: &Scales) -> Vec<(usize, f64)> {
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
            let jump = pool.build(high - low);
            if is_noticeable(pool, domain, jump, given.patch.clone().into(), size) {
                breaks.push((along, range.low));
            }
        }
    }
    breaks
}

/// Where an expression of one variable changes sign, inside its range.
fn sign_changes(pool: &Pool, domain: &Domain, expr: Expr, variable: usize) -> Vec<f64> {
    let range = &domain.variables[variable];
    let is_positive =
        |at: f64| Points::new(vec![vec![at]; domain.dimension()]).evaluate(pool, expr)[0] > 0.0;
    let edge = |index: usize| {
        let (intervals, margin) = (tuning::SEARCH_INTERVALS as f64, tuning::SEARCH_MARGIN);
        range.low + range.length() * (index as f64 + margin) / (intervals + 2.0 * margin)
    };
    let bisect = |(mut low, mut high): (f64, f64)| {
        for _ in 0..tuning::BREAK_BISECTIONS {
            let middle = 0.5 * (low + high);
            *(if is_positive(middle) == is_positive(low) { &mut low } else { &mut high }) = middle;
        }
        low
    };
    let intervals = (0..tuning::SEARCH_INTERVALS).map(|index| (edge(index), edge(index + 1)));
    intervals
        .filter(|&(low, high)| is_positive(low) != is_positive(high))
        .take(tuning::MOST_SINGULARITIES)
        .map(bisect)
        .collect()
}

/// The variable and position of each neighbouring face whose condition the values on this face do not meet.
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
            let filter = filters.into_iter().flatten().reduce(|a, b| pool.build(a.at_most(b)));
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
