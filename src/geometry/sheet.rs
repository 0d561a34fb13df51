//! The smooth parts of solids' surfaces, each swept out by segments or circles, and where those cross others.

use std::f64::consts::{PI, TAU};

use super::box_tree::Bounds;
use super::vector::{Vector, between, cross, direction, dot, length, minus, padded};
use super::{Facet, Shape};

/// A smooth part of a surface. In two variables it is a single curve, in the plane where the third is zero.
#[derive(Clone, Copy, Debug)]
pub enum Sheet {
    /// What a segment sweeps on its way from `first` to `last`, which are parallel.
    Flat {
        first: [Vector; 2],
        last: [Vector; 2],
        normal: Vector,
    },
    /// Along the third variable, between two heights.
    Tube {
        center: Vector,
        radius: f64,
        heights: [f64; 2],
    },
    Sphere {
        center: Vector,
        radius: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Curve {
    Segment([Vector; 2]),
    /// At one value of the third variable.
    Circle {
        center: Vector,
        radius: f64,
    },
}

impl Sheet {
    /// Those of a solid, as far as they matter within a box.
    pub fn all_of(solid: &Shape, room: Bounds) -> Vec<Sheet> {
        let heights = room.0[2];
        match solid {
            Shape::Ball { center, radius } if center.len() == 3 => {
                vec![Sheet::Sphere { center: padded(center), radius: *radius }]
            }
            Shape::Ball { center, radius } => {
                vec![Sheet::Tube { center: padded(center), radius: *radius, heights }]
            }
            Shape::Box(ranges) => {
                let clipped = solid.bounds().within(room);
                let sides = ranges.iter().flat_map(|&(axis, ends)| ends.map(|end| (axis, end)));
                sides
                    .filter(|&(axis, end)| !clipped.is_empty() && clipped.0[axis].contains(&end))
                    .map(|(axis, end)| Sheet::side(clipped, axis, end))
                    .collect()
            }
            Shape::Polygon(outline) => {
                let wall = |edge: [[f64; 2]; 2]| {
                    let [first, last] = heights.map(|z| edge.map(|[x, y]| [x, y, z]));
                    let normal = direction(cross(minus(first[1], first[0]), [0.0, 0.0, 1.0]));
                    Sheet::Flat { first, last, normal }
                };
                outline.edges().map(wall).collect()
            }
            Shape::Mesh(mesh) => {
                let flat = |facet: &Facet| {
                    let [a, b, c] = facet.0;
                    let last = if facet.is_segment() { [a, b] } else { [c, c] };
                    Sheet::Flat { first: [a, b], last, normal: facet.normal() }
                };
                mesh.facets().map(flat).collect()
            }
            Shape::Varying(_) => unreachable!("a rule fixes the parameters first"),
            Shape::Combined(_) => {
                solid.solids().into_iter().flat_map(|solid| Sheet::all_of(solid, room)).collect()
            }
        }
    }

    /// The section of a box at one value of a variable.
    pub fn side(of: Bounds, across: usize, at: f64) -> Sheet {
        let [along, swept] = [[1, 2], [0, 2], [0, 1]][across];
        let corner = |start: f64, height: f64| {
            let mut corner = [at; 3];
            (corner[along], corner[swept]) = (start, height);
            corner
        };
        let [first, last] = of.0[swept].map(|height| of.0[along].map(|end| corner(end, height)));
        Sheet::Flat { first, last, normal: std::array::from_fn(|axis| f64::from(axis == across)) }
    }

    pub fn bounds(&self) -> Bounds {
        match *self {
            Sheet::Flat { first: [a, b], last: [c, d], .. } => Bounds::of_points(&[a, b, c, d]),
            Sheet::Tube { center, radius, heights } => {
                Bounds::around(&center[..2], radius).within(Bounds::along([(2, heights)]))
            }
            Sheet::Sphere { center, radius } => Bounds::around(&center, radius),
        }
    }

    /// The curve that lies this share of the way across.
    pub fn curve(&self, share: f64) -> Curve {
        match *self {
            Sheet::Flat { first, last, .. } => {
                Curve::Segment([0, 1].map(|end| between(first[end], last[end], share)))
            }
            Sheet::Tube { center: [x, y, _], radius, heights: [low, high] } => {
                Curve::Circle { center: [x, y, low + share * (high - low)], radius }
            }
            Sheet::Sphere { center: [x, y, z], radius } => {
                let (sine, cosine) = (PI * share).sin_cos();
                Curve::Circle { center: [x, y, z - radius * cosine], radius: radius * sine }
            }
        }
    }

    /// The share of the way across at which the curves come nearest to a point.
    pub fn share_near(&self, point: Vector) -> f64 {
        match *self {
            Sheet::Flat { first, last, normal } => {
                let across = cross(normal, minus(first[1], first[0]));
                dot(across, minus(point, first[0])) / dot(across, minus(last[0], first[0]))
            }
            Sheet::Tube { heights: [low, high], .. } => (point[2] - low) / (high - low),
            Sheet::Sphere { center, .. } => direction(minus(center, point))[2].acos() / PI,
        }
    }

    /// The distance from the first curve to the last, at right angles to them.
    pub fn breadth(&self) -> f64 {
        match *self {
            Sheet::Flat { first, last, .. } => {
                length(cross(direction(minus(first[1], first[0])), minus(last[0], first[0])))
            }
            Sheet::Tube { heights: [low, high], .. } => high - low,
            Sheet::Sphere { radius, .. } => PI * radius,
        }
    }

    /// A unit normal, of either sign.
    pub fn normal(&self, point: Vector) -> Vector {
        match *self {
            Sheet::Flat { normal, .. } => normal,
            Sheet::Tube { center: [x, y, _], .. } => direction(minus(point, [x, y, point[2]])),
            Sheet::Sphere { center, .. } => direction(minus(point, center)),
        }
    }

    /// Whether another may pass through it, by more than `slack`.
    pub fn may_be_cut_by(&self, other: &Sheet, slack: f64) -> bool {
        let (Sheet::Flat { first, last, .. }, Sheet::Flat { first: [origin, _], normal, .. }) =
            (self, other)
        else {
            return true;
        };
        let heights = first.iter().chain(last).map(|&corner| dot(*normal, minus(corner, *origin)));
        heights.clone().any(|height| height > slack)
            && heights.clone().any(|height| height < -slack)
    }
}

impl Curve {
    pub fn at(&self, share: f64) -> Vector {
        match *self {
            Curve::Segment([from, to]) => between(from, to, share),
            Curve::Circle { center: [x, y, z], radius } => {
                let (sine, cosine) = (TAU * share).sin_cos();
                [x + radius * cosine, y + radius * sine, z]
            }
        }
    }

    pub fn length(&self) -> f64 {
        match *self {
            Curve::Segment([from, to]) => length(minus(to, from)),
            Curve::Circle { radius, .. } => TAU * radius,
        }
    }

    pub fn bounds(&self) -> Bounds {
        match *self {
            Curve::Segment(ends) => Bounds::of_points(&ends),
            Curve::Circle { center, radius } => {
                Bounds::around(&center, radius).within(Bounds::along([(2, [center[2]; 2])]))
            }
        }
    }

    /// The shares of the way along at which it crosses the whole plane, tube or sphere of a sheet. One that
    /// does not exist is NaN or outside the curve.
    pub fn crossings(&self, sheet: &Sheet) -> [f64; 2] {
        // A tube is a sphere to which the third variable makes no difference.
        let seen =
            |[x, y, z]: Vector| [x, y, if matches!(sheet, Sheet::Tube { .. }) { 0.0 } else { z }];
        match (*self, *sheet) {
            (Curve::Segment([from, to]), Sheet::Flat { first, normal, .. }) => {
                [dot(normal, minus(first[0], from)) / dot(normal, minus(to, from)), f64::NAN]
            }
            (
                Curve::Segment([from, to]),
                Sheet::Tube { center, radius, .. } | Sheet::Sphere { center, radius },
            ) => {
                let (step, offset) = (seen(minus(to, from)), seen(minus(center, from)));
                let nearest = dot(step, offset) / dot(step, step);
                let aside = length(cross(direction(step), offset));
                let half = radius * short_of_touching(aside / radius).acos().sin() / length(step);
                [nearest - half, nearest + half]
            }
            (Curve::Circle { center, radius }, Sheet::Flat { first, normal, .. }) => {
                turns_where(normal, dot(normal, minus(first[0], center)) / radius)
            }
            (
                Curve::Circle { center: own, radius: reach },
                Sheet::Tube { center, radius, .. } | Sheet::Sphere { center, radius },
            ) => {
                let offset = seen(minus(center, own));
                let excess = reach * reach + dot(offset, offset) - radius * radius;
                turns_where(offset, excess / (2.0 * reach))
            }
        }
    }
}

/// The two shares of a turn at which the unit vector in the first two variables has this product with another.
fn turns_where([x, y, _]: Vector, product: f64) -> [f64; 2] {
    let (middle, half) = (y.atan2(x), short_of_touching(product / x.hypot(y)).acos());
    [middle - half, middle + half].map(|angle| (angle / TAU).rem_euclid(1.0))
}

/// A cosine, or NaN if it is 1 or -1 to rounding. Curves that only touch would seem to cross twice.
fn short_of_touching(cosine: f64) -> f64 {
    if cosine.abs() < 1.0 - 16.0 * f64::EPSILON { cosine } else { f64::NAN }
}
