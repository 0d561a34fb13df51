//! Conditions that state outright what one derivative of one field is on a patch.

use crate::geometry::{Domain, Patch, Side};
use crate::problem::{Kind, Problem};
use crate::symbolic::{Derivative, Expr, Node, Pool};

/// A Dirichlet, Neumann or initial value, solved for: on `patch`, this derivative of the field is `value`.
#[derive(Clone, Debug)]
pub struct Prescribed {
    pub condition: usize,
    pub patch: Patch,
    pub field: usize,
    pub derivative: Derivative,
    /// An expression of the variables that are free on the patch.
    pub value: Expr,
}

impl Prescribed {
    /// The face of the box, if the patch is all of one and the derivative is straight across it.
    pub fn across_face(&self, domain: &Domain) -> Option<(usize, Side)> {
        let [(variable, value)] = self.patch.site.pins().collect::<Vec<_>>()[..] else {
            return None;
        };
        let straight = self.derivative.order() == self.derivative.order_in(variable);
        Some((variable, domain.variables[variable].side_at(value).filter(|_| straight)?))
    }
}

/// An expression with a patch's coordinates and normal put in.
pub fn on_patch(pool: &mut Pool, domain: &Domain, expr: Expr, patch: &Patch) -> Expr {
    if !patch.is_pinned() {
        return expr;
    }
    let face = patch.face(domain);
    let with_normal = pool.substitute(expr, |pool, node| {
        let Node::Normal(component) = *node else { return None };
        let along = face.filter(|&(variable, _)| variable == component);
        Some(pool.number(along.map_or(0.0, |(_, side)| side.outward())))
    });
    pool.pin(with_normal, &patch.site)
}

/// One for each patch on which a condition is linear in a single value or derivative, in the order of the conditions.
pub fn find(problem: &mut Problem) -> Vec<Prescribed> {
    let Problem { pool, domain, conditions, .. } = problem;
    let mut found = Vec::new();
    for (index, condition) in conditions
        .iter()
        .enumerate()
        .filter(|(_, c)| c.kind != Kind::Equation && !c.place.is_interface())
    {
        for patch in &condition.place.patches {
            let residual = on_patch(pool, domain, condition.residual, patch);
            let [(leaf, reference)] = &pool.field_refs(&[residual])[..] else { continue };
            let slope = pool.partial(residual, *leaf);
            let branches = pool.switches(residual).iter().any(|&switch| pool.has_field(switch));
            if reference.site != patch.site
                || pool.has_field(slope)
                || pool.is_zero(slope)
                || branches
            {
                continue;
            }
            let rest = pool.substitute(residual, |pool, node| {
                matches!(node, Node::Field(_)).then(|| pool.number(0.0))
            });
            found.push(Prescribed {
                condition: index,
                patch: patch.clone(),
                field: reference.field,
                derivative: reference.derivative.clone(),
                value: pool.build(-(rest / slope)),
            });
        }
    }
    found
}
