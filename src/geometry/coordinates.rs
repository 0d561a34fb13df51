//! Curvilinear coordinates. The variables of space are the radius, and then the angles or the height.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

use crate::symbolic::{Expr, Pool};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Coordinates {
    /// `(r)` or `(r, theta)`.
    Polar,
    /// `(r)`, `(r, z)` or `(r, theta, z)`.
    Cylindrical,
    /// `(r)`, `(r, theta)` or `(r, theta, phi)`, with `theta` measured from the pole.
    Spherical,
}

/// Lengths and bends along each direction: first those of the variables, then those that symmetry hides.
pub struct Metric {
    /// The length of a unit step.
    pub lengths: Vec<Expr>,
    /// `bends[i][k]` is how fast direction `i` stretches, per length along direction `k`.
    pub bends: Vec<Vec<Expr>>,
    /// The volume of a unit step in every variable, taken all round the hidden directions.
    pub volume: Expr,
}

impl Coordinates {
    /// The variable that goes round the axis, if so many variables have one.
    pub fn azimuth(self, count: usize) -> Option<usize> {
        match (self, count) {
            (Coordinates::Polar, 2) | (Coordinates::Cylindrical, 3) => Some(1),
            (Coordinates::Spherical, 3) => Some(2),
            _ => None,
        }
    }

    /// Whether this value of a variable is on the axis, or at the centre.
    pub fn is_axis(self, variable: usize, value: f64) -> bool {
        match (self, variable) {
            (_, 0) => value == 0.0,
            (Coordinates::Spherical, 1) => value.sin().abs() < 4.0 * f64::EPSILON,
            _ => false,
        }
    }
}

impl Metric {
    /// `point` has the value of each variable of space. Without coordinates it is Cartesian.
    pub fn new(pool: &mut Pool, coordinates: Option<Coordinates>, point: &[Expr]) -> Self {
        let (zero, one, count) = (pool.number(0.0), pool.number(1.0), point.len());
        let radius = point.first().copied().unwrap_or(one);
        let (lengths, hidden_angle) = match (coordinates, count) {
            (None, _) => (vec![one; count], 1.0),
            (Some(Coordinates::Spherical), 1) => (vec![one, radius, radius], 4.0 * PI),
            (Some(Coordinates::Spherical), _) => (
                vec![one, radius, pool.build(radius * point[1].sin())],
                if count == 2 { TAU } else { 1.0 },
            ),
            (_, 1) => (vec![one, radius], TAU),
            (Some(Coordinates::Polar), _) => (vec![one, radius], 1.0),
            (_, 2) => (vec![one, one, radius], TAU),
            _ => (vec![one, radius, one], 1.0),
        };
        let mut bends = vec![vec![zero; count]; lengths.len()];
        for (bends, _) in bends.iter_mut().zip(&lengths).filter(|(_, length)| **length != one) {
            bends[0] = pool.build(1.0 / radius);
        }
        if coordinates == Some(Coordinates::Spherical) && count > 1 {
            bends[2][1] = pool.build(point[1].cos() / lengths[2]);
        }
        let volume =
            lengths.iter().fold(pool.number(hidden_angle), |all, &length| pool.mul(all, length));
        Metric { lengths, bends, volume }
    }

    /// How fast a cross-section grows, per length along a variable.
    pub fn spreading(&self, pool: &mut Pool, variable: usize) -> Expr {
        pool.sum(self.bends.iter().map(|bends| bends[variable]))
    }

    /// From the unit normal among the variables: the true one, and the area of a unit patch of the surface.
    pub fn surface(&self, pool: &mut Pool, count: usize) -> (Vec<Expr>, Expr) {
        let normal: Vec<Expr> = (0..count).map(|variable| pool.normal(variable)).collect();
        if self.lengths[..count].iter().all(|&length| pool.as_number(length) == Some(1.0)) {
            return (normal, self.volume);
        }
        let slopes = Vec::from_iter(
            normal.iter().zip(&self.lengths).map(|(&n, &length)| pool.div(n, length)),
        );
        let squares = Vec::from_iter(slopes.iter().map(|&slope| pool.power(slope, 2.0)));
        let square = pool.sum(squares);
        let size = pool.build(square.sqrt());
        (slopes.iter().map(|&slope| pool.div(slope, size)).collect(), pool.mul(self.volume, size))
    }
}
