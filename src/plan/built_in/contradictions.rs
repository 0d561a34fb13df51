//! Corners at which the built-in conditions leave an equation unmet, whatever the networks do.
//!
//! `laplacian(u) = 1` with `u = 0` is an example: along the sides of a corner, `u_xx` and `u_yy` are both zero.
//! The true solution is singular there.

use super::BuiltIn;
use crate::analysis::Scales;
use crate::analysis::survey::is_noticeable;
use crate::geometry::Patch;
use crate::problem::{Kind, Problem};
use crate::symbolic::{Expr, Pool, Site};

/// A corner where a field's conditions leave an equation of this order unmet.
pub struct Contradiction {
    pub field: usize,
    pub site: Site,
    pub order: usize,
}

/// Takes what is built into each field.
pub fn contradictions(
    built_in: &[BuiltIn],
    problem: &mut Problem,
    scales: &Scales,
) -> Vec<Contradiction> {
    let Problem { pool, domain, conditions, .. } = problem;
    // A reference to the field itself stands for the network's part.
    let definition = |(field, built): (usize, &BuiltIn)| {
        let network = pool.field(field);
        pool.build(built.around(network))
    };
    let definitions: Vec<Expr> = built_in.iter().enumerate().map(definition).collect();
    let mut found = Vec::new();
    for equation in
        conditions.iter().filter(|c| c.kind == Kind::Equation && c.place.filter.is_none())
    {
        let references = pool.field_refs(&[equation.residual]);
        let order = references.iter().map(|(_, r)| r.derivative.order()).max().unwrap_or(0);
        let met = built_in[references[0].1.field].met.iter();
        let faces: Vec<&Site> = met
            .filter(|given| given.derivative.order() == 0)
            .map(|given| &given.patch.site)
            .collect();
        let pairs =
            faces.iter().enumerate().flat_map(|(index, a)| faces[..index].iter().map(|b| a.and(b)));
        let residual = pool.define_fields(equation.residual, &definitions);
        let (size, _) = scales.of_residual(pool, domain, equation);
        for site in pairs.filter(|site| site.pins().count() == 2) {
            let at_corner = pool.pin(residual, &site);
            let is_settled = !pool.has_field(at_corner) && !pool.has_unknown(at_corner);
            if is_settled
                && is_noticeable(pool, domain, at_corner, Patch::at(site.clone()).into(), size)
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

/// Makes all of a field's conditions soft if they contradict an equation of first order.
///
/// At such a corner the field grows like the distance, but the vanishing factor only like its square.
pub fn withdraw(
    built_in: &mut [BuiltIn],
    pool: &mut Pool,
    scales: &Scales,
    contradictions: &[Contradiction],
) {
    for corner in contradictions.iter().filter(|corner| corner.order < 2) {
        let refusal = Some("its conditions contradict an equation at a corner");
        built_in[corner.field] =
            BuiltIn::nothing(pool, scales.fields[corner.field].offset, refusal);
    }
}
