//! `shape` and `geometry`: the region solved on, and the parts of its boundary.

use std::sync::Arc;

use super::checker::{Checker, Outcome, Reported, Symbol, Value, gather};
use super::options::{Entry, POSITIVE, offer};
use crate::diagnostic::{Code, Diagnostic, Span, counted};
use crate::geometry::{Combination, Patch, Place, Shape, Support, crossing_edges};
use crate::syntax::{Argument, Content, Expression, Form, Interval, Name, Region, Solid};

const SOLIDS: [&str; 4] = ["box", "disk", "ball", "polygon"];
/// Balls, boxes and polygons' corners in one shape, once it is written out.
const MOST_PARTS: usize = 2000;
const DEEPEST_SHAPE: usize = 24;

impl<'a> Checker<'a> {
    /// Narrows the domain to its `geometry`, and checks every shape.
    pub fn declare_geometry(&mut self) {
        let mut stated: Vec<(&Region, Span)> = Vec::new();
        for statement in self.statements {
            match &statement.content {
                Content::Shape(name, _) => drop(self.named_shape(name, &mut Vec::new())),
                Content::Geometry(region) => stated.push((region, statement.span)),
                _ => {}
            }
        }
        let region = match stated[..] {
            [] => return,
            [(region, span)] => self
                .region(region, &mut Vec::new())
                .and_then(|shape| self.narrow_domain(shape, span)),
            [(_, first), (_, second), ..] => self.duplicate(
                "there are two `geometry` statements".to_owned(),
                second,
                first,
                "join them with `+`, `-` or `&`",
            ),
        };
        // Without the region, nothing can be said about places.
        self.ranges_known &= region.is_ok();
    }

    fn narrow_domain(&mut self, shape: Shape, span: Span) -> Outcome<()> {
        self.domain.region = Some(shape);
        if self.sample(&Place::interior(), 1).count() == 0 {
            let hint = "compare the shapes with the ranges of the variables; the region is always within `domain`";
            return self.refuse(
                Code::EmptyPlace,
                span,
                "this leaves nothing, or almost nothing, to solve on",
                hint,
            );
        }
        Ok(())
    }

