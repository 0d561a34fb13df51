//! Loss terms, gathered by the place where they hold so that they share points and network passes.

use std::sync::Arc;

use super::built_in::BuiltIn;
use super::scales::Scales;
use super::schedule::Weighting;
use super::{Effort, Formulas, Model, inverse};
use crate::geometry::{Domain, Patch, Place, Support};
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::{Expr, Pool, Unary};

const SMOOTHNESS_POINTS: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Physics,
    Data,
    /// The prior on a field that data must determine. It stands for no condition.
    Smoothness,
}

#[derive(Clone, Debug)]
pub struct Term {
    /// Its index among the problem's conditions, if it stands for one.
    pub condition: Option<usize>,
    pub role: Role,
    pub name: String,
    /// The typical size that its residual was divided by.
    pub scale: f64,
    /// The scaled residual, of the networks' outputs.
    pub residual: Expr,
    pub weighting: Weighting,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub kind: Kind,
    pub place: Place,
    pub points: usize,
    pub terms: Vec<Term>,
    /// Each term's scaled residual.
    pub formulas: Formulas,
}

impl Group {
    pub fn residual_count(&self) -> usize {
        self.points * self.terms.len()
    }

    /// Whether it has any other points to offer.
    pub fn is_redrawn(&self, domain: &Domain) -> bool {
        self.place.dimension(domain) > 0
    }
}

/// Conditions with one kind, one place and one stated count.
struct Gathering<'a> {
    first: &'a Condition,
    place: Place,
    members: Vec<usize>,
}

/// `scales` is `None` to leave the residuals as they are written.
pub fn groups(
    problem: &Problem,
    model: &mut Model,
    built_in: &[BuiltIn],
    scales: Option<&Scales>,
    effort: &Effort,
) -> Vec<Group> {
    let gatherings = gather(problem, built_in);
    let mut groups = Vec::new();
    for gathering in &gatherings {
        let mut terms = Vec::new();
        for &index in &gathering.members {
            let condition = &problem.conditions[index];
            let (scale, residual) = scaled_residual(problem, model, condition, scales);
            terms.push(Term {
                condition: Some(index),
                role: if condition.kind == Kind::Data { Role::Data } else { Role::Physics },
                name: condition.name.clone(),
                scale,
                residual,
                weighting: Weighting::choose(condition, problem.settings.train.scheme),
            });
        }
        let points = point_count(problem, gathering, &gatherings, model.parameter_count(), effort);
        let (kind, place) = (gathering.first.kind, thinned(&gathering.place, points));
        let residuals = terms.iter().map(|term| term.residual).collect();
        groups.push(Group {
            kind,
            place,
            points,
            terms,
            formulas: Formulas::merged(model, residuals),
        });
    }
    groups
}

/// The group that keeps the sought fields smooth, if there are any.
pub fn smoothness(problem: &Problem, model: &mut Model, scales: &Scales) -> Option<Group> {
    let roughness = inverse::roughness(problem, &mut model.pool, scales);
    let term = |(name, roughness): (String, Expr)| {
        let residual = model.pool.define_fields(roughness, &model.fields);
        Term {
            condition: None,
            role: Role::Smoothness,
            name,
            scale: 1.0,
            residual,
            weighting: Weighting::Fixed(1.0),
        }
    };

    let terms: Vec<Term> = roughness.into_iter().map(term).collect();
    let formulas = Formulas::merged(model, terms.iter().map(|term| term.residual).collect());
    (!terms.is_empty()).then(|| Group {
        kind: Kind::Data,
        place: Place::interior(),
        points: SMOOTHNESS_POINTS,
        terms,
        formulas,
    })
}

