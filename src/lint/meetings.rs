//! Too few conditions around a field that exists in one shape only.

use std::sync::Arc;

use super::boundary::{Part, parts};
use super::context::LintContext;
use super::missing::given;
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::geometry::{Combination, Patch, Points, Shape, Support};
use crate::problem::Home;

pub fn too_few(context: &LintContext) -> Option<Diagnostic> {
    let fields = context.problem.stated_fields().iter().enumerate();
    let mut homed = fields
        .filter_map(|(index, field)| Some((index, field.home.as_ref()?)))
        .filter(|&(index, _)| needed_by(context, index) > 0);
    homed.find_map(|(field, home)| {
        at_inner_edge(context, field, home).or_else(|| at_outer_edge(context, field, home))
    })
}

/// On each side of an edge, half of the order in space.
fn needed_by(context: &LintContext, field: usize) -> usize {
    let orders = context.problem.domain.space().filter_map(|variable| {
        Some(
            context
                .highest_term(variable, |term| term.reference.field == field)?
                .1
                .reference
                .derivative
                .order_in(variable),
        )
    });
    orders.min().unwrap_or(0) / 2
}

/// Whether a point is within a shape once it is moved a hair behind (-1) or ahead of (1) its surface.
fn is_beside(
    context: &LintContext,
    shape: &Shape,
    points: &Points,
    index: usize,
    side: f64,
) -> bool {
    let normal = Vec::from_iter(points.normals.iter().map(|column| column[index]));
    shape.contains(&context.problem.domain.point_beside(&points.point(index), &normal, side))
}

fn at_inner_edge(context: &LintContext, field: usize, home: &Home) -> Option<Diagnostic> {
    let rest = Shape::Combined(
        vec![
            (Combination::Union, Shape::Box(Vec::new())),
            (Combination::Difference, home.shape.clone()),
        ]
        .into(),
    );
    let patch =
        Patch::on(Support::Between(Default::default(), Arc::new([home.shape.clone(), rest])));
    let points = context.points_in(&patch.clone().into());
    let parts = |shape: &Shape, index: usize| {
        is_beside(context, shape, &points, index, -1.0)
            != is_beside(context, shape, &points, index, 1.0)
    };
    let holding = Vec::from_iter(context.stated().filter_map(|(_, condition)| {
        match &condition.place.patches.first()?.support {
            Support::Between(_, shapes) => Some((shapes, context.holds_at(condition, &points))),
            _ => None,
        }
    }));
    let counts = |index: usize| {
        let ending = context.problem.view.homes.iter().filter(|(_, shape)| parts(shape, index));
        let stated = holding.iter().filter(|(shapes, holds)| {
            holds[index] && shapes.iter().all(|shape| parts(shape, index))
        });
        (ending.map(|&(field, _)| needed_by(context, field)).sum::<usize>(), stated.count())
    };
    let edge = Part { patch, points: points.clone(), conditions: Vec::new() };
    let index = edge.where_often(|index| counts(index).1 < counts(index).0)?;
    let (needed, stated) = counts(index);
    let message = format!(
        "the edge of `{}` around {} needs {}, and {}",
        home.name,
        context.show_point(&points, index),
        counted(needed, "`interface` condition"),
        given(stated)
    );
    let hint = "say how the values meet and how the fluxes do, as in `interface T = W between water, steel`";
    Some(
        Diagnostic::warning(Code::MissingCondition, message)
            .at(context.declaration_of(field), "")
            .hint(hint),
    )
}

fn at_outer_edge(context: &LintContext, field: usize, home: &Home) -> Option<Diagnostic> {
    parts(context).into_iter().find_map(|part| {
        let holds_it = |condition: usize| {
            context.linearisation[condition].iter().any(|term| term.reference.field == field)
        };
        // In a system, a condition on another field of the same shape may serve.
        let serves = |condition: usize| {
            holds_it(condition)
                || context.problem.view.homes.iter().filter(|other| other.1 == home.shape).count()
                    > 1
        };
        let index = part.where_often(|index| {
            is_beside(context, &home.shape, &part.points, index, -1.0)
                && !part.at(index).any(serves)
        })?;
        let name = &context.names.fields[field];
        let message = format!(
            "there is no condition on `{name}` at the boundary around {}",
            context.show_point(&part.points, index)
        );
        let hint = format!("give it one; no flux, as in `dn({name}) = 0`, is never assumed");
        Some(
            Diagnostic::warning(Code::MissingCondition, message)
                .at(context.declaration_of(field), "")
                .hint(hint),
        )
    })
}
