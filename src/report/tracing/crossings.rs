//! Marching squares: the lines that part a lattice's nodes into those that are in and those that are out.

use std::collections::{BTreeMap, BTreeSet};

/// Two neighbouring nodes that a line passes between: the one that is in, then the other.
pub type Crossing = [usize; 2];

/// Each line has the nodes that are in on its left. It passes only through the squares whose four
/// corners `is_open` accepts, and a closed one ends with its first crossing.
pub fn lines(
    width: usize,
    is_in: &[bool],
    is_open: impl Fn([usize; 4]) -> bool,
) -> Vec<Vec<Crossing>> {
    let mut next = BTreeMap::new();
    for row in (0..is_in.len() - width).step_by(width) {
        for node in row..row + width - 1 {
            let corners = [node, node + 1, node + width + 1, node + width];
            if corners.iter().all(|&corner| is_in[corner] == is_in[node]) || !is_open(corners) {
                continue;
            }
            // Going anticlockwise, a line joins each side that leads out to the next that leads in.
            let side = |index: usize| [corners[index % 4], corners[(index + 1) % 4]];
            for exit in (0..4).filter(|&index| side(index).map(|end| is_in[end]) == [true, false]) {
                let entry = (exit + 1..exit + 4).map(side).find(|&[_, to]| is_in[to]);
                next.extend(entry.map(|[from, to]| (side(exit), [to, from])));
            }
        }
    }
    // Open lines are followed from their starts, and whatever is left is closed.
    let reached: BTreeSet<Crossing> = next.values().copied().collect();
    let (starts, others): (Vec<_>, Vec<_>) = next.keys().partition(|key| !reached.contains(*key));
    let follow = |start: Crossing| {
        std::iter::successors(Some(start), |last| next.remove(last)).collect::<Vec<_>>()
    };
    starts.into_iter().chain(others).map(follow).filter(|line| line.len() > 1).collect()
}
