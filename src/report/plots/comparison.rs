//! A field's values beside those of its exact solution or its reference.

use crate::geometry::Points;
use crate::problem::Reference;
use crate::report::FinishedRun;
use crate::report::tuning::{FEWEST_ON_A_SLICE, FURTHEST_SLICE_MOVE};
use crate::report::views::Slice;
use crate::solution::Evaluator;

/// The solution's values and the known ones, at the same points.
#[derive(Clone)]
pub struct Comparison {
    pub points: Points,
    pub ours: Vec<f64>,
    pub theirs: Vec<f64>,
}

impl Comparison {
    /// All of a field's tables together.
    pub fn of_tables(run: &FinishedRun, wanted: usize, evaluator: &mut Evaluator) -> Option<Self> {
        let (mut all, mut theirs) = (Points::empty(run.problem.domain.dimension()), Vec::new());
        for reference in run.references {
            if let Reference::Table { field, points, values } = reference
                && *field == wanted
            {
                all.append(points);
                theirs.extend(values);
            }
        }
        (!theirs.is_empty()).then(|| Comparison {
            ours: evaluator.at(&all).swap_remove(0),
            points: all,
            theirs,
        })
    }

    pub fn errors(&self) -> Vec<f64> {
        self.ours.iter().zip(&self.theirs).map(|(ours, theirs)| ours - theirs).collect()
    }

    /// Moves each slice onto the table's points, if some are near, and gives those that are then on it.
    pub fn meet(&self, slices: &mut [Slice]) -> Vec<Option<Comparison>> {
        let mut met = Vec::new();
        for index in 0..slices.len() {
            let found =
                self.nearest(&slices[index]).filter(|(moved, _)| !slices[..index].contains(moved));
            met.push(found.map(|(moved, rows)| {
                slices[index] = moved;
                let pick = |values: &[f64]| rows.iter().map(|&row| values[row]).collect();
                let (ours, theirs) = (pick(&self.ours), pick(&self.theirs));
                Comparison { points: self.points.select(&rows), ours, theirs }
            }));
        }
        met
    }

    /// The slice moved to the nearest points of the table, and the table's rows that lie on it.
    fn nearest<'a>(&self, slice: &Slice<'a>) -> Option<(Slice<'a>, Vec<usize>)> {
        let (mut moved, mut rows) = (slice.clone(), (0..self.theirs.len()).collect::<Vec<_>>());
        for &variable in &slice.held {
            let (column, range) =
                (&self.points.coordinates[variable], &slice.domain.variables[variable]);
            let distance = |row: usize| (column[row] - slice.at[variable]).abs() / range.length();
            // A mesh has rows of points on its faces, which say little about the inside.
            let is_inner = |row: usize| {
                slice.domain.time() == Some(variable) || range.side_at(column[row]).is_none()
            };
            rows.retain(|&row| distance(row) <= FURTHEST_SLICE_MOVE && is_inner(row));
            rows.sort_unstable_by(|&a, &b| column[a].total_cmp(&column[b]));
            let levels = rows.chunk_by(|&a, &b| column[a] == column[b]);
            let levels = levels.filter(|level| level.len() >= FEWEST_ON_A_SLICE);
            rows = levels.min_by(|a, b| distance(a[0]).total_cmp(&distance(b[0])))?.to_vec();
            moved.at[variable] = column[rows[0]];
        }
        if slice.is_line() {
            let along = &self.points.coordinates[slice.free[0]];
            rows.sort_unstable_by(|&a, &b| along[a].total_cmp(&along[b]));
        }
        Some((moved, rows))
    }
}
