//! The curved or slanting surfaces that cut through cells: the sides of shapes, and steps in coefficients.

use serde::{Deserialize, Serialize};

use super::frame::{Point, as_columns};
use crate::geometry::vector::{dot, minus};
use crate::symbolic::{Expr, Pool, Program};

/// Each is where a *level* function is zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Surface {
    /// In as many of the first axes as the centre has coordinates.
    Sphere { centre: Vec<f64>, radius: f64 },
    /// A polygon's edge, in the first two axes. Its level is that of the whole line.
    Edge([[f64; 2]; 2]),
    /// The plane of a mesh's face, by one of its points and its unit normal.
    Flat { origin: Point, normal: Point },
    /// An expression of the variables, and then its slope along each.
    Zeros(Vec<Expr>),
}

#[derive(Debug)]
pub struct Surfaces {
    pub list: Vec<Surface>,
    pub pool: Pool,
    dimension: usize,
    /// For each surface, the programs of its level and of its slopes, if it is an expression.
    programs: Vec<[Program; 2]>,
}

impl Surfaces {
    pub fn new(list: Vec<Surface>, pool: Pool, dimension: usize) -> Self {
        let programs = |surface: &Surface| match surface {
            Surface::Zeros(all) => [&all[..1], &all[1..]].map(|roots| Program::new(&pool, roots)),
            _ => Default::default(),
        };
        Surfaces { programs: list.iter().map(programs).collect(), list, pool, dimension }
    }

    pub fn levels(&self, surface: usize, points: &[Point]) -> Vec<f64> {
        match &self.list[surface] {
            Surface::Sphere { centre, radius } => {
                let square = |point: &Point| {
                    centre.iter().zip(point).map(|(c, x)| (x - c) * (x - c)).sum::<f64>()
                };
                points.iter().map(|point| square(point).sqrt() - radius).collect()
            }
            Surface::Edge([from, to]) => {
                let side = |at: &Point| {
                    (at[0] - from[0]) * (to[1] - from[1]) - (at[1] - from[1]) * (to[0] - from[0])
                };
                points.iter().map(side).collect()
            }
            Surface::Flat { origin, normal } => {
                points.iter().map(|&point| dot(*normal, minus(point, *origin))).collect()
            }
            Surface::Zeros(_) => self.run(&self.programs[surface][0], points).swap_remove(0),
        }
    }

    /// The unit vector along which the level rises fastest. It is zero where there is none.
    pub fn normal(&self, surface: usize, point: &Point) -> Point {
        let slopes: Vec<f64> = match &self.list[surface] {
            Surface::Sphere { centre, .. } => {
                centre.iter().zip(point).map(|(c, x)| x - c).collect()
            }
            Surface::Edge([from, to]) => vec![to[1] - from[1], from[0] - to[0]],
            Surface::Flat { normal, .. } => normal.to_vec(),
            Surface::Zeros(_) => self.run(&self.programs[surface][1], &[*point]).concat(),
        };
        let length = slopes.iter().copied().fold(0.0, f64::hypot);
        let component = |axis: usize| {
            slopes.get(axis).filter(|_| length.is_normal()).map(|slope| slope / length)
        };
        std::array::from_fn(|axis| component(axis).unwrap_or(0.0))
    }

    /// For each point, a bit for each of some surfaces, which is set on its positive side.
    pub fn sides(&self, surfaces: &[usize], points: &[Point]) -> Vec<u64> {
        let mut sides = vec![0; points.len()];
        for (bit, &surface) in surfaces.iter().enumerate() {
            let levels = sides.iter_mut().zip(self.levels(surface, points));
            levels.for_each(|(side, level)| *side |= u64::from(level >= 0.0) << bit);
        }
        sides
    }

    fn run(&self, program: &Program, points: &[Point]) -> Vec<Vec<f64>> {
        as_columns(points, self.dimension).run(&self.pool, program)
    }
}
