//! Points on surfaces, with their normals: the boundary that a shape makes, and the zeros of a function.

use std::f64::consts::{PI, TAU};

use rand::RngExt;
use rand_distr::StandardNormal;

use super::tuning::{HAIRS_OUTSIDE_THE_BOX, NEWTON_STEPS, NEWTON_TOLERANCE};
use super::vector::between;
use super::{Domain, Facet, Points, Random, Sampler, Shape};
use crate::symbolic::{Expr, Pool, Program};

/// A smooth part of a solid's surface.
enum Piece<'a> {
    Sphere(&'a [f64], f64),
    /// The side of a box across one variable, at one value.
    Side(Vec<[f64; 2]>, usize, f64),
    Edge([[f64; 2]; 2]),
    Triangle(&'a Facet),
    /// All the surface of a solid that depends on the parameters.
    Varying(&'a Shape),
}

fn pieces<'a>(solid: &'a Shape, domain: &Domain) -> Vec<Piece<'a>> {
    match solid {
        Shape::Ball { center, radius } => vec![Piece::Sphere(center, *radius)],
        Shape::Polygon(outline) => outline.edges().map(Piece::Edge).collect(),
        Shape::Mesh(mesh) => {
            let piece = |facet: &'a Facet| match facet.0 {
                [from, to, _] if facet.is_segment() => {
                    Piece::Edge([from, to].map(|[x, y, _]| [x, y]))
                }
                _ => Piece::Triangle(facet),
            };
            mesh.facets().map(piece).collect()
        }
        Shape::Varying(_) => vec![Piece::Varying(solid)],
        Shape::Box(ranges) => {
            let mut clipped: Vec<[f64; 2]> =
                domain.variables.iter().map(|variable| [variable.low, variable.high]).collect();
            for &(variable, [low, high]) in ranges {
                clipped[variable] = [low.max(clipped[variable][0]), high.min(clipped[variable][1])];
            }
            let sides = ranges.iter().flat_map(|&(variable, ends)| ends.map(|end| (variable, end)));
            let meets = |&(variable, end): &(usize, f64)| {
                (clipped[variable][0]..=clipped[variable][1]).contains(&end)
                    && clipped.iter().all(|[low, high]| low <= high)
            };
            sides
                .filter(meets)
                .map(|(variable, end)| Piece::Side(clipped.clone(), variable, end))
                .collect()
        }
        Shape::Combined(_) => {
            solid.solids().into_iter().flat_map(|solid| pieces(solid, domain)).collect()
        }
    }
}

