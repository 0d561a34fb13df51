//! The box, cut in two again and again.

use serde::{Deserialize, Serialize};

use super::frame::{Frame, MOST_AXES, Point};
use super::surfaces::Surfaces;
use crate::geometry::Variable;

/// The root comes first, and the halves of a box come after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tree {
    pub boxes: Vec<Node>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Node {
    pub frame: Frame,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut: Option<Cut>,
    /// Those that pass through it. There are at most 64 where there are cells.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub surfaces: Vec<usize>,
    /// A box that is not cut has a cell for each piece of the region that its surfaces leave.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cut {
    pub axis: usize,
    /// The lower half. The upper one is the next.
    pub low: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// Which side it is on of each of its box's surfaces, as bits.
    pub sides: u64,
    /// The box that its network spans, which is smaller than its own if surfaces cut that.
    pub frame: Frame,
    /// The output weights, field after field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weights: Vec<f64>,
}

/// A box, and a cell in it.
pub type CellId = (usize, usize);

impl Tree {
    pub fn new(frame: Frame, surfaces: Vec<usize>) -> Self {
        Tree { boxes: vec![Node { frame, cut: None, surfaces, cells: Vec::new() }] }
    }

    /// Gives the halves, which have its surfaces and no cells yet.
    pub fn cut(&mut self, node: usize, axis: usize, at: f64) -> [usize; 2] {
        let low = self.boxes.len();
        let whole = &mut self.boxes[node];
        (whole.cut, whole.cells) = (Some(Cut { axis, low }), Vec::new());
        let half =
            Node { cut: None, surfaces: std::mem::take(&mut whole.surfaces), ..whole.clone() };
        let mut halves = [half.clone(), half];
        (halves[0].frame.high[axis], halves[1].frame.low[axis]) = (at, at);
        self.boxes.extend(halves);
        [low, low + 1]
    }

    /// The boxes under one that are not cut, lower halves first.
    pub fn leaves_of(&self, node: usize) -> Vec<usize> {
        let (mut leaves, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            match self.boxes[node].cut {
                Some(Cut { low, .. }) => pending.extend([low + 1, low]),
                None => leaves.push(node),
            }
        }
        leaves
    }

    /// In the order of the leaves.
    pub fn cell_ids(&self) -> Vec<CellId> {
        let ids = |leaf: usize| (0..self.boxes[leaf].cells.len()).map(move |cell| (leaf, cell));
        self.leaves_of(0).into_iter().flat_map(ids).collect()
    }

    pub fn cell(&self, (leaf, cell): CellId) -> &Cell {
        &self.boxes[leaf].cells[cell]
    }

    /// A point on a cut belongs to the upper half, as in `if x < 1`.
    pub fn leaf_at(&self, point: &Point) -> usize {
        let mut node = 0;
        while let Some(Cut { axis, low }) = self.boxes[node].cut {
            node = low + usize::from(point[axis] >= self.boxes[low].frame.high[axis]);
        }
        node
    }

    /// For each point, the leaf's cell on the same side of its surfaces, if there is one.
    pub fn cells_in(
        &self,
        leaf: usize,
        surfaces: &Surfaces,
        points: &[Point],
    ) -> Vec<Option<usize>> {
        let node = &self.boxes[leaf];
        let with_sides = |sides| node.cells.iter().position(|cell| cell.sides == sides);
        surfaces.sides(&node.surfaces, points).into_iter().map(with_sides).collect()
    }

    /// The cell that holds a point, or that is within `reach` of it along each axis.
    pub fn cell_near(&self, surfaces: &Surfaces, point: &Point, reach: &Point) -> Option<CellId> {
        let cell_at = |point: Point| {
            let leaf = self.leaf_at(&point);
            Some((leaf, self.cells_in(leaf, surfaces, &[point])[0]?))
        };
        // A digit of 0, 1 or 2 for each axis moves the point not at all, down or up.
        let moved = |code: usize| {
            let step = |axis: usize| [0.0, -1.0, 1.0][code / 3usize.pow(axis as u32) % 3];
            std::array::from_fn(|axis| point[axis] + step(axis) * reach[axis])
        };
        (0..3usize.pow(MOST_AXES as u32)).map(moved).find_map(cell_at)
    }

    /// The cell that answers for a point, and the point within the ranges of the periodic `variables`.
    /// The tree must have a cell.
    pub fn locate(
        &self,
        surfaces: &Surfaces,
        variables: &[Variable],
        point: &Point,
    ) -> (CellId, Point) {
        let reach: Point =
            std::array::from_fn(|axis| variables.get(axis).map_or(0.0, |range| range.hair()));
        let point: Point = std::array::from_fn(|axis| match variables.get(axis) {
            Some(range) if range.periodic => {
                range.low + (point[axis] - range.low).rem_euclid(range.length())
            }
            _ => point[axis],
        });
        let near = self.cell_near(surfaces, &point, &reach);
        (near.or_else(|| self.nearest_cell(surfaces, &point)).expect("a model has a cell"), point)
    }

    /// For a point outside the region: the cell whose frame is nearest, by shares of the whole box.
    pub fn nearest_cell(&self, surfaces: &Surfaces, point: &Point) -> Option<CellId> {
        let whole = &self.boxes[0].frame;
        let distance = |frame: &Frame| {
            let beyond =
                |axis: usize| (frame.low[axis] - point[axis]).max(point[axis] - frame.high[axis]);
            (0..MOST_AXES)
                .map(|axis| (beyond(axis).max(0.0) / whole.width(axis)).powi(2))
                .sum::<f64>()
        };
        let (mut best, mut pending) = (None::<(f64, CellId)>, vec![0]);
        while let Some(index) = pending.pop() {
            let node = &self.boxes[index];
            let gap = distance(&node.frame);
            if best.is_some_and(|(least, _)| gap >= least) {
                continue;
            } else if let Some(Cut { axis, low }) = node.cut {
                let is_high = usize::from(point[axis] >= self.boxes[low].frame.high[axis]);
                pending.extend([low + 1 - is_high, low + is_high]);
            } else if !node.cells.is_empty() {
                let sides = surfaces.sides(&node.surfaces, &[*point])[0];
                let crossings = |&cell: &usize| (node.cells[cell].sides ^ sides).count_ones();
                best = (0..node.cells.len()).min_by_key(crossings).map(|cell| (gap, (index, cell)));
            }
        }
        best.map(|(_, id)| id)
    }
}
