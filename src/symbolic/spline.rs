//! The tensor product of cubic splines with not-a-knot ends, which is exact for cubics.

use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub struct Spline {
    pub axes: Vec<Vec<f64>>,
    /// Grid `i` holds the values differentiated twice along each axis whose bit is set in `i`.
    /// Within a grid the last axis runs fastest.
    grids: Vec<Vec<f64>>,
}

impl Spline {
    pub fn new(axes: Vec<Vec<f64>>, values: Vec<f64>) -> Self {
        let mut grids = vec![values];
        for (axis, knots) in axes.iter().enumerate() {
            let stride: usize = axes[axis + 1..].iter().map(Vec::len).product();
            for mut grid in grids.clone() {
                for block in grid.chunks_mut(stride * knots.len()) {
                    for offset in 0..stride {
                        let line: Vec<f64> =
                            block[offset..].iter().step_by(stride).copied().collect();
                        let slots = block[offset..].iter_mut().step_by(stride);
                        slots
                            .zip(curvatures(knots, &line))
                            .for_each(|(slot, curvature)| *slot = curvature);
                    }
                }
                grids.push(grid);
            }
        }
        Spline { axes, grids }
    }

    /// At a knot, a third derivative is that of the interval which starts there.
    pub fn at(&self, point: &[f64], orders: &[u8]) -> f64 {
        let mut cells = [(0, [0.0; 4]); 3];
        for (axis, knots) in self.axes.iter().enumerate() {
            let cell =
                knots.partition_point(|&knot| knot <= point[axis]).clamp(1, knots.len() - 1) - 1;
            let width = knots[cell + 1] - knots[cell];
            let along = (point[axis] - knots[cell]) / width;
            let of_end = |s: f64, sign: f64| {
                let [value, curvature] = match orders[axis] {
                    0 => [s, (s * s * s - s) / 6.0],
                    1 => [1.0, (3.0 * s * s - 1.0) / 6.0],
                    2 => [0.0, s],
                    3 => [0.0, 1.0],
                    _ => [0.0, 0.0],
                };
                let factor = (sign / width).powi(orders[axis].into());
                [factor * value, factor * width * width * curvature]
            };
            let ([a, b], [c, d]) = (of_end(1.0 - along, -1.0), of_end(along, 1.0));
            cells[axis] = (cell, [a, b, c, d]);
        }
        // Two bits for each axis choose the value or the curvature, at the near or the far end.
        let term = |choices: usize| {
            let (mut factor, mut grid, mut index) = (1.0, 0, 0);
            for (axis, (knots, (cell, weights))) in self.axes.iter().zip(&cells).enumerate() {
                let choice = (choices >> (2 * axis)) & 3;
                factor *= weights[choice];
                grid |= (choice & 1) << axis;
                index = index * knots.len() + cell + choice / 2;
            }
            factor * self.grids[grid][index]
        };
        (0..1 << (2 * self.axes.len())).map(term).sum()
    }

    pub fn is_consistent(&self, arguments: usize) -> bool {
        let size = self.axes.iter().try_fold(1usize, |size, axis| size.checked_mul(axis.len()));
        self.axes.len() == arguments
            && self.axes.iter().all(|axis| axis.len() > 1)
            && self.grids.len() == 1 << arguments
            && self.grids.iter().all(|grid| Some(grid.len()) == size)
    }
}

/// The spline's second derivative at each knot.
fn curvatures(knots: &[f64], values: &[f64]) -> Vec<f64> {
    let count = knots.len();
    let width = |cell: usize| knots[cell + 1] - knots[cell];
    let slope = |cell: usize| (values[cell + 1] - values[cell]) / width(cell);
    match count {
        2 => return vec![0.0; 2],
        3 => return vec![2.0 * (slope(1) - slope(0)) / (width(0) + width(1)); 3],
        _ => {}
    }
    // One row for each inner knot: below, on and above the diagonal, and the right side.
    let row = |knot: usize| {
        let (before, after) = (width(knot - 1), width(knot));
        [before, 2.0 * (before + after), after, 6.0 * (slope(knot) - slope(knot - 1))]
    };
    let mut rows: Vec<[f64; 4]> = (1..count - 1).map(row).collect();
    // An end's curvature continues the line through the next two, which takes it out of the system.
    let (last, ratios) = (count - 3, [width(0) / width(1), width(count - 2) / width(count - 3)]);
    for (row, outer, inner, ratio) in [(0, 0, 2, ratios[0]), (last, 2, 0, ratios[1])] {
        let weight = std::mem::take(&mut rows[row][outer]);
        rows[row][1] += weight * (1.0 + ratio);
        rows[row][inner] -= weight * ratio;
    }
    for row in 1..=last {
        let factor = rows[row][0] / rows[row - 1][1];
        rows[row][1] -= factor * rows[row - 1][2];
        rows[row][3] -= factor * rows[row - 1][3];
    }
    let mut found = vec![0.0; count];
    for (row, [_, diagonal, above, right]) in rows.iter().enumerate().rev() {
        found[row + 1] = (right - above * found[row + 2]) / diagonal;
    }
    found[0] = found[1] + ratios[0] * (found[1] - found[2]);
    found[count - 1] = found[count - 2] + ratios[1] * (found[count - 2] - found[count - 3]);
    found
}
