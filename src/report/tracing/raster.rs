//! A value at each node of a lattice.

use super::crossings;
use super::lattice::{Lattice, Path, between};
use super::tuning::{LEAST_SLOPE, SPREAD};

/// NaN stands for no value.
#[derive(Clone)]
pub struct Raster {
    pub lattice: Lattice,
    pub values: Vec<f64>,
}

impl Raster {
    /// With values a little way past the edges of those that it has.
    pub fn spread(&self) -> Raster {
        let (width, mut values) = (self.lattice.size[0], self.values.clone());
        for _ in 0..SPREAD {
            let known = values.clone();
            for (node, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
                let neighbours = [
                    (node % width > 0).then(|| node - 1),
                    (node % width + 1 < width).then_some(node + 1),
                    node.checked_sub(width),
                    Some(node + width),
                ];
                let near = neighbours.into_iter().filter_map(|other| known.get(other?));
                let (sum, count) = near
                    .filter(|value| !value.is_nan())
                    .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
                *value = sum / count;
            }
        }
        Raster { lattice: self.lattice, values }
    }

    /// Bilinear between the nodes, and linear past the outermost.
    pub(super) fn at(&self, indices: [f64; 2]) -> f64 {
        let size = self.lattice.size;
        let [column, row] = [0, 1].map(|k| (indices[k] as usize).min(size[k] - 2));
        let (node, across) = (row * size[0] + column, indices[0] - column as f64);
        let along =
            |node: usize| (1.0 - across) * self.values[node] + across * self.values[node + 1];
        along(node) + (indices[1] - row as f64) * (along(node + size[0]) - along(node))
    }

    /// The lines on which it takes each of some evenly spaced levels. They pass only through the
    /// squares whose corners `is_smooth` accepts.
    pub fn contours(&self, levels: &[f64], is_smooth: impl Fn([usize; 4]) -> bool) -> Vec<Path> {
        let (Raster { lattice, values }, mut paths) = (self, Vec::new());
        let [first, .., last] = *levels else { return paths };
        let least = LEAST_SLOPE * (last - first) / lattice.size[0].max(lattice.size[1]) as f64;
        let is_open = |corners: [usize; 4]| {
            let [a, b, c, d] = corners.map(|corner| values[corner]);
            (a - c).abs() + (b - d).abs() > least && is_smooth(corners)
        };
        for &level in levels {
            let is_above: Vec<bool> = values.iter().map(|&value| value > level).collect();
            for line in crossings::lines(lattice.size[0], &is_above, is_open) {
                let cut = |&[above, below]: &[usize; 2]| {
                    let share = (values[above] - level) / (values[above] - values[below]);
                    between(lattice.indices(above), lattice.indices(below), share)
                };
                let mut path: Path = line.iter().map(cut).collect();
                path.insert(0, self.pushed_to_the_edge(path[0]));
                path.push(self.pushed_to_the_edge(path[path.len() - 1]));
                paths.push(path.into_iter().map(|indices| lattice.position(indices)).collect());
            }
        }
        paths
    }

    /// The outermost nodes are half a cell short of the rectangle's edge.
    fn pushed_to_the_edge(&self, indices: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k| match indices[k] {
            0.0 => -0.5,
            index if index == (self.lattice.size[k] - 1) as f64 => index + 0.5,
            index => index,
        })
    }
}
