//! Conditions gathered by the place where they hold, so that they can share their collocation points.

use std::sync::Arc;

use crate::geometry::{Patch, Place, Support};
use crate::problem::{Condition, Kind, Problem};

#[derive(Clone, Debug)]
pub struct ConditionGroup {
    pub kind: Kind,
    pub place: Place,
    /// How many collocation points it takes to pin down the model there.
    pub points: usize,
    /// Indices among the problem's conditions.
    pub members: Vec<usize>,
}

/// What decides the numbers of points.
#[derive(Clone, Copy, Debug)]
pub struct PointBudget {
    /// Of the model that the points are for.
    pub parameter_count: usize,
    /// The factor on the counts that the file states.
    pub growth: f64,
}

/// Leaves out the patches on which a condition, given by its index, `is_met` by construction.
pub fn condition_groups(
    problem: &Problem,
    is_met: impl Fn(usize, &Patch) -> bool,
    budget: PointBudget,
) -> Vec<ConditionGroup> {
    let gatherings = gather(problem, is_met);
    let group = |gathering: &Gathering| {
        let points = point_count(problem, gathering, &gatherings, budget);
        let (place, members) = (thinned(&gathering.place, points), gathering.members.clone());
        ConditionGroup { kind: gathering.first.kind, place, points, members }
    };
    gatherings.iter().map(group).collect()
}

/// Conditions with one kind, one place and one stated count.
struct Gathering<'a> {
    first: &'a Condition,
    place: Place,
    members: Vec<usize>,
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

fn gather(problem: &Problem, is_met: impl Fn(usize, &Patch) -> bool) -> Vec<Gathering<'_>> {
    let mut gatherings: Vec<Gathering> = Vec::new();
    for (index, condition) in problem.conditions.iter().enumerate() {
        let mut place = condition.place.clone();
        place.patches.retain(|patch| !is_met(index, patch));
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
    PointBudget { parameter_count, growth }: PointBudget,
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
    let grown = |count: usize| (count as f64 * growth).round() as usize;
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
