//! Solids in space, and their unions, differences and intersections.

use serde::{Deserialize, Serialize};

/// A solid reaches without end along the variables that it does not name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    /// A ball in the first variables, as many of them as the centre has coordinates.
    Ball { center: Vec<f64>, radius: f64 },
    /// Each variable with its two ends.
    Box(Vec<(usize, [f64; 2])>),
    /// In the first two variables. Its edges do not cross.
    Polygon(Vec<[f64; 2]>),
    /// Each part is combined in turn with what came before, starting from the empty set.
    Combined(Vec<(Combination, Shape)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Combination {
    Union,
    Difference,
    Intersection,
}

impl Shape {
    /// The level function: negative inside, positive outside, and no larger in magnitude than the
    /// distance from the surface.
    pub fn level(&self, point: &[f64]) -> f64 {
        match self {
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
            Shape::Polygon(corners) => polygon_level(corners, [point[0], point[1]]),
            Shape::Combined(parts) => {
                parts.iter().fold(f64::INFINITY, |level, (combination, part)| match combination {
                    Combination::Union => level.min(part.level(point)),
                    Combination::Difference => level.max(-part.level(point)),
                    Combination::Intersection => level.max(part.level(point)),
                })
            }
        }
    }

    /// The balls, boxes and polygons that it is made of.
    pub fn solids(&self) -> Vec<&Shape> {
        match self {
            Shape::Combined(parts) => parts.iter().flat_map(|(_, part)| part.solids()).collect(),
            solid => vec![solid],
        }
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
            Shape::Box(_) => self.landmarks(0),
            Shape::Polygon(corners) => {
                let crossing = |[[x0, y0], [x1, y1]]: [[f64; 2]; 2]| {
                    ((y0 > point[1]) != (y1 > point[1]))
                        .then(|| x0 + (point[1] - y0) * (x1 - x0) / (y1 - y0))
                };
                edges(corners).filter_map(crossing).collect()
            }
            Shape::Combined(parts) => {
                parts.iter().flat_map(|(_, part)| part.crossings(point)).collect()
            }
        }
    }

    /// The values of a variable at which its solids begin, end or have a corner.
    pub fn landmarks(&self, variable: usize) -> Vec<f64> {
        match self {
            Shape::Ball { center, radius } => {
                center.get(variable).into_iter().flat_map(|at| [at - radius, at + radius]).collect()
            }
            Shape::Box(ranges) => ranges
                .iter()
                .filter(|range| range.0 == variable)
                .flat_map(|range| range.1)
                .collect(),
            Shape::Polygon(corners) => {
                corners.iter().filter_map(|corner| corner.get(variable).copied()).collect()
            }
            Shape::Combined(parts) => {
                parts.iter().flat_map(|(_, part)| part.landmarks(variable)).collect()
            }
        }
    }

    /// The variables that its solids name, in order.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables: Vec<usize> = match self {
            Shape::Ball { center, .. } => (0..center.len()).collect(),
            Shape::Box(ranges) => ranges.iter().map(|&(variable, _)| variable).collect(),
            Shape::Polygon(_) => vec![0, 1],
            Shape::Combined(parts) => parts.iter().flat_map(|(_, part)| part.variables()).collect(),
        };
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}

pub fn edges(corners: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 2]> + '_ {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

fn polygon_level(corners: &[[f64; 2]], [x, y]: [f64; 2]) -> f64 {
    let (mut square, mut is_inside) = (f64::INFINITY, false);
    for [[x0, y0], [x1, y1]] in edges(corners) {
        let (dx, dy) = (x1 - x0, y1 - y0);
        let along = (((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        square = square.min((x - x0 - along * dx).powi(2) + (y - y0 - along * dy).powi(2));
        // A ray from a point inside crosses the edges an odd number of times.
        is_inside ^= (y0 > y) != (y1 > y) && x < x0 + (y - y0) * dx / dy;
    }
    if is_inside { -square.sqrt() } else { square.sqrt() }
}

/// The first two edges, by their first corners, that meet other than at a shared end.
pub fn crossing_edges(corners: &[[f64; 2]]) -> Option<(usize, usize)> {
    let turn = |[a, b]: [[f64; 2]; 2], c: [f64; 2]| {
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let straddles = |edge, [c, d]: [[f64; 2]; 2]| {
        let (first, second) = (turn(edge, c), turn(edge, d));
        first.min(second) < 0.0 && first.max(second) > 0.0
    };
    let all: Vec<_> = edges(corners).collect();
    let mut pairs = (0..all.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    pairs.find(|&(first, second)| {
        straddles(all[first], all[second]) && straddles(all[second], all[first])
    })
}