impl Piece<'_> {
    fn area(&self, domain: &Domain) -> f64 {
        let beyond = |named: usize| {
            domain
                .space()
                .skip(named)
                .map(|index| domain.variables[index].length())
                .product::<f64>()
        };
        match self {
            Piece::Sphere(center, radius) => {
                let half = 0.5 * center.len() as f64;
                2.0 * PI.powf(half) / libm::tgamma(half)
                    * radius.powi(center.len() as i32 - 1)
                    * beyond(center.len())
            }
            Piece::Side(ranges, across, _) => domain
                .space()
                .filter(|index| index != across)
                .map(|index| ranges[index][1] - ranges[index][0])
                .product(),
            Piece::Edge([from, to]) => (to[0] - from[0]).hypot(to[1] - from[1]) * beyond(2),
            Piece::Triangle(facet) => facet.area(),
            Piece::Varying(solid) => {
                let trials = domain.trials_along(&solid.parameters());
                let area = |trial: &Vec<f64>| Spread::over(&solid.at(trial), domain).area();
                trials.iter().map(area).sum::<f64>() / trials.len() as f64
            }
        }
    }

    /// The point, and a unit normal of either sign, that a point of the unit cube stands for. `rest` has its
    /// parameters and its time.
    fn point(
        &self,
        domain: &Domain,
        fractions: &[f64],
        rest: &[f64],
        random: &mut Random,
    ) -> Option<[Vec<f64>; 2]> {
        let all = fractions;
        let (mut fractions, mut normal) =
            (fractions.iter().copied(), vec![0.0; domain.dimension()]);
        let mut next = || fractions.next().unwrap_or(0.5);
        let mut point: Vec<f64> = match self {
            Piece::Sphere(center, radius) => {
                let direction = match (center.len(), next()) {
                    (1, side) => vec![if side < 0.5 { -1.0 } else { 1.0 }],
                    (2, turn) => vec![(TAU * turn).cos(), (TAU * turn).sin()],
                    // Equal steps in height cut equal areas from a sphere, so the height is uniform.
                    (3, height) => {
                        let (z, angle) = (2.0 * height - 1.0, TAU * next());
                        vec![
                            (1.0 - z * z).sqrt() * angle.cos(),
                            (1.0 - z * z).sqrt() * angle.sin(),
                            z,
                        ]
                    }
                    (count, _) => unit((0..count).map(|_| random.sample(StandardNormal)).collect()),
                };
                normal[..direction.len()].copy_from_slice(&direction);
                center
                    .iter()
                    .zip(direction)
                    .map(|(center, direction)| center + radius * direction)
                    .collect()
            }
            Piece::Side(ranges, across, value) => {
                normal[*across] = 1.0;
                let coordinate = |(index, [low, high]): (usize, &[f64; 2])| {
                    if index == *across { *value } else { low + next() * (high - low) }
                };
                ranges[domain.space()].iter().enumerate().map(coordinate).collect()
            }
            Piece::Edge([from, to]) => {
                normal[..2].copy_from_slice(&unit(vec![to[1] - from[1], from[0] - to[0]]));
                let along = next();
                (0..2).map(|index| from[index] + along * (to[index] - from[index])).collect()
            }
            Piece::Varying(solid) => {
                let fixed = solid.at(&[&vec![0.0; domain.space().len()], rest].concat());
                return Spread::over(&fixed, domain).point(domain, all.to_vec(), rest, random);
            }
            Piece::Triangle(facet) => {
                normal[..3].copy_from_slice(&facet.normal());
                // The part within some share of the way from a corner has the square of that share of the area.
                let ([tip, a, b], reach) = (facet.0, next().sqrt());
                between(tip, between(a, b, next()), reach).to_vec()
            }
        };
        point.extend(
            domain
                .space()
                .skip(point.len())
                .map(|index| domain.variables[index].at(fractions.next().unwrap_or(0.5))),
        );
        point.extend(rest);
        Some([point, normal])
    }
}

/// A shape's pieces, laid end to end by their areas.
struct Spread<'a> {
    pieces: Vec<Piece<'a>>,
    /// For each piece, its area with that of the earlier ones.
    ends: Vec<f64>,
}

impl<'a> Spread<'a> {
    fn over(shape: &'a Shape, domain: &Domain) -> Self {
        let (pieces, mut total) = (pieces(shape, domain), 0.0);
        let end = |piece: &Piece| {
            total += piece.area(domain);
            total
        };
        Spread { ends: pieces.iter().map(end).collect(), pieces }
    }

    fn area(&self) -> f64 {
        self.ends.last().copied().unwrap_or(0.0)
    }

    /// As for a piece. The first fraction also chooses the piece.
    fn point(
        &self,
        domain: &Domain,
        mut fractions: Vec<f64>,
        rest: &[f64],
        random: &mut Random,
    ) -> Option<[Vec<f64>; 2]> {
        let (Spread { pieces, ends }, total) =
            (self, Some(self.area()).filter(|&area| area > 0.0)?);
        let chosen = ends.partition_point(|&end| end < fractions[0] * total).min(pieces.len() - 1);
        let start = if chosen == 0 { 0.0 } else { ends[chosen - 1] };
        fractions[0] = (fractions[0] * total - start) / (ends[chosen] - start);
        pieces[chosen].point(domain, &fractions, rest, random)
    }
}

