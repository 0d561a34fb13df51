//! VTK's legacy binary format, which is big-endian: a rectilinear grid, or a vertex for each point.

use std::io::{self, Write};
use std::ops::Range;

use super::spool::{Spool, Store};
use super::{Export, Grid, Order, Sites};
use crate::geometry::Domain;

const AXES: [&str; 3] = ["X", "Y", "Z"];
const VERTEX_CELL: i32 = 1;

impl Export<'_> {
    pub(super) fn write_vtk(&self, out: &mut impl Write, store: impl Store) -> io::Result<()> {
        let domain = self.solution.domain();
        let mut spool = self.spooled(Order::FirstFastest, store)?;
        writeln!(out, "# vtk DataFile Version 4.2\npdec solution\nBINARY")?;
        let grid = match self.sites {
            Sites::Grid(grid) => placed_variables(grid, &domain).map(|placed| (grid, placed)),
            Sites::Listed(_) => None,
        };
        let placed = match grid {
            Some((grid, placed)) => write_grid(out, grid, &placed).map(|()| placed)?,
            None => {
                let placed = 0..domain.dimension().min(AXES.len());
                write_vertices(out, &mut spool, self.sites.count(), placed.clone())?;
                placed.collect()
            }
        };

        // The variables that are not a point's position go with its values.
        let unplaced = (0..domain.dimension()).filter(|variable| !placed.contains(variable));
        let mut arrays: Vec<(&str, Range<usize>)> =
            unplaced.map(|index| (&*domain.variables[index].name, index..index + 1)).collect();
        let mut next = domain.dimension();
        for quantity in &self.quantities.list {
            arrays.push((&quantity.name, next..next + quantity.components.len()));
            next += quantity.components.len();
        }
        let count = self.sites.count();
        writeln!(out, "POINT_DATA {count}\nFIELD FieldData {}", arrays.len())?;
        for (name, columns) in arrays {
            // A viewer takes only three components as a vector.
            let columns = padded(columns.clone(), if columns.len() == 2 { 3 } else { 0 });
            writeln!(out, "{} {} {count} double", name.replace(' ', ""), columns.len())?;
            spool.copy(&columns, f64::to_be_bytes, out)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The variables that become VTK's axes, or `None` if more than three vary. Fixed space variables are
/// axes too if there is room, so that a slice through a solid is drawn where it lies.
fn placed_variables(grid: &Grid, domain: &Domain) -> Option<Vec<usize>> {
    let chosen = |keeps_space: bool| -> Vec<usize> {
        let is_placed = |index: &usize| {
            grid.axes[*index].count > 1 || (keeps_space && domain.space().contains(index))
        };
        (0..domain.dimension()).filter(is_placed).collect()
    };
    [true, false].into_iter().map(chosen).find(|placed| placed.len() <= AXES.len())
}

fn write_grid(out: &mut impl Write, grid: &Grid, placed: &[usize]) -> io::Result<()> {
    let axis = |slot: usize| placed.get(slot).map(|&variable| grid.axes[variable]);
    let [x, y, z] = [0, 1, 2].map(|slot| axis(slot).map_or(1, |axis| axis.count));
    writeln!(out, "DATASET RECTILINEAR_GRID\nDIMENSIONS {x} {y} {z}")?;
    for (slot, (name, count)) in AXES.into_iter().zip([x, y, z]).enumerate() {
        writeln!(out, "{name}_COORDINATES {count} double")?;
        for index in 0..count {
            out.write_all(&axis(slot).map_or(0.0, |axis| axis.at(index)).to_be_bytes())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_vertices(
    out: &mut impl Write,
    spool: &mut Spool<impl Store>,
    count: usize,
    placed: Range<usize>,
) -> io::Result<()> {
    let size = i32::try_from(2 * count).map_err(|_| io::Error::other("too many points for VTK"))?;
    writeln!(out, "DATASET UNSTRUCTURED_GRID\nPOINTS {count} double")?;
    spool.copy(&padded(placed, AXES.len()), f64::to_be_bytes, out)?;
    writeln!(out, "\nCELLS {count} {size}")?;
    for index in 0..size / 2 {
        out.write_all([1, index].map(i32::to_be_bytes).as_flattened())?;
    }
    writeln!(out, "\nCELL_TYPES {count}")?;
    (0..count).try_for_each(|_| out.write_all(&VERTEX_CELL.to_be_bytes()))?;
    writeln!(out)
}

fn padded(columns: Range<usize>, least: usize) -> Vec<Option<usize>> {
    let mut columns: Vec<_> = columns.map(Some).collect();
    columns.resize(columns.len().max(least), None);
    columns
}
