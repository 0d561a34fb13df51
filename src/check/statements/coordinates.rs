//! `coordinates`: what the space variables are, if not Cartesian.

use std::f64::consts::{PI, TAU};

use crate::check::state::{Declarations, OrReported, Reported, Sink};
use crate::check::tuning::END_ROUNDING;
use crate::diagnostic::{Code, Span, listed};
use crate::geometry::Coordinates;
use crate::syntax::{Content, Location, Signature};

const FORMS: &str = "the forms are `polar(r, theta)`, `cylindrical(r, z)`, `cylindrical(r, theta, z)` and `spherical(r, theta, phi)`, and each may end early";

/// The ranges must have been read.
pub fn declare_coordinates(sink: &mut Sink, declared: &mut Declarations) -> OrReported<()> {
    let mut stated = declared.statements.iter().filter_map(|statement| match &statement.content {
        Content::Coordinates(signature) => Some((signature, statement.span)),
        _ => None,
    });
    let Some((Signature { name, parameters }, span)) = stated.next() else { return Ok(()) };
    if let Some((_, second)) = stated.next() {
        return sink.duplicate(
            "there are two `coordinates` statements".to_owned(),
            second,
            span,
            "keep one of them",
        );
    }
    let coordinates = match (&*name.text, parameters.len()) {
        ("polar", 1..=2) => Coordinates::Polar,
        ("cylindrical", 1..=3) => Coordinates::Cylindrical,
        ("spherical", 1..=3) => Coordinates::Spherical,
        _ => {
            return sink.refuse(
                Code::WrongArguments,
                span,
                "these are no known coordinates",
                FORMS,
            );
        }
    };
    declared.ranges_known.then_some(()).ok_or(Reported)?;
    let space = &declared.domain.names()[declared.domain.space()];
    if !parameters.iter().map(|name| &name.text).eq(space) {
        let message = format!(
            "these must be the variables of `domain` in their order, which is {}",
            listed(space, "and")
        );
        return sink.refuse(Code::WrongArguments, span, message, "list the radius first in both");
    }
    require_ranges(sink, declared, coordinates, span)?;
    declared.domain.coordinates = Some(coordinates);
    // A full turn closes on itself, unless a condition makes a slit of its ends.
    let Some(azimuth) = coordinates.azimuth(space.len()) else { return Ok(()) };
    let is_slit = declared.statements.iter().any(|statement| {
        matches!(&statement.content, Content::Condition(equality) if equality.keyword.text == "boundary"
            && matches!(&equality.location, Some((Location::At(sites), _)) if sites.iter().any(|pins| matches!(&pins[..], [(name, _)] if name.text == space[azimuth]))))
    });
    let angle = &mut declared.domain.variables[azimuth];
    angle.periodic |= !is_slit && (angle.length() / TAU - 1.0).abs() < END_ROUNDING;
    Ok(())
}

fn require_ranges(
    sink: &mut Sink,
    declared: &Declarations,
    coordinates: Coordinates,
    span: Span,
) -> OrReported<()> {
    let (variables, count) = (&declared.domain.variables, declared.domain.space().len());
    let passes = |value: f64, limit: f64| value > limit * (1.0 + END_ROUNDING);
    let (variable, role, hint) = match coordinates.azimuth(count) {
        _ if variables[0].low < 0.0 => (0, "a radius", "start it at 0 or above"),
        Some(azimuth) if passes(variables[azimuth].length(), TAU) => {
            (azimuth, "an angle", "give it in radians, over at most `2*pi`")
        }
        _ if coordinates == Coordinates::Spherical
            && count > 1
            && (variables[1].low < 0.0 || passes(variables[1].high, PI)) =>
        {
            (1, "the angle from the pole", "give it in radians, between 0 and `pi`")
        }
        _ => return Ok(()),
    };
    sink.refuse(
        Code::OutsideDomain,
        span,
        format!("the range of `{}` does not suit {role}", variables[variable].name),
        hint,
    )
}