/// The typical size of a condition's terms, and its residual of the networks' outputs divided by their size.
fn scaled_residual(
    problem: &Problem,
    model: &mut Model,
    condition: &Condition,
    scales: Option<&Scales>,
) -> (f64, Expr) {
    let (pool, domain) = (&mut model.pool, &problem.domain);
    let size_of = |pool: &mut Pool, residual: Expr| match scales {
        Some(scales) => {
            scales.of_residual(pool, domain, &Condition { residual, ..condition.clone() })
        }
        None => (1.0, pool.number(1.0)),
    };
    let mut residual = pool.define_fields(condition.residual, &model.fields);
    let (scale, divisor) = if condition.place.is_interface() {
        let [behind, ahead] = [-1.0, 1.0].map(|side| domain.beside(pool, residual, side));
        residual = pool.sub(ahead, behind);
        // The poorer conductor limits the flux and the better one makes it stiff, so this goes between them.
        let [behind, ahead] = [-1.0, 1.0].map(|side| {
            let flux = domain.beside(pool, condition.residual, side);
            size_of(pool, flux)
        });
        let product = pool.mul(behind.1, ahead.1);
        ((behind.0 * ahead.0).sqrt(), pool.unary(Unary::Sqrt, product))
    } else {
        size_of(pool, condition.residual)
    };
    let residual = pool.define_unknowns(
        residual,
        &model.unknowns.iter().map(|&(_, expr)| expr).collect::<Vec<_>>(),
    );
    (scale, pool.div(residual, divisor))
}

/// Measurements at even intervals through their file, if there are more than the count.
fn thinned(place: &Place, count: usize) -> Place {
    match place.measured().filter(|rows| rows.count() > count) {
        Some(rows) => {
            let kept: Vec<usize> = (0..count).map(|index| index * rows.count() / count).collect();
            Patch::on(Support::Measured(Arc::new(rows.select(&kept)))).into()
        }
        None => place.clone(),
    }
}

fn gather<'a>(problem: &'a Problem, built_in: &[BuiltIn]) -> Vec<Gathering<'a>> {
    let mut gatherings: Vec<Gathering> = Vec::new();
    for (index, condition) in problem.conditions.iter().enumerate() {
        let mut place = condition.place.clone();
        for given in
            built_in.iter().flat_map(|built| &built.met).filter(|given| given.condition == index)
        {
            place.patches.retain(|patch| *patch != given.patch);
        }
        let alike = |other: &&mut Gathering| {
            (other.first.kind, other.first.points, &other.place)
                == (condition.kind, condition.points, &place)
        };
        match gatherings.iter_mut().find(alike) {
            Some(gathering) => gathering.members.push(index),
            None if place.patches.is_empty() => {}
            None => gatherings.push(Gathering { first: condition, place, members: vec![index] }),
        }
    }
    gatherings
}

/// Without a stated count, there are a few residuals for each parameter: with fewer, a second-order
/// method fits the points and not what lies between them.
fn point_count(
    problem: &Problem,
    gathering: &Gathering,
    all: &[Gathering],
    parameter_count: usize,
    effort: &Effort,
) -> usize {
    let patches = gathering.place.shares();
    let dimension = gathering.place.dimension(&problem.domain);
    let kind = gathering.first.kind;
    if let Some(rows) = gathering.place.measured() {
        let stated = gathering.first.points.or(problem.settings.points.get(&kind).copied());
        return rows.count().min(stated.unwrap_or(usize::MAX));
    } else if dimension == 0 {
        return patches;
    }
    let grown = |count: usize| (count as f64 * effort.widening().powi(2)).round() as usize;
    if let Some(count) = gathering.first.points {
        return grown(count);
    }
    if let Some(&count) = problem.settings.points.get(&kind).filter(|_| !gathering.first.is_derived)
    {
        let sharing = all.iter().filter(|other| {
            other.first.kind == kind && other.first.points.is_none() && !other.first.is_derived
        });
        let all_patches: usize = sharing.map(|other| other.place.shares()).sum();
        return grown((count * patches).div_ceil(all_patches));
    }
    let equations =
        problem.conditions.iter().filter(|condition| condition.kind == Kind::Equation).count();
    let interior =
        (3.0 * parameter_count as f64 / (equations as f64).sqrt()).clamp(256.0, 20_000.0);
    let share = dimension as f64 / problem.domain.dimension() as f64;
    let each =
        if share == 1.0 { interior } else { (2.0 * interior.powf(share)).min(0.1 * interior) };
    patches * (each as usize).next_multiple_of(32)
}
