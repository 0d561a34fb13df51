//! `integral(e)`, written as conditions that hold point by point.
//!
//! If `laplacian(ψ) = e - m` with no flux of `ψ` through the boundary, then `m` is the mean of `e`, by
//! the divergence theorem. So an integral is two more fields, the mean `m` and the potential `ψ`. It needs
//! no quadrature, is as accurate as any other condition, and works on any shape, at every time and inside
//! any equation. Only an integrand without fields, unknowns or time is summed over points instead.

use std::collections::HashMap;

use crate::check::sampling::{all_boundaries, interior_site};
use crate::check::state::{Declarations, OrReported, Sink};
use crate::check::tuning::QUADRATURE_OPERATIONS_PER_STEP;
use crate::diagnostic::Span;
use crate::geometry::{Domain, Patch, Place, QUADRATURE_POINTS, mean_points};
use crate::problem::{Condition, Field, Integral, Kind, Mean, Quantity};
use crate::symbolic::{Derivative, Expr, Pool, Site};

#[derive(Default)]
pub struct Integrals {
    /// The integrals that have fields, each with where it is first written.
    list: Vec<(Integral, Span)>,
    /// The region's volume, once an integral has needed it.
    volume: Option<f64>,
}

impl Integrals {
    /// The integral over the region, as its volume times the integrand's mean.
    pub fn integrate(
        &mut self,
        sink: &mut Sink,
        pool: &mut Pool,
        declared: &mut Declarations,
        integrand: Expr,
        span: Span,
    ) -> OrReported<Expr> {
        let volume = *self.volume.get_or_insert_with(|| declared.domain.volume());
        let evolves = declared.domain.time().filter(|&time| pool.depends_on(integrand, time));
        let mean =
            if !pool.has_field(integrand) && !pool.has_unknown(integrand) && evolves.is_none() {
                let cost = sink.parts(pool, integrand, span)?.len();
                sink.spend(pool, cost * QUADRATURE_POINTS / QUADRATURE_OPERATIONS_PER_STEP, span)?;
                let points = mean_points(&declared.domain, pool, QUADRATURE_POINTS);
                let sum: f64 = points.evaluate(pool, integrand).iter().sum();
                pool.number(sum / points.count() as f64)
            } else {
                let known = self.list.iter().find(|(integral, _)| integral.integrand == integrand);
                let mean = known.map_or(declared.fields.len(), |(integral, _)| integral.mean);
                if known.is_none() {
                    self.list.push((Integral { integrand, mean }, span));
                    self.add_fields(declared, evolves.into_iter().collect());
                }
                pool.field(mean)
            };
        Ok(pool.build(volume * mean))
    }

    /// Declares the mean and the potential of the latest integral. `time` is empty if it is steady.
    fn add_fields(&self, declared: &mut Declarations, time: Vec<usize>) {
        let (number, variables) =
            (self.list.len(), declared.domain.space().chain(time.clone()).collect());
        declared.fields.push(Field { name: format!("mean#{number}"), variables: time });
        declared.fields.push(Field { name: format!("ψ#{number}"), variables });
    }

    /// Forgets the integrals that are only in a `let` that no condition uses, and renumbers the others' fields.
    pub fn drop_unused(
        &mut self,
        pool: &mut Pool,
        declared: &mut Declarations,
        conditions: &mut [Condition],
    ) {
        if self.list.is_empty() {
            return;
        }
        let mut roots: Vec<Expr> = conditions.iter().map(|condition| condition.residual).collect();
        let (stated, mut kept) = (self.stated_fields(declared), Vec::new());
        // An integrand holds only earlier integrals, so one pass backwards finds all that are used.
        for (integral, span) in std::mem::take(&mut self.list).into_iter().rev() {
            if pool.field_refs(&roots).iter().any(|(_, r)| r.field == integral.mean) {
                roots.push(integral.integrand);
                kept.insert(0, (integral, span));
            }
        }
        let mut renamed: Vec<Expr> =
            (0..declared.fields.len()).map(|field| pool.field(field)).collect();
        let (earlier, mut has_moved) = (declared.fields.split_off(stated), false);
        for (Integral { integrand, mean }, span) in kept {
            has_moved |= mean != declared.fields.len();
            renamed[mean] = pool.field(declared.fields.len());
            let integrand =
                if has_moved { pool.define_fields(integrand, &renamed) } else { integrand };
            self.list.push((Integral { integrand, mean: declared.fields.len() }, span));
            self.add_fields(declared, earlier[mean - stated].variables.clone());
        }
        for condition in conditions.iter_mut().filter(|_| has_moved) {
            condition.residual = pool.define_fields(condition.residual, &renamed);
        }
    }

