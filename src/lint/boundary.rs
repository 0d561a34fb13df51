//! Points on each part of the boundary, and the conditions that hold at them.

use std::sync::Arc;

use super::context::LintContext;
use super::tuning;
use crate::geometry::{Patch, Points, Shape, Support};
use crate::problem::Kind;
use crate::symbolic::Site;

/// A face of the box, or what one solid makes of the boundary.
pub struct Part {
    pub patch: Patch,
    pub points: Points,
    /// Each condition that holds at some of the points, by its index, and at which.
    pub conditions: Vec<(usize, Vec<bool>)>,
}

impl Part {
    pub fn new(context: &LintContext, patch: Patch, points: Points) -> Self {
        let domain = &context.problem.domain;
        let slack = tuning::ON_BOUNDARY
            * domain.space().map(|index| domain.variables[index].length()).fold(0.0, f64::max);
        let mut conditions = Vec::new();
        for (index, condition) in context.stated() {
            if !matches!(condition.kind, Kind::Boundary | Kind::Constraint) {
                continue;
            }
            let mut holds = context.holds_at(condition, &points);
            for (number, holds) in holds.iter_mut().enumerate() {
                let point = points.point(number);
                let is_at = |site: &Site| {
                    !site.is_empty() && site.pins().all(|(v, at)| (point[v] - at).abs() < slack)
                };
                let covers = |patch: &Patch| match &patch.support {
                    Support::Boundary(_, shape) => shape.level(&point).abs() < slack,
                    _ => is_at(&patch.site),
                };
                // A condition that ties two faces together serves both.
                *holds &= condition.place.patches.iter().any(covers)
                    || context.linearisation[index].iter().any(|term| is_at(&term.reference.site));
            }
            if holds.contains(&true) {
                conditions.push((index, holds));
            }
        }
        Part { patch, points, conditions }
    }

    /// The conditions that hold at one point.
    pub fn at(&self, point: usize) -> impl Iterator<Item = usize> {
        self.conditions.iter().filter(move |(_, holds)| holds[point]).map(|&(index, _)| index)
    }

    /// The first point that passes a test, if more pass than could lie on the edge of a `where`.
    pub fn where_often(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        let passing: Vec<usize> = (0..self.points.count()).filter(|&point| test(point)).collect();
        (passing.len() as f64 > tuning::LEAST_BARE_SHARE * self.points.count() as f64)
            .then(|| passing[0])
    }
}

/// The parts of a shaped region's boundary. There are none without a shape.
pub fn parts_of_region(context: &LintContext) -> Vec<Part> {
    context.problem.domain.region.as_ref().map_or(Vec::new(), |_| parts(context))
}

/// The parts of the boundary, faces first.
pub fn parts(context: &LintContext) -> Vec<Part> {
    let domain = &context.problem.domain;
    let solids = (domain.region.iter().flat_map(Shape::solids))
        .map(|solid| Patch::on(Support::Boundary(String::new(), Arc::new(solid.clone()))));
    let part = |patch: Patch| {
        let points = context.points_in(&patch.clone().into());
        let is_touched = domain.is_only_touched(&patch, &points);
        (points.count() > 0 && !is_touched).then(|| Part::new(context, patch, points))
    };
    domain
        .faces()
        .into_iter()
        .chain(solids)
        .take(tuning::MOST_BOUNDARY_PARTS)
        .filter_map(part)
        .collect()
}
