//! Conditions gathered by the place where they hold, so that they can share their collocation points.

use std::sync::Arc;

use super::tuning;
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
    /// The number of parameters of the model that the points are for.
    pub parameter_count: usize,
    /// The factor on the counts that the file states.
    pub growth: f64,
}

/// `is_met` takes a condition's index and a patch, and says whether the model satisfies it there by construction.
/// Such patches are left out.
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

/// The count that the file states for the label, or a share of that for the kind, or else a few for each parameter.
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
    let interior = (tuning::POINTS_PER_PARAMETER * parameter_count as f64
        / (equations as f64).sqrt())
    .clamp(tuning::FEWEST_INTERIOR_POINTS, tuning::MOST_INTERIOR_POINTS);
    // At the interior's spacing, a place of lower dimension has this power of the interior's count.
    let exponent = dimension as f64 / problem.domain.dimension() as f64;
    let each = if exponent == 1.0 {
        interior
    } else {
        (tuning::BOUNDARY_DENSITY * interior.powf(exponent))
            .min(tuning::LARGEST_BOUNDARY_SHARE * interior)
    };
    patches * (each as usize).next_multiple_of(tuning::POINT_MULTIPLE)
}
