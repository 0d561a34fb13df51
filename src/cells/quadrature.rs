//! Gauss points in a box that surfaces pass through, and on those surfaces.
//!
//! Each line along one axis is divided where it crosses a surface, and each piece gets Gauss points of
//! its own. The lines are placed in the same way, by where the surfaces meet the two faces that the lines
//! end on (Saye, SIAM J. Sci. Comput. 37, 2015). So points reach into every sliver.

use super::tuning::{FEWEST_POINTS_ON_A_PIECE, INWARD_SHARE, ROOT_SEARCH_INTERVALS};
use crate::geometry::gauss;
use crate::model::cells::{Frame, MOST_AXES, Point, Surface, Surfaces};

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    /// Whether it is the plain product of Gauss's rule along each of its axes.
    pub is_product: bool,
}

impl Rule {
    pub fn measure(&self) -> f64 {
        self.weights.iter().sum()
    }

    pub fn select(&self, indices: &[usize]) -> Rule {
        Rule {
            points: indices.iter().map(|&index| self.points[index]).collect(),
            weights: indices.iter().map(|&index| self.weights[index]).collect(),
            is_product: self.is_product && indices.len() == self.points.len(),
        }
    }

    /// The indices of the points that have each key, in the order of the keys.
    pub fn grouped<K: Ord + Copy>(keys: &[K]) -> Vec<(K, Vec<usize>)> {
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by_key(|&index| keys[index]);
        order
            .chunk_by(|&a, &b| keys[a] == keys[b])
            .map(|same| (keys[same[0]], same.to_vec()))
            .collect()
    }
}

/// A surface as it is seen with some axes held at fixed values.
#[derive(Clone, Copy)]
pub struct Section {
    pub surface: usize,
    pub pins: [Option<f64>; MOST_AXES],
}

impl Section {
    pub fn all(surfaces: &[usize]) -> Vec<Section> {
        surfaces.iter().map(|&surface| Section { surface, pins: [None; MOST_AXES] }).collect()
    }

    pub fn pinned(mut self, axis: usize, at: f64) -> Self {
        self.pins[axis] = Some(at);
        self
    }

    fn moved(&self, point: &Point) -> Point {
        std::array::from_fn(|axis| self.pins[axis].unwrap_or(point[axis]))
    }
}

#[derive(Clone, Copy)]
pub struct Quadrature<'a> {
    pub surfaces: &'a Surfaces,
    /// On a whole line.
    pub points: usize,
    /// Whether a short piece of a line gets fewer.
    pub is_thrifty: bool,
}

