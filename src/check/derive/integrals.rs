//! `integral(e)`, written as conditions that hold point by point.
//!
//! If `laplacian(ψ) = e - m` with no flux of `ψ` through the boundary, then `m` is the mean of `e`, by
//! the divergence theorem. So an integral is two more fields, the mean `m` and the potential `ψ`. It needs
//! no quadrature, is as accurate as any other condition, and works on any shape, at every time and inside
//! any equation. Over part of the boundary, the integrand is the flux of `-ψ` there and `laplacian(ψ) = -m`.
//! Only an integrand without fields, unknowns, parameters or time is summed over points instead.

use std::collections::HashMap;

use crate::check::sampling::{all_boundaries, interior_site, sample};
use crate::check::state::{Declarations, OrReported, Sink};
use crate::check::tuning::{FINITE_PROBES, QUADRATURE_OPERATIONS_PER_STEP};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Domain, Patch, Place, QUADRATURE_POINTS, Support, integration_rule};
use crate::problem::{Condition, Field, Integral, Kind, Mean, Quantity};
use crate::symbolic::{Derivative, Expr, Pool};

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
        over: Option<Vec<Patch>>,
        span: Span,
    ) -> OrReported<Expr> {
        let volume = *self.volume.get_or_insert_with(|| declared.domain.volume());
        let shaping = declared.domain.parameters_shaping(over.as_deref());
        let follows = Vec::from_iter(declared.domain.beyond_space().filter(|variable| {
            pool.depends_on(integrand, *variable) || shaping.contains(variable)
        }));
        if !pool.has_field(integrand) && !pool.has_unknown(integrand) && follows.is_empty() {
            let cost = sink.parts(pool, integrand, span)?.len();
            sink.spend(pool, cost * QUADRATURE_POINTS / QUADRATURE_OPERATIONS_PER_STEP, span)?;
            let (points, weights) =
                integration_rule(&declared.domain, pool, over.as_deref(), QUADRATURE_POINTS);
            let sum: f64 = points
                .evaluate(pool, integrand)
                .iter()
                .zip(weights)
                .map(|(value, weight)| value * weight)
                .sum();
            return Ok(pool.number(sum));
        }
        let known = self
            .list
            .iter()
            .find(|(integral, _)| (integral.integrand, &integral.over) == (integrand, &over));
        let mean = known.map_or(declared.fields.len(), |(integral, _)| integral.mean);
        if known.is_none() {
            self.list.push((Integral { integrand, over, mean }, span));
            self.add_fields(declared, follows);
        }
        let mean = pool.field(mean);
        Ok(pool.build(volume * mean))
    }

    /// Declares the mean and the potential of the latest integral, which `follows` some of the parameters and time.
    fn add_fields(&self, declared: &mut Declarations, follows: Vec<usize>) {
        let (number, variables) =
            (self.list.len(), declared.domain.space().chain(follows.clone()).collect());
        declared.fields.push(Field {
            name: format!("mean#{number}"),
            variables: follows,
            home: None,
        });
        declared.fields.push(Field { name: format!("ψ#{number}"), variables, home: None });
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
        for (Integral { integrand, over, mean }, span) in kept {
            has_moved |= mean != declared.fields.len();
            renamed[mean] = pool.field(declared.fields.len());
            let integrand =
                if has_moved { pool.define_fields(integrand, &renamed) } else { integrand };
            self.list.push((Integral { integrand, over, mean: declared.fields.len() }, span));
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
        self.list.iter().map(|(integral, _)| integral.clone()).collect()
    }

    /// The conditions that define each integral's two fields: Poisson's equation, a Neumann condition,
    /// and a zero of the potential at one point, which fixes its free constant.
    pub fn conditions(&self, sink: &mut Sink, pool: &mut Pool, domain: &Domain) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for (index, (Integral { integrand, over, mean }, span)) in
            self.list.iter().cloned().enumerate()
        {
            if !domain.parameters_shaping(over.as_deref()).is_empty() {
                let message =
                    "an integral cannot stand in a condition if the region depends on a parameter";
                let hint =
                    "make it an `output`, or state the condition at a point or on the boundary";
                let _: OrReported<()> = sink.refuse(Code::Incompatible, span, message, hint);
                continue;
            }
            let name = if self.list.len() == 1 {
                "integral".to_owned()
            } else {
                format!("integral {}", index + 1)
            };
            let (potential, mean) = (pool.field(mean + 1), pool.field(mean));
            let (mut curvatures, mut slopes) = (vec![mean], Vec::new());
            curvatures.extend(over.is_none().then(|| pool.build(-integrand)));
            for variable in domain.space() {
                curvatures.push(pool.diff_by(potential, &Derivative::new(vec![variable; 2])));
                let (slope, normal) = (pool.diff(potential, variable), pool.normal(variable));
                slopes.push(pool.build(slope * normal));
            }
            let (equation, flux) = (pool.sum(curvatures), pool.sum(slopes));
            // The potential knows nothing of curved coordinates, so to it an axis is a face.
            let mut boundary = Place {
                patches: all_boundaries(pool, &Domain { coordinates: None, ..domain.clone() }),
                filter: None,
            };
            if let Some(patches) = over {
                let part = Place { patches, filter: None };
                boundary.patches.retain(|patch| !is_within(sink, pool, domain, patch, &part, span));
                conditions.push(Condition::derived(
                    Kind::Boundary,
                    format!("{name}, its part"),
                    pool.add(flux, integrand),
                    part,
                    span,
                ));
            }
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
        let mut means = HashMap::new();
        while let Some(expr) = pending.pop() {
            for (leaf, reference) in pool.field_refs(&[expr]) {
                let integral =
                    self.list.iter().find(|(integral, _)| integral.mean == reference.field);
                let Some((integral, _)) = integral.filter(|_| !means.contains_key(&leaf)) else {
                    continue;
                };
                let shaping = domain.parameters_shaping(integral.over.as_deref());
                // The derivative of the integrand would leave out what the moving boundary sweeps up.
                let integrand = match shaping
                    .iter()
                    .any(|&variable| reference.derivative.order_in(variable) > 0)
                {
                    true => pool.number(f64::NAN),
                    false => pool.diff_by(integral.integrand, &reference.derivative),
                };
                let integrand = pool.pin(
                    integrand,
                    &reference.site.restricted(|variable| !domain.space().contains(&variable)),
                );
                let follows = domain
                    .beyond_space()
                    .filter(|&variable| {
                        pool.depends_on(integrand, variable)
                            || shaping.contains(&variable)
                                && reference.site.value_of(variable).is_none()
                    })
                    .collect();
                means.insert(
                    leaf,
                    Mean {
                        integrand,
                        over: integral.over.clone(),
                        divisor: self.volume.unwrap_or(1.0),
                        follows,
                        site: reference.site.clone(),
                    },
                );
                pending.push(integrand);
            }
        }
        means
    }
}

/// Whether a piece of the boundary is among those of a `part`. It must be so wholly or not at all.
fn is_within(
    sink: &mut Sink,
    pool: &Pool,
    domain: &Domain,
    piece: &Patch,
    part: &Place,
    span: Span,
) -> bool {
    let points = sample(pool, domain, &piece.clone().into(), FINITE_PROBES);
    let slack =
        domain.space().map(|variable| domain.variables[variable].hair()).fold(0.0, f64::max);
    let covers = |patch: &Patch, point: &[f64]| match &patch.support {
        Support::Boundary(_, shape) => shape.level(point).abs() < slack,
        _ => patch.site.pins().all(|(variable, at)| point[variable] == at),
    };
    let count = (0..points.count())
        .filter(|&index| part.patches.iter().any(|patch| covers(patch, &points.point(index))))
        .count();
    if 0 < count && count < points.count() {
        let message =
            "in a condition, an integral must be over whole faces or whole solids of the boundary";
        let _: OrReported<()> = sink.refuse(
            Code::Incompatible,
            span,
            message,
            "integrate over a whole one, and leave out the rest with `if`",
        );
    }
    count > 0
}
