//! The solids that shapes are made of: `box`, `disk`, `ball` and `polygon`.

use super::variables::read_range;
use crate::check::checker::Checker;
use crate::check::settings::{Entry, POSITIVE, SettingsReader, offer, required_entries};
use crate::check::state::{OrReported, Reported, Value, gather};
use crate::diagnostic::{Code, Span, counted};
use crate::geometry::{Outline, Shape};
use crate::problem::limits::MOST_SHAPE_PARTS;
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
        "box" if arguments.is_empty() => return read_box(checker, intervals),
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
        "mesh" => super::mesh_parts::USAGE,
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

fn read_box<'a>(checker: &mut Checker<'a>, intervals: &'a [Interval]) -> OrReported<Shape> {
    checker.sink.require_distinct(intervals.iter().map(|interval| &interval.name))?;
    let ranges = gather(intervals.iter().map(|interval| {
        let (variable, (low, high)) = (
            checker.scope.variable_named(&mut checker.sink, &checker.declared, &interval.name)?,
            read_range(checker, interval)?,
        );
        if checker.declared.domain.time() == Some(variable) {
            let hint = "narrow a condition in time with `where`";
            return checker.sink.refuse(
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

fn read_ball<'a>(
    checker: &mut Checker<'a>,
    kind: &str,
    dimension: usize,
    arguments: &'a [Argument],
    span: Span,
) -> OrReported<Shape> {
    let [center, radius]: [Entry; 2] =
        required_entries(&mut checker.sink, kind, ["center", "radius"], arguments, span)?;
    let (center, radius) = (
        read_position(checker, center.value, dimension),
        SettingsReader::new(checker).number(radius, POSITIVE),
    );
    Ok(Shape::Ball { center: center?, radius: radius? })
}

/// A point with constant coordinates, in round or square brackets.
fn read_position<'a>(
    checker: &mut Checker<'a>,
    expression: &'a Expression,
    dimension: usize,
) -> OrReported<Vec<f64>> {
    let value = match &expression.form {
        Form::List(items) => Value::Vector(gather(items.iter().map(|item| checker.scalar(item)))?),
        _ => checker.quantity(expression)?,
    };
    if value.components().len() != dimension {
        let message = format!("this point needs {}", counted(dimension, "coordinate"));
        let hint = "`disk` and `polygon` are in the first two space variables, and `ball` is in all of them";
        return checker.sink.refuse(Code::WrongType, expression.span, message, hint);
    }
    gather(value.components().iter().map(|&expr| checker.require_constant(expr, expression.span)))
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
    let mut corners: Vec<[f64; 2]> = corners.iter().map(|corner| [corner[0], corner[1]]).collect();
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    let corners = Outline::from(corners);
    if corners.len() < 3 {
        return checker.sink.refuse(
            Code::WrongArguments,
            span,
            "a polygon needs three different corners",
            "list them in order round its edge",
        );
    } else if let Some((first, second)) = corners.crossing_edges() {
        let message = format!(
            "this polygon's edges from corner {} and from corner {} cross",
            first + 1,
            second + 1
        );
        return checker.sink.refuse(
            Code::WrongArguments,
            span,
            message,
            "list the corners in order round its edge",
        );
    }
    Ok(Shape::Polygon(corners))
}