    /// How many of the fields are the file's own.
    pub fn stated_fields(&self, declared: &Declarations) -> usize {
        declared.fields.len() - 2 * self.list.len()
    }

    pub fn to_vec(&self) -> Vec<Integral> {
        self.list.iter().map(|&(integral, _)| integral).collect()
    }

    /// The conditions that define each integral's two fields: Poisson's equation, a Neumann condition,
    /// and a zero of the potential at one point, which fixes its free constant.
    pub fn conditions(&self, pool: &mut Pool, domain: &Domain) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for (index, (Integral { integrand, mean }, span)) in self.list.iter().copied().enumerate() {
            let name = if self.list.len() == 1 {
                "integral".to_owned()
            } else {
                format!("integral {}", index + 1)
            };
            let (potential, mean) = (pool.field(mean + 1), pool.field(mean));
            let (mut curvatures, mut slopes) = (vec![mean, pool.build(-integrand)], Vec::new());
            for variable in domain.space() {
                curvatures.push(pool.diff_by(potential, &Derivative::new(vec![variable; 2])));
                let (slope, normal) = (pool.diff(potential, variable), pool.normal(variable));
                slopes.push(pool.build(slope * normal));
            }
            let (equation, flux) = (pool.sum(curvatures), pool.sum(slopes));
            let boundary = Place { patches: all_boundaries(pool, domain), filter: None };
            let anchor = interior_site(pool, domain);
            conditions.push(Condition::derived(
                Kind::Equation,
                format!("{name}, interior"),
                equation,
                Place::interior(),
                span,
            ));
            if !boundary.patches.is_empty() {
                conditions.push(Condition::derived(
                    Kind::Boundary,
                    format!("{name}, boundary"),
                    flux,
                    boundary,
                    span,
                ));
            }
            conditions.push(Condition::derived(
                Kind::Constraint,
                format!("{name}, anchor"),
                potential,
                Patch::at(anchor).into(),
                span,
            ));
        }
        conditions
    }

    /// What to average for each mean in the quantities, and for each mean within those integrands.
    pub fn means(
        &self,
        pool: &mut Pool,
        domain: &Domain,
        quantities: &[Quantity],
    ) -> HashMap<Expr, Mean> {
        let mut pending: Vec<Expr> =
            quantities.iter().flat_map(|quantity| quantity.components.clone()).collect();
        let (mut means, time) = (HashMap::new(), domain.time());
        while let Some(expr) = pending.pop() {
            for (leaf, reference) in pool.field_refs(&[expr]) {
                let integral =
                    self.list.iter().find(|(integral, _)| integral.mean == reference.field);
                let Some((integral, _)) = integral.filter(|_| !means.contains_key(&leaf)) else {
                    continue;
                };
                let mut integrand = pool.diff_by(integral.integrand, &reference.derivative);
                if let Some((time, value)) =
                    time.and_then(|time| Some((time, reference.site.value_of(time)?)))
                {
                    integrand = pool.pin(integrand, &Site::at(time, value));
                }
                let follows_time = time.is_some_and(|time| pool.depends_on(integrand, time));
                means.insert(leaf, Mean { integrand, follows_time });
                pending.push(integrand);
            }
        }
        means
    }
}
