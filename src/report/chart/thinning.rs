//! Dropping the points of a line that no eye would miss.

use super::style_sheet::LINE_TOLERANCE;
use crate::report::drawing::Point;

/// Without the points that hardly move a line, by Douglas and Peucker's method.
pub fn simplified(run: &[Point]) -> Vec<Point> {
    let mut kept = Vec::from_iter(run.first().copied());
    let mut pending = Vec::from_iter((run.len() > 1).then(|| (0, run.len() - 1)));
    while let Some((first, last)) = pending.pop() {
        let [dx, dy] = [0, 1].map(|k| run[last][k] - run[first][k]);
        let gap = |index: usize| {
            let [x, y] = [0, 1].map(|k| run[index][k] - run[first][k]);
            let along =
                ((x * dx + y * dy) / (dx * dx + dy * dy).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
            ((x - along * dx).powi(2) + (y - along * dy).powi(2), index)
        };
        match (first + 1..last).map(gap).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((square, index)) if square > LINE_TOLERANCE.powi(2) => {
                pending.extend([(index, last), (first, index)])
            }
            _ => kept.push(run[last]),
        }
    }
    kept
}
