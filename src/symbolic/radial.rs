//! Interpolation of scattered values by `(r² + c²)^(3/2)` about each point, plus a linear function.
//!
//! Distances count each argument's range as 1, since the arguments may have different units.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat};
use serde::{Deserialize, Serialize};

use super::tuning;

type Position = [f64; 3];

#[derive(Debug, Serialize, Deserialize)]
pub struct Radial {
    /// `c²`. With `c` near the points' spacing, the function is smooth and the system still well posed.
    rounding: f64,
    weights: Vec<(Position, f64)>,
    /// The constant, then the slopes.
    linear: [f64; 4],
}

fn position(point: &[f64], bounds: &[[f64; 2]]) -> Position {
    std::array::from_fn(|axis| {
        bounds.get(axis).map_or(0.0, |[low, high]| (point[axis] - low) / (high - low))
    })
}

impl Radial {
    pub fn new(rows: &[(Vec<f64>, f64)], bounds: &[[f64; 2]]) -> Option<Self> {
        let (count, size) = (rows.len(), rows.len() + 1 + bounds.len());
        let positions: Vec<Position> =
            rows.iter().map(|(point, _)| position(point, bounds)).collect();
        let rounding =
            tuning::RADIAL_ROUNDING.powi(2) * (count as f64).powf(-2.0 / bounds.len() as f64);
        let entry = |row: usize, column: usize| match (
            positions.get(row.min(column)),
            positions.get(row.max(column)),
        ) {
            (Some(a), Some(b)) => {
                let square = rounding + (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>();
                square * square.sqrt()
            }
            (Some(a), None) => [1.0, a[0], a[1], a[2]][row.max(column) - count],
            _ => 0.0,
        };
        let matrix = Mat::from_fn(size, size, entry);
        let values = Col::from_fn(size, |row| rows.get(row).map_or(0.0, |row| row.1));
        let solved = matrix.partial_piv_lu().solve(&values);
        let is_sound = solved.is_all_finite()
            && solved.norm_max() <= tuning::LARGEST_RADIAL_WEIGHT * values.norm_max();
        is_sound.then(|| Radial {
            rounding,
            linear: std::array::from_fn(|index| {
                if count + index < size { solved[count + index] } else { 0.0 }
            }),
            weights: positions.iter().copied().zip(solved.iter().copied()).collect(),
        })
    }

    pub fn at(&self, point: &[f64], orders: &[u8; 3], bounds: &[[f64; 2]]) -> f64 {
        let (here, orders) = (position(point, bounds), orders.map(i32::from));
        let total: i32 = orders.iter().sum();
        let mut value = match total {
            0 => {
                self.linear[0] + (0..3).map(|axis| self.linear[axis + 1] * here[axis]).sum::<f64>()
            }
            1 => (0..3).map(|axis| self.linear[axis + 1] * f64::from(orders[axis])).sum(),
            _ => 0.0,
        };
        // A derivative of g(r²) is a sum over the ways of pairing its variables off, as in Hermite's polynomials.
        let pairings = (0..=orders[0] / 2).flat_map(|a| {
            (0..=orders[1] / 2).flat_map(move |b| (0..=orders[2] / 2).map(move |c| [a, b, c]))
        });
        for pairs in pairings {
            let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
            let single: [i32; 3] = std::array::from_fn(|axis| orders[axis] - 2 * pairs[axis]);
            let ways = |axis: usize| {
                factorial(orders[axis]) / (factorial(pairs[axis]) * factorial(single[axis]))
            };
            let of_g = total - pairs.iter().sum::<i32>();
            let factor = (0..3).map(ways).product::<f64>()
                * (0..of_g).map(|k| 1.5 - f64::from(k)).product::<f64>();
            let part = |(centre, weight): &(Position, f64)| {
                let (mut square, mut product) = (self.rounding, *weight);
                for axis in 0..3 {
                    let offset = here[axis] - centre[axis];
                    square += offset * offset;
                    (0..single[axis]).for_each(|_| product *= 2.0 * offset);
                }
                (0..of_g).fold(product * square * square.sqrt(), |product, _| product / square)
            };
            value += factor * self.weights.iter().map(part).sum::<f64>();
        }
        bounds
            .iter()
            .zip(orders)
            .fold(value, |value, ([low, high], order)| value / (high - low).powi(order))
    }
}
