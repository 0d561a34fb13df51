//! `shape` and `geometry`: the region solved on, and the parts of its boundary.

use std::sync::Arc;

use super::mesh_parts::{extent_of, named_part, read_mesh_solid, warn_if_cut};
use super::solids::read_solid;
use super::varying_solids::require_a_region_throughout;
use crate::check::checker::Checker;
use crate::check::sampling::{has_points, sample};
use crate::check::settings::offer;
use crate::check::state::{Binding, Declarations, OrReported, Reported, Scope, Sink, gather};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::geometry::{Combination, Domain, Patch, Place, Shape, Support};
use crate::problem::limits::{DEEPEST_SHAPE, MOST_SHAPE_PARTS};
use crate::symbolic::{Expr, Pool};
use crate::syntax::{Content, Location, Name, Region, Solid, Statement};

/// Narrows the domain to its `geometry`, and checks every shape.
pub fn declare_geometry(checker: &mut Checker) {
    let mut stated: Vec<(&Region, Span)> = Vec::new();
    for statement in checker.declared.statements {
        match &statement.content {
            Content::Shape(name, _) => {
                drop(whole_shape(checker, &name.text, name.span, &mut Vec::new()))
            }
            Content::Geometry(region) => stated.push((region, statement.span)),
            _ => {}
        }
    }
    let region = match stated[..] {
        [] => Ok(()),
        [(region, span)] => read_region(checker, region, &mut Vec::new()).and_then(|shape| {
            narrow_domain(&mut checker.sink, &checker.pool, &mut checker.declared, shape, span)
        }),
        [(_, first), (_, second), ..] => checker.sink.duplicate(
            "there are two `geometry` statements".to_owned(),
            second,
            first,
            "join them with `+`, `-` or `&`",
        ),
    };
    // If the region is faulty, no points can be drawn to check places with.
    checker.declared.ranges_known &= region.is_ok();
    checker.declared.domain.spare_meshes = checker.data.meshes.spare(&checker.declared.domain);
}

fn narrow_domain(
    sink: &mut Sink,
    pool: &Pool,
    declared: &mut Declarations,
    shape: Shape,
    span: Span,
) -> OrReported<()> {
    let extents = extents_of_meshes(&shape, &declared.domain);
    declared.domain.region = Some(shape);
    if sample(pool, &declared.domain, &Place::interior(), 1).count() == 0 {
        let hint = format!(
            "compare the shapes with the ranges of the variables; the region is always within `domain`{extents}"
        );
        return sink.refuse(
            Code::EmptyPlace,
            span,
            "this leaves nothing, or almost nothing, to solve on",
            hint,
        );
    }
    warn_if_cut(sink, &declared.domain, span);
    require_a_region_throughout(sink, pool, declared, span)
}

/// The end of a hint about a misplaced shape. What a file holds cannot be seen in the problem.
fn extents_of_meshes(shape: &Shape, domain: &Domain) -> String {
    shape.meshes().take(1).map(|mesh| format!("; {}", extent_of(mesh, domain))).collect()
}

fn shape_statement<'a>(declared: &Declarations<'a>, name: &str) -> Option<(&'a Name, &'a Region)> {
    declared.statements.iter().find_map(|statement| match &statement.content {
        Content::Shape(declared, region) if declared.text == name => Some((declared, region)),
        _ => None,
    })
}

/// The `pipe` of `pipe` and of `pipe.inlet`.
fn base_of(name: &Name) -> &str {
    name.text.split('.').next().unwrap_or_default()
}

/// The solid with this name. `outer` holds the names of the shapes that it is being built for.
fn named_shape<'a>(
    checker: &mut Checker<'a>,
    name: &'a Name,
    outer: &mut Vec<&'a str>,
) -> OrReported<Shape> {
    shape_or_part(checker, name, outer, true)
}

fn shape_or_part<'a>(
    checker: &mut Checker<'a>,
    name: &'a Name,
    outer: &mut Vec<&'a str>,
    needs_inside: bool,
) -> OrReported<Shape> {
    let shape = whole_shape(checker, base_of(name), name.span, outer)?;
    match base_of(name) == name.text {
        true => Ok(shape),
        false => named_part(&mut checker.sink, &shape, name, needs_inside),
    }
}

fn whole_shape<'a>(
    checker: &mut Checker<'a>,
    name: &'a str,
    span: Span,
    outer: &mut Vec<&'a str>,
) -> OrReported<Shape> {
    checker.sink.spend(&checker.pool, checker.declared.statements.len(), span)?;
    if !checker.declared.ranges_known {
        return Err(Reported);
    } else if checker.declared.domain.space().is_empty() {
        return checker.sink.refuse(
            Code::BadPlace,
            span,
            "a shape needs space variables",
            "declare them with `domain`",
        );
    } else if name == "domain" {
        return Ok(Shape::Box(Vec::new()));
    }
    let (declared, region) =
        match (checker.scope.binding(name), shape_statement(&checker.declared, name)) {
            (Some(Binding::Shape), Some(statement)) => statement,
            (Some(Binding::Faulty), _) => return Err(Reported),
            _ => {
                let shapes = checker
                    .scope
                    .bindings()
                    .filter(|(_, binding, _)| matches!(binding, Binding::Shape));
                let mut names: Vec<&str> =
                    shapes.map(|(name, ..)| name).chain(["domain"]).collect();
                names.sort_unstable();
                let message = format!("there is no shape `{name}`");
                return checker.sink.refuse(Code::UnknownName, span, message, offer(name, &names));
            }
        };
    if outer.contains(&name) {
        let message = format!("`{name}` is defined in terms of itself");
        return checker.sink.refuse(Code::Cycle, span, message, "build it from other shapes");
    }
    outer.push(name);
    let shape = read_region(checker, region, outer);
    outer.pop();
    if shape.is_err() {
        checker.scope.rebind(declared, Binding::Faulty);
    }
    shape
}

