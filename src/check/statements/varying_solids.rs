//! Solids whose size or position depends on the parameters.

use std::sync::Arc;

use crate::check::checker::Checker;
use crate::check::sampling::sample;
use crate::check::state::{Declarations, OrReported, Sink};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Domain, Form, Place, Shape, Varying};
use crate::symbolic::{Expr, Node, Pool, format_number};

/// Whether a solid's number depends on parameters. If it depends on anything else, that is a fault.
pub fn varies(checker: &mut Checker, number: Expr, span: Span) -> OrReported<bool> {
    let (pool, parameters) = (&checker.pool, checker.declared.domain.parameters());
    let is_allowed = |part: Expr| match &pool[part] {
        Node::Variable(variable) => parameters.contains(variable),
        other => Varying::may_use(other),
    };
    let other = pool.reachable(&[number]).into_iter().find(|&part| !is_allowed(part));
    match other {
        None if pool.as_number(number).is_none() => Ok(true),
        Some(other) if !parameters.is_empty() => {
            let shown = pool.display(other, &checker.declared.names());
            let message = format!("a shape may depend on parameters, but not on `{shown}`");
            checker.sink.refuse(
                Code::NotConstant,
                span,
                message,
                "use only numbers, constants and parameters here",
            )
        }
        _ => checker.require_constant(number, span).map(|_| false),
    }
}

/// The solid, if it is sound for all the parameters at which it is tried.
pub fn varying_solid(
    checker: &mut Checker,
    form: Form,
    numbers: &[Expr],
    span: Span,
) -> OrReported<Shape> {
    let (varying, domain) =
        (Arc::new(Varying::new(form, &checker.pool, numbers)), &checker.declared.domain);
    let solid = Shape::Varying(varying.clone());
    for trial in domain.trials_along(&solid.parameters()) {
        let fault = match solid.at(&trial) {
            _ if !varying.numbers_at(&trial).iter().all(|number| number.is_finite()) => {
                Some((Code::NotFinite, "one of this solid's numbers is not finite".to_owned()))
            }
            Shape::Ball { radius, .. } if radius <= 0.0 => Some((
                Code::BadSetting,
                format!("`radius` must be above 0, but is {}", format_number(radius + 0.0)),
            )),
            Shape::Box(ranges) => {
                ranges.iter().find(|(_, [low, high])| low > high).map(|&(variable, _)| {
                    (
                        Code::EmptyRange,
                        format!(
                            "this range of `{}` runs backwards",
                            domain.variables[variable].name
                        ),
                    )
                })
            }
            Shape::Polygon(outline) => {
                outline.crossing_edges().map(|edges| (Code::WrongArguments, crossing(edges)))
            }
            _ => None,
        };
        if let Some((code, message)) = fault {
            let message = format!("{message} {}", when(domain, &solid, &trial));
            return checker.sink.refuse(code, span, message, NARROW_THE_RANGE);
        }
    }
    Ok(solid)
}

const NARROW_THE_RANGE: &str =
    "the shape must make sense for every value of its parameters; narrow their ranges";

/// That a polygon's edges cross, each by the index of its first corner.
pub fn crossing((first, second): (usize, usize)) -> String {
    format!("this polygon's edges from corner {} and from corner {} cross", first + 1, second + 1)
}

/// As in `when a = 0.1`.
fn when(domain: &Domain, shape: &Shape, trial: &[f64]) -> String {
    let value =
        |index: usize| format!("{} = {}", domain.variables[index].name, trial[index] as f32);
    format!("when {}", Vec::from_iter(shape.parameters().into_iter().map(value)).join(" and "))
}

/// Refuses a region that vanishes for some of the parameters.
pub fn require_a_region_throughout(
    sink: &mut Sink,
    pool: &Pool,
    declared: &Declarations,
    span: Span,
) -> OrReported<()> {
    let domain = &declared.domain;
    let Some(region) = domain.region.as_ref().filter(|region| !region.parameters().is_empty())
    else {
        return Ok(());
    };
    let is_empty = |trial: &Vec<f64>| {
        sample(pool, &domain.at_parameters(&trial[domain.parameters()]), &Place::interior(), 1)
            .count()
            == 0
    };
    let Some(trial) = domain.trials_of_region().into_iter().find(is_empty) else { return Ok(()) };
    let message = format!(
        "this leaves nothing, or almost nothing, to solve on {}",
        when(domain, region, &trial)
    );
    sink.refuse(Code::EmptyPlace, span, message, NARROW_THE_RANGE)
}
