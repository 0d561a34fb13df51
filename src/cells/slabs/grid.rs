//! The tree of a march, which is halved and merged as features move, and carries the fields along.

use faer::Mat;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::projection::{columns, project, sample, tail};
use super::tuning::{ERROR_OF_A_TAIL, LONGEST_WAIT_TO_MERGE, WIDEST_NEIGHBOUR};
use crate::cells::quadrature::Rule;
use crate::cells::refine::Refiner;
use crate::cells::tuning::EXTRA_POINTS;
use crate::model::cells::{Basis, Cell, Cut, Frame, Node, Point, Tree};

/// Each cell holds the same number of columns of weights.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Grid {
    pub tree: Tree,
    /// One for each box.
    marks: Vec<Mark>,
    /// How many slabs have been solved.
    pub clock: usize,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Mark {
    /// Whether it is not of the first tree, whose cuts must stay.
    is_refined: bool,
    /// If it is cut, those that pass through it.
    surfaces: Vec<usize>,
    /// Each time that it is cut again, it waits twice as long before it may be merged.
    wait: usize,
    merges_from: usize,
}

/// What a leaf adds to the square of the error, and the factor that makes that from a mean square in it.
#[derive(Clone, Copy, Default)]
pub struct Blame {
    pub part: f64,
    pub factor: f64,
}

impl Grid {
    pub fn new(tree: Tree) -> Self {
        Grid { marks: vec![Mark::default(); tree.boxes.len()], tree, clock: 0 }
    }

    /// All the cells' weights, one cell above the next.
    pub fn weights(&self, basis: &Basis) -> Mat<f64> {
        let (ids, count) = (self.tree.cell_ids(), basis.weight_count());
        let mut weights =
            Mat::zeros(ids.len() * count, self.tree.cell(ids[0]).weights.len() / count);
        for (index, id) in ids.into_iter().enumerate() {
            weights.subrows_mut(index * count, count).copy_from(columns(basis, self.tree.cell(id)));
        }
        weights
    }

    pub fn set_weights(&mut self, basis: &Basis, weights: &Mat<f64>) {
        let count = basis.weight_count();
        for (index, (leaf, cell)) in self.tree.cell_ids().into_iter().enumerate() {
            let own = &mut self.tree.boxes[leaf].cells[cell].weights;
            own.clear();
            (0..weights.ncols()).for_each(|column| {
                own.extend(&weights.col_as_slice(column)[index * count..][..count])
            });
        }
    }

    /// Halves some leaves, along the axes that their first column of weights calls for, and then any that are far wider
    /// than a neighbour, so that a feature never runs into a cell too coarse to see it. False if none could be.
    pub fn refine(&mut self, refiner: &Refiner, leaves: &[usize]) -> bool {
        let (before, mut parents) = (self.tree.boxes.len(), Vec::new());
        let mut halve = |grid: &mut Grid, leaf: usize, axes: &[usize]| {
            let parent = (leaf < before).then(|| grid.tree.boxes[leaf].clone());
            let halves = axes.iter().fold(vec![leaf], |nodes, &axis| {
                nodes.into_iter().flat_map(|node| grid.cut(refiner, node, axis)).collect()
            });
            parents.extend(parent.filter(|_| halves.len() > 1).map(|parent| (leaf, parent)));
            if halves.len() > 1 { halves } else { Vec::new() }
        };
        let mut pending = Vec::new();
        for &leaf in leaves {
            let axes = refiner.axes_to_halve(&self.tree.boxes[leaf]);
            pending.extend(halve(self, leaf, &axes));
        }
        while let Some(leaf) = pending.pop() {
            let frame = self.tree.boxes[leaf].frame;
            for (axis, beyond) in beyond_faces(refiner, &frame) {
                let neighbour = self.tree.leaf_at(&beyond);
                let node = &self.tree.boxes[neighbour];
                let is_empty = neighbour < before && node.cells.is_empty();
                if !is_empty
                    && node.frame.width(axis)
                        > WIDEST_NEIGHBOUR[refiner.region.axes.len() - 1] * frame.width(axis)
                {
                    let halves = halve(self, neighbour, &[axis]);
                    pending.extend((!halves.is_empty()).then_some(leaf).into_iter().chain(halves));
                }
            }
        }
        let children: Vec<(usize, &Node)> = parents
            .iter()
            .flat_map(|(node, parent)| {
                self.tree.leaves_of(*node).into_iter().map(move |leaf| (leaf, parent))
            })
            .collect();
        let cells: Vec<Vec<Cell>> = children
            .par_iter()
            .map(|&(leaf, parent)| inherited(refiner, &self.tree.boxes[leaf], parent))
            .collect();
        children
            .into_iter()
            .zip(cells)
            .for_each(|((leaf, _), cells)| self.tree.boxes[leaf].cells = cells);
        self.tree.boxes.len() > before
    }

