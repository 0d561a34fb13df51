//! Values over a plane, reduced to what a picture can hold.

use super::axis::{Axis, is_drawable};
use super::shading::Shading;
use super::style_sheet::{LARGEST_MAP_DOT, MAP_DOT_SHARE, SMALL_DOT};
use crate::report::drawing::{Frame, Image, Mark};
use crate::report::tuning::{
    FEWEST_GRID_LINES, FINEST_CELLS, GRID_CELLS, MOST_DOTS, MOST_NODES_PER_POINT, OUTER_CELL_REACH,
    POINTS_IN_A_CELL,
};

pub enum Spots {
    /// Equal cells that fill the plane, in rows from the bottom. NaN is left blank.
    Cells {
        width: usize,
        values: Vec<f64>,
    },
    /// The same for the surface of a solid, with how brightly each cell is lit.
    Lit {
        width: usize,
        values: Vec<f64>,
        light: Vec<f64>,
    },
    Dots {
        places: Vec<[f64; 2]>,
        values: Vec<f64>,
    },
}

/// What a cell shows when several points fall in it.
#[derive(Clone, Copy)]
pub enum Merge {
    Mean,
    Largest,
}

impl Merge {
    fn apply(self, cells: usize, members: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut merged = vec![(f64::NAN, 0.0); cells];
        for (cell, value) in members.filter(|&(_, value)| is_drawable(value)) {
            let (kept, count) = &mut merged[cell];
            *count += 1.0;
            *kept = match self {
                _ if kept.is_nan() => value,
                Merge::Mean => *kept + (value - *kept) / *count,
                Merge::Largest => {
                    std::cmp::max_by(*kept, value, |a, b| a.abs().total_cmp(&b.abs()))
                }
            };
        }
        merged.into_iter().map(|(value, _)| value).collect()
    }
}

impl Spots {
    /// Blocks if the points form a grid, which may be uneven, and have gaps if it is large; otherwise dots, or cells if there are many.
    pub fn of(columns: [&[f64]; 2], ranges: [[f64; 2]; 2], values: &[f64], merge: Merge) -> Self {
        let levels = columns.map(distinct);
        let (count, nodes) = (values.len(), levels[0].len().saturating_mul(levels[1].len()));
        if levels.iter().all(|levels| levels.len() >= FEWEST_GRID_LINES)
            && nodes <= if count > MOST_DOTS { MOST_NODES_PER_POINT * count } else { count }
        {
            let rank = |axis: usize, row: usize| {
                levels[axis].partition_point(|&level| level < columns[axis][row])
            };
            let node = |row| (rank(1, row) * levels[0].len() + rank(0, row), values[row]);
            let nodes = merge.apply(nodes, (0..count).map(node));
            let [across, up] = [0, 1].map(|axis| nearest_levels(&levels[axis], ranges[axis]));
            let cell = |(i, j): (usize, usize)| nodes[j * levels[0].len() + i];
            let cells = up.iter().flat_map(|&j| across.iter().map(move |&i| i.zip(j)));
            let values = cells.map(|node| node.map_or(f64::NAN, cell)).collect();
            return Spots::Cells { width: across.len(), values };
        }
        if count <= MOST_DOTS {
            let places = (0..count).map(|row| columns.map(|column| column[row])).collect();
            return Spots::Dots { places, values: values.to_vec() };
        }
        let side = (count / POINTS_IN_A_CELL).isqrt().min(FINEST_CELLS);
        let index = |axis: usize, row: usize| {
            let [low, high] = ranges[axis];
            (((columns[axis][row] - low) / (high - low) * side as f64) as usize).min(side - 1)
        };
        let cell = |row| (index(1, row) * side + index(0, row), values[row]);
        let merged = merge.apply(side * side, (0..count).map(cell));
        // Repeating the cells keeps a viewer from blurring them.
        let repeats = FINEST_CELLS.div_ceil(side);
        let width = side * repeats;
        let value = |cell: usize| merged[cell / width / repeats * side + cell % width / repeats];
        Spots::Cells { width, values: (0..width * width).map(value).collect() }
    }

    pub fn values(&self) -> &[f64] {
        match self {
            Spots::Cells { values, .. }
            | Spots::Lit { values, .. }
            | Spots::Dots { values, .. } => values,
        }
    }

    pub(super) fn marks(&self, frame: Frame, [x, y]: [&Axis; 2], shading: &Shading) -> Vec<Mark> {
        let (places, values) = match self {
            Spots::Dots { places, values } => (places, values),
            Spots::Cells { width, values } | Spots::Lit { width, values, .. } => {
                let cells = values.rchunks(*width).flatten().map(|&value| shading.level(value));
                let mut image = shading.image(*width, cells.collect());
                if let Spots::Lit { light, .. } = self {
                    image.light =
                        Some(light.rchunks(*width).flatten().map(|&lit| lit as f32).collect());
                }
                return vec![Mark::Image(frame, image)];
            }
        };
        let radius = (MAP_DOT_SHARE * (frame.width * frame.height / places.len() as f32).sqrt())
            .clamp(SMALL_DOT, LARGEST_MAP_DOT);
        let mut rows: Vec<usize> = (0..values.len()).collect();
        rows.retain(|&row| shading.level(values[row]) != Image::BLANK);
        // The largest go on top.
        rows.sort_by_key(|&row| {
            let level = shading.level(values[row]);
            (level.abs_diff(shading.level(0.0)), level)
        });
        let dots = |rows: &[usize]| Mark::Dots {
            centres: rows
                .iter()
                .map(|&row| frame.at(x.fraction(places[row][0]), y.fraction(places[row][1])))
                .collect(),
            radius,
            colour: shading.palette[usize::from(shading.level(values[rows[0]]))],
        };
        rows.chunk_by(|&a, &b| shading.level(values[a]) == shading.level(values[b]))
            .map(dots)
            .collect()
    }
}

/// The different values, in order.
fn distinct(values: &[f64]) -> Vec<f64> {
    let mut levels = values.to_vec();
    levels.dedup();
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// For each cell along a range, the nearest level. The outermost reach only half a step outwards.
fn nearest_levels(levels: &[f64], [low, high]: [f64; 2]) -> Vec<Option<usize>> {
    let cells = levels.len().clamp(*GRID_CELLS.start(), *GRID_CELLS.end());
    let borders: Vec<f64> = levels.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
    let reach = |level: f64, border: f64| level + OUTER_CELL_REACH * (level - border);
    let covered =
        reach(levels[0], borders[0])..=reach(levels[levels.len() - 1], borders[borders.len() - 1]);
    let nearest = |cell: usize| {
        let at = low + (high - low) * (cell as f64 + 0.5) / cells as f64;
        covered.contains(&at).then(|| borders.partition_point(|&border| border < at))
    };
    (0..cells).map(nearest).collect()
}
