//! Which side of a shape a point is on: as an expression, and where two shapes meet.

use super::tuning::{MOST_SIDES_IN_A_TEST, STEPS_INTO_A_SHAPE, WIDEST_CONTACT};
use super::{Combination, Domain, Form, Patch, Points, Shape};
use crate::symbolic::{Expr, Formula, Pool};

impl Shape {
    /// 1 inside and 0 outside. `None` for a shape that no short formula describes.
    ///
    /// It has no `min` or `max`, whose switches would be taken for further surfaces.
    pub fn test(&self, pool: &mut Pool) -> Option<Expr> {
        match self {
            Shape::Mesh(mesh) if mesh.dimension() == 2 => {
                let outlines = mesh.outlines();
                (outlines.iter().map(Vec::len).sum::<usize>() <= MOST_SIDES_IN_A_TEST)
                    .then_some(())?;
                // A point is inside if an odd number of outlines go round it.
                outlines.into_iter().try_fold(pool.number(0.0), |all, corners| {
                    let own = Shape::Polygon(corners.into()).test(pool)?;
                    Some(pool.build(all + own - 2.0 * all * own))
                })
            }
            Shape::Mesh(mesh) => {
                let faces = mesh.faces_if_convex(MOST_SIDES_IN_A_TEST)?;
                Some(faces.into_iter().fold(pool.number(1.0), |all, (normal, height)| {
                    let terms =
                        [0, 1, 2].map(|axis| pool.build(normal[axis] * Formula::Variable(axis)));
                    let own = pool.sum(terms);
                    pool.build(all * own.is_below(height))
                }))
            }
            Shape::Combined(parts) => {
                let mut all = pool.number(0.0);
                for (combination, part) in Vec::from(parts.clone()) {
                    let own = part.test(pool)?;
                    all = pool.build(match combination {
                        Combination::Union => all + own - all * own,
                        Combination::Difference => all * (1.0 - own),
                        Combination::Intersection => all * own,
                    });
                }
                Some(all)
            }
            solid => {
                solid.numbers_in(pool).map(|(form, numbers)| test_of_solid(pool, &form, &numbers))
            }
        }
    }
}

fn test_of_solid(pool: &mut Pool, form: &Form, numbers: &[Expr]) -> Expr {
    let (at, pairs) = (Formula::Variable, numbers.as_chunks::<2>().0);
    match form {
        Form::Ball => {
            let (center, radius) = numbers.split_at(numbers.len() - 1);
            let square =
                |(variable, &middle): (usize, &Expr)| pool.build((at(variable) - middle).pow(2.0));
            let squares: Vec<Expr> = center.iter().enumerate().map(square).collect();
            let sum = pool.sum(squares);
            pool.build(sum.is_below(radius[0] * radius[0]))
        }
        Form::Box(variables) => {
            variables.iter().zip(pairs).fold(pool.number(1.0), |all, (&variable, &[low, high])| {
                pool.build(all * low.is_below(at(variable)) * at(variable).is_below(high))
            })
        }
        // The winding number: each edge that passes to the right of the point counts by its direction.
        Form::Polygon => {
            let mut windings = Vec::new();
            let edges = pairs.iter().zip(pairs.iter().cycle().skip(1));
            for (from, to) in edges.filter(|(from, to)| from[1] != to[1]) {
                let passes = at(1).is_below(to[1]) - at(1).is_below(from[1]);
                let crossing = from[0] + (to[0] - from[0]) / (to[1] - from[1]) * (at(1) - from[1]);
                windings.push(pool.build(passes * at(0).is_below(crossing)));
            }
            let winding = pool.sum(windings);
            pool.power(winding, 2.0)
        }
    }
}

impl Domain {
    /// The part of the region that is within a shape.
    pub fn within(&self, shape: &Shape) -> Domain {
        let region = match &self.region {
            None => shape.clone(),
            Some(region) => Shape::Combined(
                vec![
                    (Combination::Union, region.clone()),
                    (Combination::Intersection, shape.clone()),
                ]
                .into(),
            ),
        };
        Domain { region: Some(region), ..self.clone() }
    }

    /// The point, or one within rounding of it, that is clearly inside a shape. `None` if there is none.
    pub fn nudged_into(&self, shape: &Shape, point: &[f64]) -> Option<Vec<f64>> {
        let size = self.space().map(|index| self.variables[index].length()).fold(0.0, f64::max);
        let reach = STEPS_INTO_A_SHAPE[STEPS_INTO_A_SHAPE.len() - 1] * size;
        let level = shape.level_within(point, 2.0 * reach);
        if level.abs() > reach {
            return (level < 0.0).then(|| point.to_vec());
        }
        let is_inside = |point: &Vec<f64>| shape.contains(point) && self.is_inside(point);
        // Towards each corner of a small cube, since the point may be at a corner of the shape.
        let towards = |corner: usize, step: f64| {
            let mut moved = point.to_vec();
            for variable in self.space() {
                moved[variable] +=
                    step * size * if corner >> (variable % 3) & 1 == 0 { 1.0 } else { -1.0 };
            }
            moved
        };
        STEPS_INTO_A_SHAPE
            .into_iter()
            .flat_map(|step| (0..8).map(move |corner| towards(corner, step)))
            .find(is_inside)
    }

    /// Whether these points of a face are only where a ball touches it. Rounding gives such a contact a little width.
    pub fn is_only_touched(&self, face: &Patch, points: &Points) -> bool {
        let Some((across, side)) = face.face(self) else { return false };
        let touches = |solid: &Shape| {
            let Shape::Ball { center, radius } = solid else { return false };
            let Some(middle) = center.get(across) else { return false };
            let is_near = |(variable, &own): (usize, &f64)| {
                let reach = WIDEST_CONTACT * radius;
                variable == across
                    || points.coordinates[variable].iter().all(|at| (at - own).abs() < reach)
            };
            self.variables[across].side_at(middle + side.outward() * radius) == Some(side)
                && center.iter().enumerate().all(is_near)
        };
        self.region.iter().flat_map(Shape::solids).any(touches)
    }

    /// The point a hair from a surface, behind it (`side` = -1) or ahead of it (1) along the normal.
    pub fn point_beside(&self, point: &[f64], normal: &[f64], side: f64) -> Vec<f64> {
        let step = side * self.hair_along(normal);
        point.iter().zip(normal).map(|(at, component)| at + step * component).collect()
    }
}
