//! Solids in space, and their unions, differences and intersections.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::box_tree::{Bounds, BoxTree};
use super::tuning::LEAST_REACH;
use super::{Form, Mesh, Outline, Varying};
use crate::symbolic::{Expr, Pool};

/// A solid reaches without end along the variables that it does not name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    /// A ball in the first variables, as many of them as the centre has coordinates.
    Ball { center: Vec<f64>, radius: f64 },
    /// Each variable with its two ends.
    Box(Vec<(usize, [f64; 2])>),
    /// In the first two variables. Its edges do not cross.
    Polygon(Outline),
    /// In all the space variables. A named part that is not closed has no inside, and serves only as a place.
    Mesh(Mesh),
    /// A ball, a box or a polygon that depends on the parameters. A point meets the one for its own.
    Varying(Arc<Varying>),
    /// Each part is combined in turn with what came before, starting from the empty set.
    Combined(Parts),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Combination {
    Union,
    Difference,
    Intersection,
}

/// The parts of a combined shape, with an index of where each has an effect. It is stored as their list.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<(Combination, Shape)>", into = "Vec<(Combination, Shape)>")]
pub struct Parts(Arc<IndexedParts>);

#[derive(Debug)]
struct IndexedParts {
    list: Vec<(Combination, Shape)>,
    tree: BoxTree,
    /// Of the whole shape, as are `variables` and `parameters`.
    bounds: Bounds,
    variables: Vec<usize>,
    parameters: Vec<usize>,
}

impl From<Vec<(Combination, Shape)>> for Parts {
    fn from(list: Vec<(Combination, Shape)>) -> Self {
        // An intersection removes what is far from it, so it has an effect everywhere.
        let effect = |(combination, part): &(Combination, Shape)| match combination {
            Combination::Union | Combination::Difference => part.bounds(),
            Combination::Intersection => Bounds::EVERYTHING,
        };
        let tree = BoxTree::of_scattered(&Vec::from_iter(list.iter().map(effect)));
        let added = list.iter().filter(|(combination, _)| *combination == Combination::Union);
        let bounds = added.map(effect).fold(Bounds::NOTHING, Bounds::with);
        let variables = in_order(list.iter().flat_map(|(_, part)| part.variables()));
        let parameters = in_order(list.iter().flat_map(|(_, part)| part.parameters()));
        Parts(Arc::new(IndexedParts { list, tree, bounds, variables, parameters }))
    }
}

impl From<Parts> for Vec<(Combination, Shape)> {
    fn from(parts: Parts) -> Self {
        parts.0.list.clone()
    }
}

impl PartialEq for Parts {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.list == other.0.list
    }
}

impl Parts {
    fn iter(&self) -> impl Iterator<Item = &(Combination, Shape)> {
        self.0.list.iter()
    }

    /// Those that can have an effect within a box, in order.
    fn meeting(&self, query: Bounds) -> impl Iterator<Item = &(Combination, Shape)> {
        self.0.tree.meeting(query).into_iter().map(|index| &self.0.list[index])
    }
}

fn in_order(variables: impl Iterator<Item = usize>) -> Vec<usize> {
    std::collections::BTreeSet::from_iter(variables).into_iter().collect()
}

impl Shape {
    /// The solid that some numbers stand for.
    pub fn of(form: &Form, numbers: &[f64]) -> Shape {
        let pairs = numbers.as_chunks().0.iter().copied();
        match form {
            Form::Ball => {
                let (center, radius) = numbers.split_at(numbers.len() - 1);
                Shape::Ball { center: center.to_vec(), radius: radius[0] }
            }
            Form::Box(variables) => Shape::Box(variables.iter().copied().zip(pairs).collect()),
            Form::Polygon => Shape::Polygon(Vec::from_iter(pairs).into()),
        }
    }

    /// The form of a ball, a box or a polygon, and its numbers as expressions of the parameters.
    pub fn numbers_in(&self, pool: &mut Pool) -> Option<(Form, Vec<Expr>)> {
        let (form, numbers) = match self {
            Shape::Ball { center, radius } => (Form::Ball, [&center[..], &[*radius]].concat()),
            Shape::Box(ranges) => {
                let (variables, ends): (_, Vec<[f64; 2]>) = ranges.iter().copied().unzip();
                (Form::Box(variables), ends.concat())
            }
            Shape::Polygon(corners) => (Form::Polygon, corners.concat()),
            Shape::Varying(solid) => return Some((solid.form.clone(), solid.numbers_in(pool))),
            Shape::Mesh(_) | Shape::Combined(_) => return None,
        };
        Some((form, numbers.into_iter().map(|number| pool.number(number)).collect()))
    }

    /// The parameters that it depends on, in order.
    pub fn parameters(&self) -> Vec<usize> {
        match self {
            Shape::Varying(solid) => in_order(solid.variables()),
            Shape::Combined(parts) => parts.0.parameters.clone(),
            _ => Vec::new(),
        }
    }

    /// The shape for a point's parameters.
    pub fn at(&self, point: &[f64]) -> Shape {
        match self {
            Shape::Varying(solid) => Shape::of(&solid.form, &solid.numbers_at(point)),
            Shape::Combined(parts) if !parts.0.parameters.is_empty() => {
                let fixed = parts.iter().map(|(combination, part)| (*combination, part.at(point)));
                Shape::Combined(Vec::from_iter(fixed).into())
            }
            fixed => fixed.clone(),
        }
    }

