//! Evenly spaced streamlines: each starts one spacing to the side of an earlier one, and ends when it
//! comes near any.

use std::collections::VecDeque;

use super::lattice::{Lattice, Path, distance};
use super::raster::Raster;
use super::tuning::{
    CLEAR_START, CLOSEST_APPROACH, EDDY_START, SHORTEST_STREAMLINE, STAGNANT, STREAM_STEP,
};

/// The paths run with the flow. About `across` of them would span a square of the lattice's area.
pub fn streamlines(velocity: [&Raster; 2], across: f64) -> Vec<Path> {
    let lattice = velocity[0].lattice;
    let spacing = (lattice.count() as f64).sqrt() / across;
    let steps = lattice.steps();
    let speed = |node: usize| {
        (velocity[0].values[node] / steps[0]).hypot(velocity[1].values[node] / steps[1])
    };
    let mut nodes: Vec<(f64, usize)> =
        (0..lattice.count()).map(|node| (speed(node), node)).collect();
    nodes.retain(|(speed, _)| speed.is_finite());
    let Some(&(fastest, first)) = nodes.iter().max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Vec::new();
    };
    let columns = (lattice.size[0] as f64 / spacing) as usize + 1;
    let rows = (lattice.size[1] as f64 / spacing) as usize + 1;
    let mut tracer = Tracer {
        lattice,
        velocity: velocity.map(Raster::spread),
        least_speed: STAGNANT * fastest,
        spacing,
        columns,
        squares: vec![Vec::new(); columns * rows],
    };
    // Once no start is left beside a line, these find the parts of the flow that none has reached.
    let stride = (0.5 * spacing).ceil() as usize;
    let anywhere =
        nodes.iter().step_by(stride * stride + 1).map(|&(_, node)| lattice.indices(node));
    let mut anywhere = anywhere.map(|start| (start, CLEAR_START));
    // Eddies go first, since the lines that pass them would leave a small one no room.
    let beside = |[x, y]: [f64; 2]| ([x, y + EDDY_START * spacing], CLOSEST_APPROACH);
    let mut starts = VecDeque::from_iter(eddies(velocity).into_iter().map(beside));
    starts.push_back((lattice.indices(first), CLEAR_START));
    let mut lines = Vec::new();
    while let Some((start, room)) = starts.pop_front().or_else(|| anywhere.next()) {
        if !velocity[0].at(start).is_finite() {
            continue;
        }
        let Some(line) = tracer.line_through(start, room) else { continue };
        for pair in line.windows(2).step_by((1.0 / STREAM_STEP) as usize) {
            let ([x, y], reach) = (pair[0], spacing / distance(pair[0], pair[1]));
            let [dx, dy] = [(y - pair[1][1]) * reach, (pair[1][0] - x) * reach];
            starts.extend([[x + dx, y + dy], [x - dx, y - dy]].map(|start| (start, CLEAR_START)));
        }
        lines.push(line.into_iter().map(|at| lattice.position(at)).collect());
    }
    lines
}

/// The squares round which the velocity turns once, as it does round the centre of an eddy.
fn eddies([across, up]: [&Raster; 2]) -> Vec<[f64; 2]> {
    let (lattice, width) = (across.lattice, across.lattice.size[0]);
    let is_a_centre = |&node: &usize| {
        let corners = [node, node + 1, node + width + 1, node + width, node];
        let vectors = corners.map(|corner| [across.values[corner], up.values[corner]]);
        vectors.windows(2).all(|pair| pair[0][0] * pair[1][1] > pair[0][1] * pair[1][0])
    };
    let squares = (0..lattice.count() - width).filter(|node| node % width + 1 < width);
    squares.filter(is_a_centre).map(|node| lattice.indices(node).map(|index| index + 0.5)).collect()
}

/// It works in columns and rows.
struct Tracer {
    lattice: Lattice,
    velocity: [Raster; 2],
    least_speed: f64,
    spacing: f64,
    /// The points of the lines so far, sorted into squares one spacing wide, so many to a row.
    squares: Vec<Vec<[f64; 2]>>,
    columns: usize,
}

impl Tracer {
    /// `None` if another is within `room` spacings of the start, or if it would be a mere stub.
    fn line_through(&mut self, start: [f64; 2], room: f64) -> Option<Path> {
        if !self.lattice.covers(start) || self.is_crowded(start, room) {
            return None;
        }
        let mut line = vec![start];
        self.extend(&mut line, 1.0);
        if line.last() != Some(&start) {
            line.reverse();
            self.extend(&mut line, -1.0);
            line.reverse();
        }
        let is_closed = line.len() > 1 && line[0] == line[line.len() - 1];
        if !is_closed && STREAM_STEP * (line.len() as f64) < SHORTEST_STREAMLINE {
            return None;
        }
        for &at in &line {
            let [column, row] = self.square_of(at);
            self.squares[row * self.columns + column].push(at);
        }
        Some(line)
    }

    /// Follows the flow from a line's last point, by the midpoint rule. `sense` is -1 to go against it.
    fn extend(&self, line: &mut Path, sense: f64) {
        let (step, near) = (sense * STREAM_STEP * self.spacing, CLOSEST_APPROACH * self.spacing);
        // A line's latest points are always near its end, and do not count as a return.
        let latest = (2.0 * CLOSEST_APPROACH / STREAM_STEP).ceil() as usize;
        loop {
            let from = line[line.len() - 1];
            let moved = |by: [f64; 2], length: f64| [0, 1].map(|k| from[k] + length * by[k]);
            let heading = self.heading(from).and_then(|by| self.heading(moved(by, 0.5 * step)));
            let Some(to) = heading.map(|by| moved(by, step)) else { return };
            let earlier = &line[..line.len().saturating_sub(latest)];
            if !self.lattice.covers(to) {
                let size = self.lattice.size;
                return line.push([0, 1].map(|k| to[k].clamp(-0.5, size[k] as f64 - 0.5)));
            } else if sense > 0.0 && !earlier.is_empty() && distance(to, line[0]) < step {
                return line.push(line[0]);
            }
            // Its first points are spared, so that a loop can close.
            let returns = earlier.iter().skip(latest).any(|&at| distance(at, to) < near);
            if returns || self.is_crowded(to, CLOSEST_APPROACH) {
                return;
            }
            line.push(to);
        }
    }

    fn heading(&self, at: [f64; 2]) -> Option<[f64; 2]> {
        let steps = self.lattice.steps();
        let rates = [0, 1].map(|k| self.velocity[k].at(at) / steps[k]);
        let speed = rates[0].hypot(rates[1]);
        (speed > self.least_speed && speed.is_finite()).then(|| rates.map(|rate| rate / speed))
    }

    fn square_of(&self, at: [f64; 2]) -> [usize; 2] {
        at.map(|index| ((index + 0.5) / self.spacing) as usize)
    }

    /// Whether an earlier line is within so many spacings, up to one.
    fn is_crowded(&self, at: [f64; 2], spacings: f64) -> bool {
        let [column, row] = self.square_of(at);
        let columns = column.saturating_sub(1)..(column + 2).min(self.columns);
        let rows = self.squares.chunks(self.columns).take(row + 2).skip(row.saturating_sub(1));
        let mut near = rows.flat_map(|squares| squares[columns.clone()].iter().flatten());
        near.any(|&other| distance(at, other) < spacings * self.spacing)
    }
}
