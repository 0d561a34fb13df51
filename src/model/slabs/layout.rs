//! A tree as a short list of numbers, since a long run has thousands of trees.
//!
//! Boxes come parents first and lower halves first. One that is cut gives its axis and its place.
//! A leaf gives [`LEAF`], its number of surfaces, those surfaces and its number of cells. If it has
//! surfaces, each cell then gives its sides in two halves, and the corners of its frame.

use crate::model::cells::{Cell, Frame, MOST_AXES, Tree};

const LEAF: f64 = -1.0;

pub fn encode(tree: &Tree) -> Vec<f64> {
    let (mut numbers, mut pending) = (Vec::new(), vec![0]);
    while let Some(index) = pending.pop() {
        let node = &tree.boxes[index];
        if let Some(cut) = node.cut {
            numbers.extend([cut.axis as f64, tree.boxes[cut.low].frame.high[cut.axis]]);
            pending.extend([cut.low + 1, cut.low]);
            continue;
        }
        numbers.extend([LEAF, node.surfaces.len() as f64]);
        numbers.extend(node.surfaces.iter().map(|&surface| surface as f64));
        numbers.push(node.cells.len() as f64);
        for Cell { sides, frame, .. } in node.cells.iter().filter(|_| !node.surfaces.is_empty()) {
            numbers.extend([*sides as u32, (sides >> u32::BITS) as u32].map(f64::from));
            numbers.extend(frame.low.iter().chain(&frame.high));
        }
    }
    numbers
}

/// `None` unless the numbers are a tree with a cell, in so many axes and with so many surfaces.
pub fn decode(mut numbers: &[f64], whole: Frame, axes: usize, surfaces: usize) -> Option<Tree> {
    let mut next = || numbers.split_off_first().copied();
    let below = |number: f64, limit: usize| {
        (number.fract() == 0.0 && (0.0..limit as f64).contains(&number)).then_some(number as usize)
    };
    let (mut tree, mut pending) = (Tree::new(whole, Vec::new()), vec![0]);
    while let Some(index) = pending.pop() {
        let first = next()?;
        if first != LEAF {
            let [low, high] = tree.cut(index, below(first, axes)?, next()?);
            pending.extend([high, low]);
            continue;
        }
        let node = &mut tree.boxes[index];
        for _ in 0..below(next()?, u64::BITS as usize + 1)? {
            node.surfaces.push(below(next()?, surfaces)?);
        }
        let is_whole = node.surfaces.is_empty();
        for _ in 0..below(next()?, if is_whole { 2 } else { usize::MAX })? {
            let mut cell = Cell { sides: 0, frame: node.frame, weights: Vec::new() };
            if !is_whole {
                cell.sides = u64::from(next()? as u32) | u64::from(next()? as u32) << u32::BITS;
                for index in 0..2 * MOST_AXES {
                    [&mut cell.frame.low, &mut cell.frame.high][index / MOST_AXES]
                        [index % MOST_AXES] = next()?;
                }
            }
            node.cells.push(cell);
        }
    }
    (next().is_none() && tree.boxes.iter().any(|node| !node.cells.is_empty())).then_some(tree)
}