/// Shapes joined by `+`, `-` and `&`.
fn read_region<'a>(
    checker: &mut Checker<'a>,
    region: &'a Region,
    outer: &mut Vec<&'a str>,
) -> OrReported<Shape> {
    let too_large = |sink: &mut Sink| {
        let message = format!(
            "this shape has more than {MOST_SHAPE_PARTS} parts, or nests them more than {DEEPEST_SHAPE} deep"
        );
        sink.refuse(Code::TooLarge, region.span, message, "leave out the smallest details")
    };
    if outer.len() > DEEPEST_SHAPE {
        return too_large(&mut checker.sink);
    }
    let mut parts = gather(region.parts.iter().map(|(operator, solid)| {
        let shape = match solid {
            Solid::Named(name) => named_shape(checker, name, outer),
            Solid::File(kind, path) => read_mesh_solid(checker, kind, path),
            Solid::Made(name, intervals, arguments, span) => {
                read_solid(checker, name, intervals, arguments, *span)
            }
            Solid::Group(region) => {
                // Brackets count towards the depth, but have no name.
                outer.push("");
                let shape = read_region(checker, region, outer);
                outer.pop();
                shape
            }
        };
        let combination = match operator {
            '+' => Combination::Union,
            '-' => Combination::Difference,
            _ => Combination::Intersection,
        };
        Ok((combination, shape?))
    }))?;
    let shape = if parts.len() == 1 { parts.remove(0).1 } else { Shape::Combined(parts.into()) };
    let size = |solid: &&Shape| if let Shape::Polygon(corners) = solid { corners.len() } else { 1 };
    if shape.solids().iter().map(size).sum::<usize>() > MOST_SHAPE_PARTS {
        too_large(&mut checker.sink)
    } else {
        Ok(shape)
    }
}

/// A shape that a field or a condition lives in, and the expression that is 1 inside it.
pub fn test_of_shape<'a>(checker: &mut Checker<'a>, name: &'a Name) -> OrReported<(Shape, Expr)> {
    let shape = named_shape(checker, name, &mut Vec::new())?;
    let Some(test) = shape.test(&mut checker.pool) else {
        let message = format!("fields and equations cannot be kept to `{}`", name.text);
        return checker.sink.refuse(
            Code::Incompatible,
            name.span,
            message,
            "a mesh must have few sides for that, and in three variables be convex; or use balls, boxes and polygons",
        );
    };
    if sample(&checker.pool, &checker.declared.domain.within(&shape), &Place::interior(), 1).count()
        == 0
    {
        let message = format!("`{}` has no part in the region", name.text);
        return checker.sink.refuse(
            Code::EmptyPlace,
            name.span,
            message,
            "compare it with `domain` and `geometry`",
        );
    }
    Ok((shape, test))
}

/// The part of the boundary that a shape makes.
pub fn boundary_of<'a>(checker: &mut Checker<'a>, name: &'a Name) -> OrReported<Patch> {
    let shape = shape_or_part(checker, name, &mut Vec::new(), false)?;
    let extents = extents_of_meshes(&shape, &checker.declared.domain);
    let patch = Patch::on(Support::Boundary(name.text.clone(), Arc::new(shape)));
    if !has_points(&checker.pool, &checker.declared.domain, &patch) {
        let hint = match checker.declared.domain.region {
            None => format!(
                "cut it out with `geometry domain - {0}`, or keep it with `geometry {0}`",
                base_of(name)
            ),
            Some(_) => format!(
                "check that `geometry` uses it, and that its edge is inside `domain`{extents}"
            ),
        };
        return checker.sink.refuse(
            Code::EmptyPlace,
            name.span,
            format!("`{}` makes no part of the boundary", name.text),
            hint,
        );
    }
    Ok(patch)
}

/// Warns of a shape that nothing uses, which is usually a forgotten `geometry`.
pub fn warn_of_unused_shapes(sink: &mut Sink, declared: &Declarations, scope: &Scope) {
    fn mentions(region: &Region, name: &str) -> bool {
        region.parts.iter().any(|(_, solid)| match solid {
            Solid::Named(other) => base_of(other) == name,
            Solid::Group(inner) => mentions(inner, name),
            Solid::Made(..) | Solid::File(..) => false,
        })
    }
    for statement in declared.statements {
        let Content::Shape(name, _) = &statement.content else { continue };
        let uses = |other: &Statement| match &other.content {
            Content::Shape(_, region) | Content::Geometry(region) => mentions(region, &name.text),
            Content::Condition(equality) => match &equality.location {
                Some((Location::On(names), _)) => {
                    names.iter().any(|other| base_of(other) == name.text)
                }
                Some((Location::Between(names), _)) => {
                    names.iter().any(|other| base_of(other) == name.text)
                }
                _ => false,
            },
            Content::Fields(fields) => fields
                .iter()
                .any(|field| field.home.as_ref().is_some_and(|home| base_of(home) == name.text)),
            Content::Broken { .. } => true,
            _ => false,
        };
        if matches!(scope.binding(&name.text), Some(Binding::Shape))
            && !declared.statements.iter().any(uses)
        {
            let warning = Diagnostic::warning(
                Code::NoEffect,
                format!("`{}` has no effect: no `geometry` uses it", name.text),
            );
            sink.report(warning.at(name.span, "").hint(format!(
                "solve on it with `geometry {0}`, or cut it out with `geometry domain - {0}`",
                name.text
            )));
        }
    }
}
