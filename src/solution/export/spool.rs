//! A table that arrives row by row and is read back column by column.

use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::solution::tuning::SPOOL_ROWS;

/// Where the table waits: a temporary file, or memory if it is small.
pub trait Store: Read + Write + Seek {}

impl<S: Read + Write + Seek> Store for S {}

pub struct Spool<S> {
    store: S,
    rows: usize,
    filled: usize,
}

impl<S: Store> Spool<S> {
    pub fn new(store: S, rows: usize) -> Self {
        Spool { store, rows, filled: 0 }
    }

    pub fn append(&mut self, columns: &[Vec<f64>]) -> io::Result<()> {
        for (column, values) in columns.iter().enumerate() {
            self.seek(column, self.filled)?;
            self.store.write_all(bytemuck::cast_slice(values))?;
        }
        self.filled += columns.first().map_or(0, Vec::len);
        Ok(())
    }

    /// Writes some columns side by side, a row at a time. A column that is `None` holds zeros.
    pub fn copy(
        &mut self,
        columns: &[Option<usize>],
        encode: fn(f64) -> [u8; 8],
        out: &mut impl Write,
    ) -> io::Result<()> {
        for start in (0..self.rows).step_by(SPOOL_ROWS) {
            let mut values = vec![0.0; SPOOL_ROWS.min(self.rows - start)];
            let mut cells = vec![encode(0.0); values.len() * columns.len()];
            for (position, column) in columns.iter().enumerate() {
                let Some(column) = *column else { continue };
                self.seek(column, start)?;
                self.store.read_exact(bytemuck::cast_slice_mut(&mut values))?;
                let cells = cells[position..].iter_mut().step_by(columns.len());
                cells.zip(&values).for_each(|(cell, &value)| *cell = encode(value));
            }
            out.write_all(cells.as_flattened())?;
        }
        Ok(())
    }

    fn seek(&mut self, column: usize, row: usize) -> io::Result<u64> {
        let cell = column as u64 * self.rows as u64 + row as u64;
        self.store.seek(SeekFrom::Start(cell * size_of::<f64>() as u64))
    }
}
