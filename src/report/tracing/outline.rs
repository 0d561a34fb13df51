//! The outline of any set, from a test of whether points are in it.

use super::crossings;
use super::lattice::{Lattice, Path, Position, between, distance};
use super::tuning::{BISECTIONS, MOST_SPLITS, STRAIGHTNESS};

/// A point of an outline, by column and row.
#[derive(Clone, Copy)]
struct Vertex {
    at: [f64; 2],
    /// Whether the piece from here to the next is known to follow the edge.
    is_settled: bool,
}

type Test<'a> = dyn FnMut(&[[f64; 2]]) -> Vec<bool> + 'a;

/// Closed paths round the part of a lattice's rectangle that is in a set, with their corners sharp.
/// `is_in` is known at the nodes, and `test` tells it for a batch of other points.
pub fn outline(
    lattice: &Lattice,
    is_in: &[bool],
    mut test: impl FnMut(&[Position]) -> Vec<bool>,
) -> Vec<Path> {
    let test: &mut Test = &mut |points| {
        let covered = points.iter().filter(|&&at| lattice.covers(at));
        let positions: Vec<Position> = covered.map(|&at| lattice.position(at)).collect();
        let mut answers = test(&positions).into_iter();
        points.iter().map(|&at| lattice.covers(at) && answers.next() == Some(true)).collect()
    };
    // A border of nodes that are out closes every line.
    let width = lattice.size[0] + 2;
    let mut bordered = vec![false; width * (lattice.size[1] + 2)];
    for (row, nodes) in is_in.chunks(lattice.size[0]).enumerate() {
        bordered[(row + 1) * width + 1..][..nodes.len()].copy_from_slice(nodes);
    }
    let lines = crossings::lines(width, &bordered, |_| true);
    let indices = |node: usize| [(node % width) as f64 - 1.0, (node / width) as f64 - 1.0];
    let brackets = lines.iter().flatten().map(|crossing| crossing.map(indices)).collect();
    let mut found = bisect(brackets, test).into_iter().map(|at| Vertex { at, is_settled: false });
    let mut loops: Vec<Vec<Vertex>> =
        lines.iter().map(|line| found.by_ref().take(line.len()).collect()).collect();
    for _ in 0..MOST_SPLITS {
        split_crooked_pieces(&mut loops, test);
    }
    let path = |line: &Vec<Vertex>| line.iter().map(|vertex| lattice.position(vertex.at)).collect();
    loops.iter().map(path).collect()
}

/// For each pair of a point that is in and one that is out, a point between them just inside the edge.
fn bisect(mut brackets: Vec<[[f64; 2]; 2]>, test: &mut Test) -> Vec<[f64; 2]> {
    for _ in 0..BISECTIONS {
        let middles: Vec<_> = brackets.iter().map(|&[a, b]| between(a, b, 0.5)).collect();
        for ((bracket, is_in), middle) in brackets.iter_mut().zip(test(&middles)).zip(middles) {
            bracket[usize::from(!is_in)] = middle;
        }
    }
    brackets.into_iter().map(|[inner, _]| inner).collect()
}

/// Where the edge does not pass through the middle of a piece, adds the point at which it crosses the
/// piece's perpendicular bisector.
fn split_crooked_pieces(loops: &mut [Vec<Vertex>], test: &mut Test) {
    let (mut pieces, mut probes) = (Vec::new(), Vec::new());
    for (line, vertices) in loops.iter_mut().enumerate() {
        for index in 0..vertices.len() - 1 {
            let (from, to) = (vertices[index].at, vertices[index + 1].at);
            let length = distance(from, to);
            if std::mem::replace(&mut vertices[index].is_settled, true) || length < STRAIGHTNESS {
                continue;
            }
            let [x, y] = between(from, to, 0.5);
            let inwards = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
            let depths = [length, STRAIGHTNESS, -STRAIGHTNESS, -length];
            probes.push(depths.map(|depth| [x + depth * inwards[0], y + depth * inwards[1]]));
            pieces.push((line, index));
        }
    }
    let (answers, mut crooked, mut brackets) = (test(probes.as_flattened()), vec![], vec![]);
    for ((piece, probes), answers) in pieces.into_iter().zip(probes).zip(answers.chunks(4)) {
        brackets.push(match answers {
            [true, false, _, _] => [probes[0], probes[1]],
            [_, true, true, false] => [probes[2], probes[3]],
            _ => continue,
        });
        crooked.push(piece);
    }
    for ((line, index), at) in crooked.into_iter().zip(bisect(brackets, test)).rev() {
        loops[line][index].is_settled = false;
        loops[line].insert(index + 1, Vertex { at, is_settled: false });
    }
}