    /// Gives the halves, or the box itself if it is too thin.
    fn cut(&mut self, refiner: &Refiner, node: usize, axis: usize) -> Vec<usize> {
        let mark = &mut self.marks[node];
        mark.surfaces = self.tree.boxes[node].surfaces.clone();
        mark.wait = (2 * mark.wait).clamp(1, LONGEST_WAIT_TO_MERGE);
        mark.merges_from = self.clock + mark.wait;
        let halves = refiner.halve(&mut self.tree, node, &[axis]);
        self.marks.resize(self.tree.boxes.len(), Mark { is_refined: true, ..Mark::default() });
        halves
    }

    /// The grid with each pair of leaves merged whose parent would add less than `most` to the square of the error,
    /// judged by the first so many columns. `blames` has one for each box. Also gives how many pairs that was.
    pub fn merged(
        &self,
        refiner: &Refiner,
        mut blames: Vec<Blame>,
        judged: usize,
        most: f64,
    ) -> Option<(Grid, usize)> {
        blames.resize(self.marks.len(), Blame { part: f64::INFINITY, factor: 0.0 });
        let (mut grid, mut count) = (std::borrow::Cow::Borrowed(self), 0);
        let mut candidates: Vec<usize> = (0..self.marks.len()).collect();
        while !candidates.is_empty() {
            let is_ripe = |&node: &usize| {
                let Some(Cut { axis, low }) =
                    grid.tree.boxes[node].cut.filter(|cut| self.marks[cut.low].is_refined)
                else {
                    return false;
                };
                let (frame, widest) =
                    (&grid.tree.boxes[node].frame, WIDEST_NEIGHBOUR[refiner.region.axes.len() - 1]);
                let would_tower = |(along, beyond): (usize, Point)| {
                    let neighbour = grid.tree.leaf_at(&beyond);
                    along == axis
                        && self.marks[neighbour].is_refined
                        && frame.width(axis) > widest * grid.tree.boxes[neighbour].frame.width(axis)
                };
                self.marks[node].merges_from <= self.clock
                    && [low, low + 1].iter().all(|&half| {
                        grid.tree.boxes[half].cut.is_none() && blames[half].part < most
                    })
                    && !beyond_faces(refiner, frame).into_iter().any(would_tower)
            };
            let (ripe, waiting): (Vec<usize>, Vec<usize>) =
                candidates.into_iter().partition(is_ripe);
            let joined: Vec<_> =
                ripe.par_iter().map(|&node| grid.joined(refiner, node, judged)).collect();
            let before = count;
            for (node, (parent, error)) in ripe.into_iter().zip(joined) {
                let low = grid.tree.boxes[node].cut.map_or(node, |cut| cut.low);
                // The parent's waves are longer, and so last longer.
                let factor = 2.0 * (blames[low].factor + blames[low + 1].factor);
                blames[node] = Blame { part: factor * error, factor };
                if blames[node].part < most {
                    (grid.to_mut().tree.boxes[node], count) = (parent, count + 1);
                }
            }
            candidates = if count > before { waiting } else { Vec::new() };
        }
        (count > 0).then(|| (grid.into_owned().compacted(), count))
    }