    /// The level function: negative inside, positive outside, and no larger in magnitude than the
    /// distance from the surface. It looks at every part, which [`Shape::level_within`] does not.
    pub fn level(&self, point: &[f64]) -> f64 {
        self.level_within(point, f64::INFINITY)
    }

    /// Whether a point is strictly inside.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.level_within(point, LEAST_REACH) < 0.0
    }

    /// Whether its surface passes midway between two points that are very close together.
    pub(super) fn separates(&self, [one, other]: &[Vec<f64>; 2]) -> bool {
        match self {
            Shape::Mesh(mesh) if !mesh.is_closed() => {
                let middle = Vec::from_iter(one.iter().zip(other).map(|(a, b)| a.midpoint(*b)));
                let reach = one.iter().zip(&middle).map(|(a, b)| a - b).fold(0.0, f64::hypot);
                mesh.level_within(&middle, reach) < reach
            }
            _ => self.contains(one) != self.contains(other),
        }
    }

    /// Whether the two surfaces meet only along the edges of their smooth parts.
    pub(super) fn conforms_to(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Mesh(mesh), Shape::Mesh(other)) => mesh.is_from_same_file(other),
            _ => self == other,
        }
    }

    /// The level function cut off at `±reach`, for which only the parts and edges that near are looked at.
    pub fn level_within(&self, point: &[f64], reach: f64) -> f64 {
        let level = match self {
            Shape::Ball { center, radius } => {
                center
                    .iter()
                    .zip(point)
                    .map(|(c, x)| ((x - c) / radius).powi(2))
                    .sum::<f64>()
                    .sqrt()
                    * radius
                    - radius
            }
            Shape::Box(ranges) => {
                let beyond = |&(variable, [low, high]): &(usize, [f64; 2])| {
                    (low - point[variable]).max(point[variable] - high)
                };
                ranges.iter().map(beyond).fold(f64::NEG_INFINITY, f64::max)
            }
            Shape::Polygon(outline) => outline.level_within([point[0], point[1]], reach),
            Shape::Mesh(mesh) => mesh.level_within(point, reach),
            Shape::Varying(_) => self.at(point).level_within(point, reach),
            Shape::Combined(parts) => parts.meeting(Bounds::around(point, reach)).fold(
                reach,
                |level, (combination, part)| {
                    let own = part.level_within(point, reach);
                    match combination {
                        Combination::Union => level.min(own),
                        Combination::Difference => level.max(-own),
                        Combination::Intersection => level.max(own),
                    }
                },
            ),
        };
        if level.abs() > reach { reach.copysign(level) } else { level }
    }

    /// A box that holds it. Outside, the level is at least the distance from this box along any variable.
    pub(super) fn bounds(&self) -> Bounds {
        match self {
            Shape::Ball { center, radius } => Bounds::around(center, *radius),
            Shape::Box(ranges) => Bounds::along(ranges.iter().copied()),
            Shape::Polygon(outline) => outline.bounds(),
            Shape::Mesh(mesh) => mesh.bounds(),
            Shape::Varying(_) => Bounds::EVERYTHING,
            Shape::Combined(parts) => parts.0.bounds,
        }
    }

    /// The balls, boxes, polygons and meshes that it is made of.
    pub fn solids(&self) -> Vec<&Shape> {
        match self {
            Shape::Combined(parts) => parts.iter().flat_map(|(_, part)| part.solids()).collect(),
            solid => vec![solid],
        }
    }

    /// The meshes among its solids.
    pub fn meshes(&self) -> impl Iterator<Item = &Mesh> {
        self.solids().into_iter().filter_map(|solid| match solid {
            Shape::Mesh(mesh) => Some(mesh),
            _ => None,
        })
    }

    /// Where the line along the first variable through a point may cross its surface.
    pub fn crossings(&self, point: &[f64]) -> Vec<f64> {
        match self {
            Shape::Ball { center, radius } => {
                let aside: f64 =
                    center.iter().zip(point).skip(1).map(|(c, x)| (x - c).powi(2)).sum();
                let half = (radius * radius - aside).max(0.0).sqrt();
                vec![center[0] - half, center[0] + half]
            }
            Shape::Box(ranges) => {
                ranges.iter().filter(|range| range.0 == 0).flat_map(|range| range.1).collect()
            }
            Shape::Mesh(mesh) => mesh.crossings(point),
            Shape::Varying(_) => self.at(point).crossings(point),
            Shape::Polygon(outline) => outline.crossings(point[1]),
            Shape::Combined(parts) => {
                let line = Bounds::along(point.iter().map(|&at| [at, at]).enumerate().skip(1));
                parts.meeting(line).flat_map(|(_, part)| part.crossings(point)).collect()
            }
        }
    }

    /// The variables that its solids name, in order.
    pub fn variables(&self) -> Vec<usize> {
        match self {
            Shape::Ball { center, .. } => (0..center.len()).collect(),
            Shape::Box(ranges) => in_order(ranges.iter().map(|&(variable, _)| variable)),
            Shape::Polygon(_) => vec![0, 1],
            Shape::Mesh(mesh) => (0..mesh.dimension()).collect(),
            Shape::Varying(solid) => Shape::of(&solid.form, &vec![0.0; solid.count()]).variables(),
            Shape::Combined(parts) => parts.0.variables.clone(),
        }
    }
}
