//! The values of the field references that are taken at one site, from whichever window of time has them.

use super::Solution;
use super::tuning::{NUMBERS_IN_A_BATCH, SMALLEST_BATCH};
use crate::geometry::Points;
use crate::model::Compiled;
use crate::symbolic::{Expr, FieldRef, Pool, Site};

/// Its fields all exist in the same shape.
pub struct Lookup<'a> {
    solution: &'a Solution,
    site: Site,
    /// The references as the caller's pool has them, and then without their site.
    pub leaves: Vec<Expr>,
    references: Vec<FieldRef>,
    /// The references compiled by each window's model, once a point has fallen in that window.
    compiled: Vec<Option<Box<dyn Compiled + 'a>>>,
}

pub fn batch_size(columns: usize) -> usize {
    (NUMBERS_IN_A_BATCH / columns.max(1)).max(SMALLEST_BATCH)
}

impl<'a> Lookup<'a> {
    pub fn new(solution: &'a Solution, site: Site, references: Vec<(Expr, FieldRef)>) -> Self {
        let here = |(leaf, reference): (Expr, FieldRef)| {
            (leaf, FieldRef { site: Site::default(), ..reference })
        };
        let (leaves, references) = references.into_iter().map(here).unzip();
        Lookup {
            solution,
            site,
            leaves,
            references,
            compiled: solution.windows.iter().map(|_| None).collect(),
        }
    }

    pub fn at(&mut self, points: &Points, work: &mut f64) -> Vec<Vec<f64>> {
        let (Solution { windows, view, .. }, mut points) =
            (self.solution, points.moved(&self.site));
        let (home, last) = (view.home(self.references[0].field), points.coordinates.len() - 1);
        let mut members = vec![Vec::new(); windows.len()];
        for index in 0..points.count() {
            if let Some(home) = home {
                let Some(within) = windows[0].domain().nudged_into(home, &points.point(index))
                else {
                    continue;
                };
                points
                    .coordinates
                    .iter_mut()
                    .zip(within)
                    .for_each(|(column, at)| column[index] = at);
            }
            let window =
                windows.partition_point(|window| window.end() < points.coordinates[last][index]);
            members[window.min(windows.len() - 1)].push(index);
        }
        let mut columns = vec![vec![f64::NAN; points.count()]; self.references.len()];
        for ((window, compiled), members) in windows
            .iter()
            .zip(&mut self.compiled)
            .zip(members)
            .filter(|(_, members)| !members.is_empty())
        {
            let compiled = compiled.get_or_insert_with(|| {
                let mut pool = Pool::default();
                let leaves = Vec::from_iter(
                    self.references.iter().map(|reference| pool.field_ref(reference.clone())),
                );
                window.compile_plain(&pool, &leaves)
            });
            for batch in members.chunks(batch_size(compiled.numbers_per_point())) {
                compiled.set_points(0, &points.select(batch));
                for (column, values) in columns.iter_mut().zip(compiled.evaluate().values) {
                    batch.iter().zip(values).for_each(|(&index, value)| column[index] = value);
                }
            }
            *work += compiled.take_work();
        }
        for (column, reference) in columns.iter_mut().zip(&self.references) {
            for stretch in
                view.stretches.iter().filter(|stretch| stretch.fields.contains(&reference.field))
            {
                let beyond = column
                    .iter_mut()
                    .zip(&points.coordinates[stretch.variable])
                    .filter(|(_, share)| !(0.0..=1.0).contains(*share));
                beyond.for_each(|(value, _)| *value = f64::NAN);
            }
        }
        columns
    }
}