    /// A box as a leaf that is fitted to its halves, and the mean square of what it fails to hold.
    fn joined(
        &self,
        Refiner { region, basis, sizes }: &Refiner,
        node: usize,
        judged: usize,
    ) -> (Node, f64) {
        let (Node { frame, cut, .. }, surfaces) =
            (&self.tree.boxes[node], self.marks[node].surfaces.clone());
        let (mut cells, mut worst) = (region.cells(frame, &surfaces), 0.0f64);
        let mut pieces: Vec<Vec<(Rule, Vec<Mat<f64>>)>> = vec![Vec::new(); cells.len()];
        for half in cut.iter().flat_map(|cut| &self.tree.boxes[cut.low..cut.low + 2]) {
            for cell in &half.cells {
                let rule = region.inside(cell, &half.surfaces, basis.design.order + EXTRA_POINTS);
                let values = sample(basis, cell, &rule.points);
                match owner(region, &cells, &surfaces, cell, &rule) {
                    Some(owner) => pieces[owner].push((rule, values)),
                    None => worst = f64::INFINITY,
                }
            }
        }
        for (cell, pieces) in cells.iter_mut().zip(pieces) {
            let Some((_, first)) = pieces.first() else {
                worst = f64::INFINITY;
                continue;
            };
            let (mut rule, mut values) =
                (Rule::default(), vec![Mat::zeros(0, first[0].ncols()); first.len()]);
            for (own, theirs) in &pieces {
                let above = rule.points.len();
                rule.points.extend(&own.points);
                rule.weights.extend(&own.weights);
                for (values, theirs) in values.iter_mut().zip(theirs) {
                    values.resize_with(rule.points.len(), theirs.ncols(), |row, column| {
                        theirs[(row - above, column)]
                    });
                }
            }
            let gauge = project(basis, cell, surfaces.is_empty(), &rule, &values);
            let mut coefficients = columns(basis, cell).subcols(0, judged).to_owned();
            gauge.apply(basis, coefficients.as_mut());
            let missed = |((fitted, values), size): ((Mat<f64>, &Mat<f64>), &f64)| {
                let at = |(point, weight): (usize, &f64)| {
                    weight
                        * (0..judged)
                            .map(|column| {
                                (fitted[(point, column)] - values[(point, column)]).powi(2)
                            })
                            .sum::<f64>()
                };
                rule.weights.iter().enumerate().map(at).sum::<f64>()
                    / (rule.measure() * size * size)
            };
            let missed: f64 = sample(basis, cell, &rule.points)
                .into_iter()
                .zip(&values)
                .zip(*sizes)
                .map(missed)
                .sum();
            worst = worst
                .max(missed + ERROR_OF_A_TAIL.powi(2) * tail(basis, coefficients.as_ref(), sizes));
        }
        (Node { frame: *frame, cut: None, surfaces, cells }, worst)
    }

    /// Without the boxes that are no longer reached from the root.
    fn compacted(self) -> Grid {
        let mut kept = vec![0];
        let mut grid =
            Grid { tree: Tree { boxes: Vec::new() }, marks: Vec::new(), clock: self.clock };
        while let Some(&old) = kept.get(grid.marks.len()) {
            let mut node = self.tree.boxes[old].clone();
            if let Some(Cut { low, .. }) = &mut node.cut {
                kept.extend([*low, *low + 1]);
                *low = kept.len() - 2;
            }
            grid.tree.boxes.push(node);
            grid.marks.push(self.marks[old].clone());
        }
        grid
    }
}

/// A point just beyond the middle of each face that has a neighbour, with the axis across it.
fn beyond_faces(Refiner { region, .. }: &Refiner, frame: &Frame) -> Vec<(usize, Point)> {
    let mut points = Vec::new();
    for (axis, variable) in region.domain.variables.iter().enumerate() {
        for at in [frame.low[axis] - region.nudge(axis), frame.high[axis] + region.nudge(axis)] {
            if variable.periodic || (variable.low..variable.high).contains(&at) {
                let mut point = frame.centre();
                point[axis] = variable.low + (at - variable.low).rem_euclid(variable.length());
                points.push((axis, point));
            }
        }
    }
    points
}

/// Which of a box's `cells` holds a `part`, with the points of this rule in it.
fn owner(
    region: &crate::cells::region::Region,
    cells: &[Cell],
    surfaces: &[usize],
    part: &Cell,
    rule: &Rule,
) -> Option<usize> {
    let sides = region.surfaces.sides(
        surfaces,
        &[rule.points.get(rule.points.len() / 2).copied().unwrap_or(part.frame.centre())],
    )[0];
    (0..cells.len()).min_by_key(|&cell| (cells[cell].sides ^ sides).count_ones())
}

/// A leaf's cells, each with the weights of the cell of its parent that it lies in.
fn inherited(Refiner { region, basis, .. }: &Refiner, leaf: &Node, parent: &Node) -> Vec<Cell> {
    let mut cells = region.cells(&leaf.frame, &leaf.surfaces);
    cells.retain_mut(|cell| {
        let rule = region.inside(cell, &leaf.surfaces, basis.design.order + EXTRA_POINTS);
        let Some(source) = owner(region, &parent.cells, &parent.surfaces, cell, &rule) else {
            return false;
        };
        project(
            basis,
            cell,
            leaf.surfaces.is_empty(),
            &rule,
            &sample(basis, &parent.cells[source], &rule.points),
        );
        true
    });
    cells
}