    fn shape_statement(&self, name: &str) -> Option<&'a Region> {
        self.statements.iter().find_map(|statement| match &statement.content {
            Content::Shape(declared, region) if declared.text == name => Some(region),
            _ => None,
        })
    }

    /// `outer` holds the shapes that are being written out.
    fn named_shape(&mut self, name: &'a Name, outer: &mut Vec<&'a str>) -> Outcome<Shape> {
        self.spend(self.statements.len(), name.span)?;
        if !self.ranges_known {
            return Err(Reported);
        } else if self.domain.space().is_empty() {
            return self.refuse(
                Code::BadPlace,
                name.span,
                "a shape needs space variables",
                "declare them with `domain`",
            );
        } else if name.text == "domain" {
            return Ok(Shape::Box(Vec::new()));
        }
        let region = match (self.symbols.get(&*name.text), self.shape_statement(&name.text)) {
            (Some((Symbol::Shape, _)), Some(region)) => region,
            (Some((Symbol::Faulty, _)), _) => return Err(Reported),
            _ => {
                let shapes =
                    self.symbols.iter().filter(|(_, (symbol, _))| matches!(symbol, Symbol::Shape));
                let mut names: Vec<&str> =
                    shapes.map(|(name, _)| *name).chain(["domain"]).collect();
                names.sort_unstable();
                let message = format!("there is no shape `{}`", name.text);
                return self.refuse(
                    Code::UnknownName,
                    name.span,
                    message,
                    offer(&name.text, &names),
                );
            }
        };
        if outer.contains(&&*name.text) {
            let message = format!("`{}` is defined in terms of itself", name.text);
            return self.refuse(Code::Cycle, name.span, message, "build it from other shapes");
        }
        outer.push(&name.text);
        let shape = self.region(region, outer);
        outer.pop();
        if shape.is_err() {
            self.symbols.insert(&name.text, (Symbol::Faulty, name.span));
        }
        shape
    }

    fn region(&mut self, region: &'a Region, outer: &mut Vec<&'a str>) -> Outcome<Shape> {
        let too_large = |checker: &mut Self| {
            let message = format!(
                "this shape has more than {MOST_PARTS} parts, or nests them more than {DEEPEST_SHAPE} deep"
            );
            checker.refuse(Code::TooLarge, region.span, message, "leave out the smallest details")
        };
        if outer.len() > DEEPEST_SHAPE {
            return too_large(self);
        }
        let mut parts = gather(region.parts.iter().map(|(operator, solid)| {
            let shape = match solid {
                Solid::Named(name) => self.named_shape(name, outer),
                Solid::Made(name, intervals, arguments, span) => {
                    self.solid(name, intervals, arguments, *span)
                }
                Solid::Group(region) => {
                    outer.push("");
                    let shape = self.region(region, outer);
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
        let shape = if parts.len() == 1 { parts.remove(0).1 } else { Shape::Combined(parts) };
        let size =
            |solid: &&Shape| if let Shape::Polygon(corners) = solid { corners.len() } else { 1 };
        if shape.solids().iter().map(size).sum::<usize>() > MOST_PARTS {
            too_large(self)
        } else {
            Ok(shape)
        }
    }

    fn solid(
        &mut self,
        name: &Name,
        intervals: &'a [Interval],
        arguments: &'a [Argument],
        span: Span,
    ) -> Outcome<Shape> {
        let (kind, space) = (&*name.text, self.domain.space().len());
        if !self.ranges_known {
            return Err(Reported);
        }
        let usage = match kind {
            "box" if arguments.is_empty() => return self.box_of(intervals),
            "box" => "box(x in [0, 1], y in [0, 1])",
            "disk" | "polygon" if space < 2 => {
                let message = format!("a {kind} needs two space variables");
                return self.refuse(
                    Code::BadPlace,
                    name.span,
                    message,
                    "on a line, use `box(x in [0, 1])`",
                );
            }
            "disk" if intervals.is_empty() => return self.ball(kind, 2, arguments, span),
            "ball" if intervals.is_empty() => return self.ball(kind, space, arguments, span),
            "disk" => "disk(center = (0, 0), radius = 1)",
            "ball" => "ball(center = (0, 0, 0), radius = 1)",
            "polygon"
                if intervals.is_empty()
                    && arguments.iter().all(|argument| argument.name.is_none()) =>
            {
                return self.polygon(arguments, span);
            }
            "polygon" => "polygon((0, 0), (1, 0), (0, 1))",
            _ => {
                let meant = match kind {
                    "circle" | "disc" | "cylinder" => "disk",
                    "sphere" => "ball",
                    "rectangle" | "square" | "cube" => "box",
                    "triangle" => "polygon",
                    other => other,
                };
                return self.refuse(
                    Code::UnknownName,
                    name.span,
                    format!("there is no solid `{kind}`"),
                    offer(meant, &SOLIDS),
                );
            }
        };
        self.refuse(
            Code::WrongArguments,
            span,
            format!("these are not the arguments of `{kind}`"),
            format!("write `{usage}`"),
        )
    }

    fn box_of(&mut self, intervals: &'a [Interval]) -> Outcome<Shape> {
        self.require_distinct(intervals.iter().map(|interval| &interval.name))?;
        let ranges = gather(intervals.iter().map(|interval| {
            let (variable, (low, high)) =
                (self.variable_named(&interval.name)?, self.range(interval)?);
            if self.domain.time() == Some(variable) {
                let hint = "narrow a condition in time with `where`";
                return self.refuse(
                    Code::BadPlace,
                    interval.name.span,
                    "a shape is in space, and does not change with time",
                    hint,
                );
            }
            Ok((variable, [low, high]))
        }));
        ranges.map(Shape::Box)
    }

    fn ball(
        &mut self,
        kind: &str,
        dimension: usize,
        arguments: &'a [Argument],
        span: Span,
    ) -> Outcome<Shape> {
        let [center, radius]: [Entry; 2] =
            self.required(kind, ["center", "radius"], arguments, span)?;
        let (center, radius) =
            (self.position(center.value, dimension), self.number(radius, POSITIVE));
        Ok(Shape::Ball { center: center?, radius: radius? })
    }

    fn position(&mut self, expression: &'a Expression, dimension: usize) -> Outcome<Vec<f64>> {
        let value = match &expression.form {
            Form::List(items) => Value::Vector(gather(items.iter().map(|item| self.scalar(item)))?),
            _ => self.quantity(expression)?,
        };
        if value.components().len() != dimension {
            let message = format!("this point needs {}", counted(dimension, "coordinate"));
            let hint = "`disk` and `polygon` are in the first two space variables, and `ball` is in all of them";
            return self.refuse(Code::WrongType, expression.span, message, hint);
        }
        gather(value.components().iter().map(|&expr| self.require_constant(expr, expression.span)))
    }

    fn polygon(&mut self, arguments: &'a [Argument], span: Span) -> Outcome<Shape> {
        let corners = gather(
            arguments.iter().take(MOST_PARTS + 1).map(|corner| self.position(&corner.value, 2)),
        )?;
        let mut corners: Vec<[f64; 2]> =
            corners.iter().map(|corner| [corner[0], corner[1]]).collect();
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        if corners.len() < 3 {
            return self.refuse(
                Code::WrongArguments,
                span,
                "a polygon needs three different corners",
                "list them in order round its edge",
            );
        } else if let Some((first, second)) = crossing_edges(&corners) {
            let message = format!(
                "this polygon's edges from corner {} and from corner {} cross",
                first + 1,
                second + 1
            );
            return self.refuse(
                Code::WrongArguments,
                span,
                message,
                "list the corners in order round its edge",
            );
        }
        Ok(Shape::Polygon(corners))
    }

    pub fn has_points(&self, patch: &Patch) -> bool {
        self.domain.region.is_none() && patch.is_pinned()
            || self.sample(&patch.clone().into(), 1).count() > 0
    }

    /// The part of the boundary that a shape makes.
    pub fn boundary_of(&mut self, name: &'a Name) -> Outcome<Patch> {
        let shape = self.named_shape(name, &mut Vec::new())?;
        let patch = Patch::on(Support::Boundary(name.text.clone(), Arc::new(shape)));
        if !self.has_points(&patch) {
            let hint = match self.domain.region {
                None => format!(
                    "cut it out with `geometry domain - {0}`, or keep it with `geometry {0}`",
                    name.text
                ),
                Some(_) => {
                    "check that `geometry` uses it, and that its edge is inside `domain`".to_owned()
                }
            };
            return self.refuse(
                Code::EmptyPlace,
                name.span,
                format!("`{}` makes no part of the boundary", name.text),
                hint,
            );
        }
        Ok(patch)
    }

    /// Each solid's part of the boundary.
    pub fn boundaries_of_solids(&self) -> Vec<Patch> {
        let solids = self.domain.region.iter().flat_map(Shape::solids);
        let patches = solids.map(|solid| {
            Patch::on(Support::Boundary("geometry".to_owned(), Arc::new(solid.clone())))
        });
        patches.filter(|patch| self.has_points(patch)).collect()
    }

    /// Warns of a shape that nothing uses, which is usually a forgotten `geometry`.
    pub fn warn_of_unused_shapes(&mut self) {
        fn mentions(region: &Region, name: &str) -> bool {
            region.parts.iter().any(|(_, solid)| match solid {
                Solid::Named(other) => other.text == name,
                Solid::Group(inner) => mentions(inner, name),
                Solid::Made(..) => false,
            })
        }
        for statement in self.statements {
            let Content::Shape(name, _) = &statement.content else { continue };
            let uses = |other: &crate::syntax::Statement| match &other.content {
                Content::Shape(_, region) | Content::Geometry(region) => {
                    mentions(region, &name.text)
                }
                Content::Condition(equality) => {
                    matches!(&equality.location, Some((crate::syntax::Location::On(names), _)) if names.iter().any(|other| other.text == name.text))
                }
                Content::Broken { .. } => true,
                _ => false,
            };
            if matches!(self.symbols.get(&*name.text), Some((Symbol::Shape, _)))
                && !self.statements.iter().any(uses)
            {
                let warning = Diagnostic::warning(
                    Code::NoEffect,
                    format!("`{}` has no effect: no `geometry` uses it", name.text),
                );
                self.report(warning.at(name.span, "").hint(format!(
                    "solve on it with `geometry {0}`, or cut it out with `geometry domain - {0}`",
                    name.text
                )));
            }
        }
    }
}
