//! Loss terms, gathered by the place where they hold so that they share points and network passes.

use super::built_in::BuiltIn;
use super::scales::Scales;
use super::schedule::Weighting;
use super::{Effort, Formulas, Model};
use crate::geometry::{Domain, Place};
use crate::problem::{Condition, Kind, Problem};
use crate::symbolic::Expr;

#[derive(Clone, Debug)]
pub struct Term {
    /// Its index among the problem's conditions.
    pub condition: usize,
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
            let (scale, divisor) = match scales {
                Some(scales) => scales.of_residual(&mut model.pool, &problem.domain, condition),
                None => (1.0, model.pool.number(1.0)),
            };
            let residual = model.pool.define_fields(condition.residual, &model.fields);

            terms.push(Term {
                condition: index,
                name: condition.name.clone(),
                scale,
                residual: model.pool.div(residual, divisor),
                weighting: Weighting::choose(&condition.weights, problem.settings.train.scheme),
            });
        }
        let points = point_count(problem, gathering, &gatherings, model.parameter_count(), effort);
        let (kind, place) = (gathering.first.kind, gathering.place.clone());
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
    let patches = gathering.place.patches.len();
    let dimension = gathering.place.dimension(&problem.domain);
    let kind = gathering.first.kind;
    if dimension == 0 {
        return patches;
    }
    let grown = |count: usize| (count as f64 * effort.widening().powi(2)).round() as usize;
    if let Some(count) = gathering.first.points {
        return grown(count);
    }
    if let Some(&count) = problem.settings.points.get(&kind) {
        let sharing =
            all.iter().filter(|other| other.first.kind == kind && other.first.points.is_none());
        let all_patches: usize = sharing.map(|other| other.place.patches.len()).sum();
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
