//! A solution's values as a file for other programs, in memory that does not grow with the points.

mod npz;
mod spool;
mod text;
mod vtk;

use std::cell::Cell;
use std::io::{self, BufWriter, Cursor, Write};
use std::path::Path;

use self::spool::Spool;
pub use self::text::csv_heading;
use super::folder::draft_in;
use super::grid::{Grid, Order};
use super::{Evaluator, Solution, outside};
use crate::geometry::Points;
use crate::problem::Quantities;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    Npz,
    Vtk,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "csv" => Some(Format::Csv),
            "npz" => Some(Format::Npz),
            "vtk" => Some(Format::Vtk),
            _ => None,
        }
    }
}

/// The points at which to export.
pub enum Sites {
    Listed(Points),
    /// Its points outside the domain get NaN.
    Grid(Grid),
}

impl Sites {
    pub fn count(&self) -> usize {
        match self {
            Sites::Listed(points) => points.count(),
            Sites::Grid(grid) => grid.count(),
        }
    }
}

/// A table with a column for each variable and then for each component of the quantities.
pub struct Export<'a> {
    pub solution: &'a Solution,
    pub quantities: &'a Quantities,
    pub sites: &'a Sites,
    /// How many values within the domain were not finite, among those written.
    pub undefined: Cell<usize>,
}

impl<'a> Export<'a> {
    pub fn new(solution: &'a Solution, quantities: &'a Quantities, sites: &'a Sites) -> Self {
        Export { solution, quantities, sites, undefined: Cell::new(0) }
    }

    /// Writes the file in full before it takes its name, so a failure leaves an earlier one whole.
    pub fn save(&self, path: &Path, format: Format) -> io::Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let draft = draft_in(folder)?;
        let mut out = BufWriter::new(draft.as_file());
        match format {
            Format::Csv => self.write_csv(&mut out)?,
            Format::Npz => self.write_npz(&mut out, tempfile::tempfile_in(folder)?)?,
            Format::Vtk => self.write_vtk(&mut out, tempfile::tempfile_in(folder)?)?,
        }
        out.flush()?;
        drop(out);
        draft.as_file().sync_all()?;
        draft.persist(path).map(drop).map_err(io::Error::from)
    }

    fn column_names(&self) -> Vec<String> {
        [self.solution.domain().names(), self.quantities.component_names()].concat()
    }

    /// Hands over the table's columns, a few rows at a time.
    fn for_each_batch(
        &self,
        order: Order,
        mut take: impl FnMut(&[Vec<f64>]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (domain, components) = (self.solution.domain(), self.quantities.components());
        let mut evaluator = Evaluator::with_integrals(self.solution, self.quantities, &components);
        let (count, size) = (self.sites.count(), evaluator.batch_size());
        for start in (0..count).step_by(size) {
            let rows = start..count.min(start + size);
            let (points, blanks) = match self.sites {
                Sites::Listed(points) => (points.select(&rows.collect::<Vec<_>>()), Vec::new()),
                Sites::Grid(grid) => {
                    let points = grid.points(rows, order);
                    let blanks = outside(&domain, &points);
                    (points, blanks)
                }
            };
            let mut values = evaluator.at(&points);
            for column in &mut values {
                blanks.iter().for_each(|&row| column[row] = f64::NAN);
                let undefined = column.iter().filter(|value| !value.is_finite()).count();
                // Where a field does not exist it has no value, and that is no surprise.
                let is_partial = !self.solution.view.homes.is_empty()
                    || !self.solution.view.stretches.is_empty();
                self.undefined.update(|earlier| {
                    earlier + if is_partial { 0 } else { undefined - blanks.len() }
                });
            }
            let mut columns = points.coordinates;
            columns.append(&mut values);
            take(&columns)?;
        }
        Ok(())
    }

    /// Computes the whole table into `store`, for the formats that hold one column after another.
    fn spooled<S: spool::Store>(&self, order: Order, store: S) -> io::Result<Spool<S>> {
        let mut spool = Spool::new(store, self.sites.count());
        self.for_each_batch(order, |columns| spool.append(columns))?;
        Ok(spool)
    }
}

/// The fields and outputs on a modest grid, as the `.npz` file that a run folder keeps.
pub fn grid_file(solution: &Solution, quantities: &Quantities) -> Vec<u8> {
    let sites = &Sites::Grid(Grid::usual(&solution.domain(), quantities.list.len()));
    let mut bytes = Cursor::new(Vec::new());
    Export::new(solution, quantities, sites)
        .write_npz(&mut bytes, Cursor::new(Vec::new()))
        .expect("writing to memory cannot fail");
    bytes.into_inner()
}