impl Quadrature<'_> {
    /// Over some axes of a frame, with the others at its centre.
    pub fn over(&self, frame: &Frame, axes: &[usize], sections: &[Section]) -> Rule {
        let steepness = |&axis: &usize| -> f64 {
            let slope = |section: &Section| {
                self.surfaces.normal(section.surface, &section.moved(&frame.centre()))[axis]
            };
            frame.width(axis) * sections.iter().map(|section| slope(section).abs()).sum::<f64>()
        };
        let Some(&axis) = axes.iter().max_by(|a, b| steepness(a).total_cmp(&steepness(b))) else {
            return Rule { points: vec![frame.centre()], weights: vec![1.0], is_product: true };
        };
        let lines = self.lines(frame, axes, axis, sections);
        let mut rule = Rule { is_product: lines.is_product, ..Rule::default() };
        for (line, weight) in lines.points.iter().zip(lines.weights) {
            let mut ends = vec![frame.low[axis], frame.high[axis]];
            for section in sections {
                ends.extend(crossings(
                    self.surfaces,
                    section.surface,
                    frame,
                    axis,
                    &section.moved(line),
                ));
            }
            ends.sort_by(f64::total_cmp);
            ends.dedup_by(|a, b| *a - *b < INWARD_SHARE * frame.width(axis));
            rule.is_product &= ends.len() == 2;
            for piece in ends.windows(2) {
                let length = piece[1] - piece[0];
                let share = if self.is_thrifty { (length / frame.width(axis)).sqrt() } else { 1.0 };
                let count = ((share * self.points as f64).ceil() as usize)
                    .clamp(FEWEST_POINTS_ON_A_PIECE, self.points);
                for &[position, part] in gauss(count) {
                    let mut point = *line;
                    point[axis] = piece[0] + position * length;
                    rule.points.push(point);
                    rule.weights.push(weight * part * length);
                }
            }
        }
        rule
    }

    /// One point of each line along an axis.
    fn lines(&self, frame: &Frame, axes: &[usize], axis: usize, sections: &[Section]) -> Rule {
        let others: Vec<usize> = axes.iter().copied().filter(|&other| other != axis).collect();
        let inner = frame.grown(-INWARD_SHARE);
        let on_faces =
            |section: &Section| [inner.low, inner.high].map(|end| section.pinned(axis, end[axis]));
        self.over(frame, &others, &Vec::from_iter(sections.iter().flat_map(on_faces)))
    }

    /// On one of the surfaces in a frame. The lines along each axis count by the square of the normal's
    /// component there, and those squares sum to 1.
    pub fn on_surface(
        &self,
        frame: &Frame,
        axes: &[usize],
        surface: usize,
        sections: &[Section],
    ) -> Rule {
        let mut rule = Rule::default();
        for &axis in axes {
            let lines = self.lines(frame, axes, axis, sections);
            for (mut point, weight) in lines.points.into_iter().zip(lines.weights) {
                for at in crossings(self.surfaces, surface, frame, axis, &point.clone()) {
                    point[axis] = at;
                    rule.points.push(point);
                    rule.weights.push(weight * self.surfaces.normal(surface, &point)[axis].abs());
                }
            }
        }
        rule
    }
}

/// Where the line along an axis through a point crosses a surface, strictly within the frame.
fn crossings(
    surfaces: &Surfaces,
    surface: usize,
    frame: &Frame,
    axis: usize,
    through: &Point,
) -> Vec<f64> {
    let inner = frame.grown(-INWARD_SHARE);
    let range = [inner.low[axis], inner.high[axis]];
    let levels = |values: &[f64]| {
        let at = |&value: &f64| std::array::from_fn(|k| if k == axis { value } else { through[k] });
        surfaces.levels(surface, &Vec::from_iter(values.iter().map(at)))
    };
    let mut found = match &surfaces.list[surface] {
        Surface::Sphere { centre, radius } if axis < centre.len() => {
            let others = (0..centre.len()).filter(|&other| other != axis);
            let aside: f64 = others.map(|other| (through[other] - centre[other]).powi(2)).sum();
            let half_chord = (radius * radius - aside).sqrt();
            vec![centre[axis] - half_chord, centre[axis] + half_chord]
        }
        Surface::Sphere { .. } => Vec::new(),
        Surface::Edge(_) | Surface::Flat { .. } => {
            let ends = levels(&range);
            vec![range[0] + (range[1] - range[0]) * ends[0] / (ends[0] - ends[1])]
        }
        Surface::Zeros(_) => sign_changes(&levels, range, ROOT_SEARCH_INTERVALS),
    };
    found.retain(|&at| range[0] < at && at < range[1]);
    found
}

/// The first number past each change of a function's sign, among so many equal intervals of a range.
pub fn sign_changes(
    function: &dyn Fn(&[f64]) -> Vec<f64>,
    [low, high]: [f64; 2],
    intervals: usize,
) -> Vec<f64> {
    let at = |index: usize| {
        if index == intervals { high } else { low + (high - low) * index as f64 / intervals as f64 }
    };
    let positions: Vec<f64> = (0..=intervals).map(at).collect();
    let values = function(&positions);
    let changes =
        (0..intervals).filter(|&index| (values[index] >= 0.0) != (values[index + 1] >= 0.0));
    let narrow = |index: usize| {
        let ends = [positions[index], positions[index + 1]];
        // Around zero, numbers get ever closer without end.
        let is_tight = ends[0].next_up() >= ends[1] || ends[1] - ends[0] < 1e-30;
        if is_tight {
            Some(ends[1])
        } else {
            sign_changes(function, ends, ROOT_SEARCH_INTERVALS).first().copied()
        }
    };
    changes.filter_map(narrow).collect()
}
