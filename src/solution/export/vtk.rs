//! VTK's legacy binary format, which is big-endian: a rectilinear grid, a mesh of the part of one that is in
//! the region, or a vertex for each point.

use std::io::{self, Write};
use std::ops::Range;

use super::mesh::Mesh;
use super::spool::{Spool, Store};
use super::{Export, Grid, Order, Sites};
use crate::geometry::Domain;

const AXES: [&str; 3] = ["X", "Y", "Z"];
/// VTK's numbers for a vertex, a segment, a triangle and a tetrahedron.
const SIMPLEX_TYPES: [i32; 4] = [1, 3, 5, 10];
/// Vertices of a mesh that are held in memory at once.
const VERTICES_IN_A_BATCH: usize = 1 << 16;

impl Export<'_> {
    pub(super) fn write_vtk(&self, out: &mut impl Write, store: impl Store) -> io::Result<()> {
        let domain = self.solution.domain();
        writeln!(out, "# vtk DataFile Version 4.2\npdec solution\nBINARY")?;
        let grid = match self.sites {
            Sites::Grid(grid) => placed_variables(grid, &domain).map(|placed| (grid, placed)),
            Sites::Listed(_) => None,
        };
        let mesh = grid.as_ref().and_then(|(grid, _)| Mesh::new(grid, &domain));
        let (count, mut spool) = match &mesh {
            Some(mesh) => (mesh.vertex_count(), self.spooled_on(mesh, store)?),
            None => (self.sites.count(), self.spooled(Order::FirstFastest, store)?),
        };
        let placed = match (grid, mesh) {
            (Some((grid, placed)), None) => write_grid(out, grid, &placed).map(|()| placed)?,
            (Some((_, placed)), Some(mut mesh)) => {
                write_points(out, &mut spool, count, &placed)?;
                let sizes = [mesh.simplex_count(), mesh.corner_count()];
                write_cells(out, sizes, |take| mesh.for_each_simplex(take))?;
                placed
            }
            (None, _) => {
                let placed = Vec::from_iter(0..domain.dimension().min(AXES.len()));
                write_points(out, &mut spool, count, &placed)?;
                write_cells(out, [count, 1], |take| (0..count).for_each(|index| take(&[index])))?;
                placed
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

    fn spooled_on<S: Store>(&self, mesh: &Mesh, store: S) -> io::Result<Spool<S>> {
        let mut spool = Spool::new(store, mesh.vertex_count());
        for points in mesh.vertices(VERTICES_IN_A_BATCH) {
            let sites = Sites::Listed(points);
            let batch = Export::new(self.solution, self.quantities, &sites);
            batch.for_each_batch(Order::FirstFastest, |columns| spool.append(columns))?;
            self.undefined.update(|earlier| earlier + batch.undefined.get());
        }
        Ok(spool)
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

fn write_points(
    out: &mut impl Write,
    spool: &mut Spool<impl Store>,
    count: usize,
    placed: &[usize],
) -> io::Result<()> {
    writeln!(out, "DATASET UNSTRUCTURED_GRID\nPOINTS {count} double")?;
    spool.copy(&padded(placed.iter().copied(), AXES.len()), f64::to_be_bytes, out)
}

/// So many simplices with so many corners each, whose numbers `list` hands over.
fn write_cells(
    out: &mut impl Write,
    [count, corners]: [usize; 2],
    list: impl FnOnce(&mut dyn FnMut(&[usize])),
) -> io::Result<()> {
    let size = i32::try_from((corners + 1) * count)
        .map_err(|_| io::Error::other("too many points for VTK"))?;
    let mut written = writeln!(out, "\nCELLS {count} {size}");
    list(&mut |simplex| {
        if written.is_ok() {
            written = [corners]
                .iter()
                .chain(simplex)
                .try_for_each(|&number| out.write_all(&(number as i32).to_be_bytes()));
        }
    });
    written?;
    writeln!(out, "\nCELL_TYPES {count}")?;
    (0..count).try_for_each(|_| out.write_all(&SIMPLEX_TYPES[corners - 1].to_be_bytes()))?;
    writeln!(out)
}

fn padded(columns: impl Iterator<Item = usize>, least: usize) -> Vec<Option<usize>> {
    let mut columns: Vec<_> = columns.map(Some).collect();
    columns.resize(columns.len().max(least), None);
    columns
}
