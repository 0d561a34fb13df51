//! The solids that shapes are made of: `box`, `disk`, `ball` and `polygon`.

use super::mesh_parts::USAGE;
use super::variables::read_range;
use super::varying_solids::{crossing, varies, varying_solid};
use crate::check::checker::Checker;
use crate::check::settings::{Entry, POSITIVE, SettingsReader, offer, required_entries};
use crate::check::state::{OrReported, Reported, Value, gather};
use crate::diagnostic::{Code, Span, counted};
use crate::geometry::{self, Shape};
use crate::problem::limits::MOST_SHAPE_PARTS;
use crate::symbolic::Expr;
use crate::syntax::{Argument, Expression, Form, Interval, Name};

const SOLIDS: [&str; 5] = ["box", "disk", "ball", "polygon", "mesh"];

pub fn read_solid<'a>(
    checker: &mut Checker<'a>,
    name: &Name,
    intervals: &'a [Interval],
    arguments: &'a [Argument],
    span: Span,
) -> OrReported<Shape> {
    let (kind, space) = (&*name.text, checker.declared.domain.space().len());
    if !checker.declared.ranges_known {
        return Err(Reported);
    }
    let usage = match kind {
        "box" if arguments.is_empty() => return read_box(checker, intervals, span),
        "box" => "box(x in [0, 1], y in [0, 1])",
        "disk" | "polygon" if space < 2 => {
            let message = format!("a {kind} needs two space variables");
            return checker.sink.refuse(
                Code::BadPlace,
                name.span,
                message,
                "on a line, use `box(x in [0, 1])`",
            );
        }
        "disk" if intervals.is_empty() => return read_ball(checker, kind, 2, arguments, span),
        "ball" if intervals.is_empty() => return read_ball(checker, kind, space, arguments, span),
        "disk" => "disk(center = (0, 0), radius = 1)",
        "ball" => "ball(center = (0, 0, 0), radius = 1)",
        "polygon"
            if intervals.is_empty() && arguments.iter().all(|argument| argument.name.is_none()) =>
        {
            return read_polygon(checker, arguments, span);
        }
        "polygon" => "polygon((0, 0), (1, 0), (0, 1))",
        "mesh" => USAGE,
        _ => {
            let meant = match kind {
                "circle" | "disc" | "cylinder" => "disk",
                "sphere" => "ball",
                "rectangle" | "square" | "cube" => "box",
                "triangle" => "polygon",
                "stl" | "gmsh" | "import" => "mesh",
                other => other,
            };
            return checker.sink.refuse(
                Code::UnknownName,
                name.span,
                format!("there is no solid `{kind}`"),
                offer(meant, &SOLIDS),
            );
        }
    };
    checker.sink.refuse(
        Code::WrongArguments,
        span,
        format!("these are not the arguments of `{kind}`"),
        format!("write `{usage}`"),
    )
}

/// A number that is constant, or depends on the parameters.
fn read_number<'a>(checker: &mut Checker<'a>, expression: &'a Expression) -> OrReported<Expr> {
    let number = checker.scalar(expression)?;
    varies(checker, number, expression.span).map(|_| number)
}

/// Their values, unless one depends on the parameters.
fn constants(checker: &Checker, numbers: &[Expr]) -> Option<Vec<f64>> {
    numbers.iter().map(|&number| checker.pool.as_number(number)).collect()
}

fn read_box<'a>(
    checker: &mut Checker<'a>,
    intervals: &'a [Interval],
    span: Span,
) -> OrReported<Shape> {
    checker.sink.require_distinct(intervals.iter().map(|interval| &interval.name))?;
    let ranges = gather(intervals.iter().map(|interval| {
        let variable =
            checker.scope.variable_named(&mut checker.sink, &checker.declared, &interval.name)?;
        let ends = gather(
            [&interval.low, &interval.high].into_iter().map(|end| read_number(checker, end)),
        )?;
        if constants(checker, &ends).is_some() {
            read_range(checker, interval)?;
        }
        let (message, hint) = match &checker.declared.domain {
            domain if domain.time() == Some(variable) => (
                "a shape is in space, and does not change with time",
                "narrow a condition in time with `where`",
            ),
            domain if domain.parameters().contains(&variable) => (
                "a shape is in space, and a parameter is not",
                "a parameter may stand in a box's ends, as in `box(x in [0, a])`",
            ),
            _ => return Ok((variable, ends)),
        };
        checker.sink.refuse(Code::BadPlace, interval.name.span, message, hint)
    }))?;
    let (variables, ends): (_, Vec<Vec<Expr>>) = ranges.into_iter().unzip();
    solid_of(checker, geometry::Form::Box(variables), &ends.concat(), span)
}

fn solid_of(
    checker: &mut Checker,
    form: geometry::Form,
    numbers: &[Expr],
    span: Span,
) -> OrReported<Shape> {
    match constants(checker, numbers) {
        Some(values) => Ok(Shape::of(&form, &values)),
        None => varying_solid(checker, form, numbers, span),
    }
}

fn read_ball<'a>(
    checker: &mut Checker<'a>,
    kind: &str,
    dimension: usize,
    arguments: &'a [Argument],
    span: Span,
) -> OrReported<Shape> {
    let [center, radius]: [Entry; 2] =
        required_entries(&mut checker.sink, kind, ["center", "radius"], arguments, span)?;
    let center = read_position(checker, center.value, dimension);
    let size = read_number(checker, radius.value)?;
    if constants(checker, &[size]).is_some() {
        SettingsReader::new(checker).number(radius, POSITIVE)?;
    }
    solid_of(checker, geometry::Form::Ball, &[center?, vec![size]].concat(), span)
}

/// A point in round or square brackets.
fn read_position<'a>(
    checker: &mut Checker<'a>,
    expression: &'a Expression,
    dimension: usize,
) -> OrReported<Vec<Expr>> {
    let value = match &expression.form {
        Form::List(items) => Value::Vector(gather(items.iter().map(|item| checker.scalar(item)))?),
        _ => checker.quantity(expression)?,
    };
    if value.components().len() != dimension {
        let message = format!("this point needs {}", counted(dimension, "coordinate"));
        let hint = "`disk` and `polygon` are in the first two space variables, and `ball` is in all of them";
        return checker.sink.refuse(Code::WrongType, expression.span, message, hint);
    }
    gather(
        value.components().iter().map(|&expr| varies(checker, expr, expression.span).map(|_| expr)),
    )
}

fn read_polygon<'a>(
    checker: &mut Checker<'a>,
    arguments: &'a [Argument],
    span: Span,
) -> OrReported<Shape> {
    let corners = gather(
        arguments
            .iter()
            .take(MOST_SHAPE_PARTS + 1)
            .map(|corner| read_position(checker, &corner.value, 2)),
    )?;
    let mut corners: Vec<[Expr; 2]> = corners.iter().map(|corner| [corner[0], corner[1]]).collect();
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    if corners.len() < 3 {
        return checker.sink.refuse(
            Code::WrongArguments,
            span,
            "a polygon needs three different corners",
            "list them in order round its edge",
        );
    }
    let polygon = solid_of(checker, geometry::Form::Polygon, corners.as_flattened(), span)?;
    if let Shape::Polygon(outline) = &polygon
        && let Some(edges) = outline.crossing_edges()
    {
        let hint = "list the corners in order round its edge";
        return checker.sink.refuse(Code::WrongArguments, span, crossing(edges), hint);
    }
    Ok(polygon)
}