fn unit(vector: Vec<f64>) -> Vec<f64> {
    let length = vector.iter().copied().fold(0.0, f64::hypot);
    vector.iter().map(|component| component / length).collect()
}

/// The points a hair behind and a hair ahead, along the normal.
pub fn neighbours(domain: &Domain, point: &[f64], normal: &[f64]) -> [Vec<f64>; 2] {
    [-1.0, 1.0].map(|side| domain.point_beside(point, normal, side))
}

pub fn is_in_box(domain: &Domain, point: &[f64]) -> bool {
    let is_within = |(variable, value): (&super::Variable, &f64)| {
        (variable.low - HAIRS_OUTSIDE_THE_BOX * variable.hair()
            ..=variable.high + HAIRS_OUTSIDE_THE_BOX * variable.hair())
            .contains(value)
    };
    domain.variables.iter().zip(point).all(is_within)
}

/// Of `count` points spread evenly over a shape's solids, those that bound both the shape and the region.
pub fn on_boundary(
    shape: &Shape,
    domain: &Domain,
    count: usize,
    sampler: Sampler,
    random: &mut Random,
) -> Points {
    let spread = Spread::over(shape, domain);
    // A surface needs one coordinate fewer than the domain, and the first also chooses the piece.
    // With one space variable the pieces are single points, so choosing takes a coordinate of its own.
    let cube = sampler.unit_cube(
        domain.dimension() - usize::from(domain.space().len() > 1),
        count,
        random,
    );
    let mut points = Points::empty(domain.dimension());
    let others = &domain.variables[domain.beyond_space()];
    for index in 0..cube[0].len() {
        let mut fractions: Vec<f64> = cube.iter().map(|column| column[index]).collect();
        // The parameters and time take the last fractions, which leaves the first ones to space.
        let last = others.iter().zip(fractions.split_off(cube.len() - others.len()));
        let rest = Vec::from_iter(last.map(|(variable, fraction)| variable.at(fraction)));
        let Some([point, mut normal]) = spread.point(domain, fractions, &rest, random) else {
            continue;
        };
        let sides = neighbours(domain, &point, &normal);
        let [behind, ahead] = sides.each_ref().map(|side| domain.is_inside(side));
        if behind != ahead && shape.separates(&sides) && is_in_box(domain, &point) {
            normal.iter_mut().filter(|_| ahead).for_each(|component| *component = 0.0 - *component);
            points.push(&point, &normal);
        }
    }
    points
}

/// The zeros inside the region that Newton's method reaches from the starts. `function` is an
/// expression and then its derivative by each variable.
pub fn on_zeros(function: &[Expr], domain: &Domain, pool: &Pool, mut starts: Points) -> Points {
    let program = Program::new(pool, function);
    let lengths: Vec<f64> = domain.variables.iter().map(|variable| variable.length()).collect();
    let mut found = Points::empty(domain.dimension());
    for _ in 0..NEWTON_STEPS {
        let (columns, mut moving) = (starts.run(pool, &program), Points::empty(domain.dimension()));
        for index in 0..starts.count() {
            let slopes: Vec<f64> = columns[1..].iter().map(|column| column[index]).collect();
            // Newton's step goes to the nearest zero of the tangent plane, with each range scaled to 1.
            let steepness = slopes
                .iter()
                .zip(&lengths)
                .map(|(slope, length)| slope * length)
                .fold(0.0, f64::hypot);
            let distance = columns[0][index] / steepness;
            let mut point = starts.point(index);
            for ((coordinate, slope), length) in point.iter_mut().zip(&slopes).zip(&lengths) {
                *coordinate -= distance * (slope * length / steepness) * length;
            }
            let normal = unit(slopes);
            if distance.abs() > NEWTON_TOLERANCE && distance.is_finite() {
                moving.push(&point, &normal);
            } else if distance.is_finite()
                && neighbours(domain, &point, &normal)
                    .iter()
                    .all(|side| domain.is_inside(side) && is_in_box(domain, side))
            {
                found.push(&point, &normal);
            }
        }
        starts = moving;
    }
    found
}
