//! Whether it is safe to build conditions in: their data must be smooth, and agree where faces meet.

use super::BuiltIn;
use crate::analysis::prescribed::{Prescribed, on_patch};
use crate::analysis::{Scales, survey};
use crate::geometry::{Domain, Patch, Side};
use crate::plan::tuning;
use crate::problem::{Kind, Problem};
use crate::symbolic::{Derivative, Expr, Node, Pool, Program, Site};

/// Whether the data and their first few derivatives are finite at the ends, and periodic where a variable is.
pub fn is_smooth(pool: &mut Pool, domain: &Domain, given: &Prescribed, scales: &Scales) -> bool {
    let is_tabulated = |part| matches!(pool[part], Node::Table(..));
    if pool.reachable(&[given.value]).into_iter().any(is_tabulated)
        || !pool.switches(given.value).is_empty()
    {
        return false;
    }
    let points = survey::points(pool, domain, &given.patch.clone().into());
    for variable in given.patch.free_variables(domain) {
        let range = &domain.variables[variable];
        let (mut expr, mut derivative) = (given.value, given.derivative.clone());
        for _ in 0..=tuning::SMOOTH_ORDER {
            let [low, high] =
                Side::BOTH.map(|side| pool.pin(expr, &Site::at(variable, range.end(side))));
            let jump = pool.build(high - low);
            // A bounded variable needs only finite ends.
            let allowed = if range.periodic {
                tuning::LENIENCY * tolerance(scales, given.field, &derivative)
            } else {
                f64::MAX
            };
            let columns = points.run(pool, &Program::new(pool, &[low, high, jump]));
            let mut limits = columns.iter().zip([f64::MAX, f64::MAX, allowed]);
            if !limits.all(|(values, limit)| values.iter().all(|value| value.abs() <= limit)) {
                return false;
            }
            (expr, derivative) = (pool.diff(expr, variable), derivative.then(variable));
        }
    }
    true
}

/// Whether the finished lift still meets a condition. The corrections along later variables spoil it if the data disagree at a corner.
pub fn meets(
    pool: &mut Pool,
    domain: &Domain,
    lift: Expr,
    given: &Prescribed,
    scales: &Scales,
) -> bool {
    let mismatch = pool.diff_by(lift, &given.derivative) - given.value;
    let mismatch = pool.build(mismatch);
    vanishes(
        pool,
        domain,
        mismatch,
        &given.patch,
        tolerance(scales, given.field, &given.derivative),
    )
}

/// Whether the built-in conditions fix the residual of a soft one at a corner, at a value other than zero.
pub fn clashes(problem: &mut Problem, built: &BuiltIn, field: usize, scales: &Scales) -> bool {
    let Problem { pool, domain, conditions, fields, .. } = problem;
    let mut definitions: Vec<Expr> = (0..fields.len()).map(|index| pool.field(index)).collect();
    definitions[field] = pool.build(built.around(definitions[field]));
    for (index, condition) in conditions.iter().enumerate() {
        let is_soft = |patch: &&Patch| {
            patch.is_pinned()
                && !built.met.iter().any(|given| given.condition == index && given.patch == **patch)
        };
        let soft: Vec<&Patch> = condition.place.patches.iter().filter(is_soft).collect();
        if condition.kind == Kind::Equation || soft.is_empty() {
            continue;
        }
        let residual = pool.define_fields(condition.residual, &definitions);
        let (size, _) = scales.of_residual(pool, domain, condition);
        let tolerance = tuning::LENIENCY * tuning::AGREEMENT * size;
        for (patch, given) in
            soft.into_iter().flat_map(|patch| built.met.iter().map(move |given| (patch, given)))
        {
            let corner = Patch::at(patch.site.and(&given.patch.site));
            let on_own_patch = on_patch(pool, domain, residual, patch);
            let mut at_corner = pool.pin(on_own_patch, &corner.site);
            if let Some(filter) = condition.place.filter {
                at_corner = pool.build(filter.select(at_corner, 0.0));
            }
            let is_settled = !pool.has_field(at_corner) && !pool.has_unknown(at_corner);
            if is_settled && !vanishes(pool, domain, at_corner, &corner, tolerance) {
                return true;
            }
        }
    }
    false
}

/// The largest mismatch in a derivative of a field that counts as rounding.
fn tolerance(scales: &Scales, field: usize, derivative: &Derivative) -> f64 {
    let scale = scales.fields[field];
    (tuning::AGREEMENT * scale.size + tuning::OFFSET_ROUNDING * scale.offset.abs())
        * scales.growth(derivative)
}

fn vanishes(pool: &Pool, domain: &Domain, expr: Expr, patch: &Patch, tolerance: f64) -> bool {
    if let Some(value) = pool.as_number(expr) {
        return value.abs() <= tolerance;
    }
    let points = survey::points(pool, domain, &patch.clone().into());
    points.evaluate(pool, expr).iter().all(|value| value.abs() <= tolerance)
}
