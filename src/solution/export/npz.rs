//! NumPy's archive, with an array for each column.

use std::io::{self, Seek, Write};

use npyz::{DType, WriteOptions, WriterBuilder};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::spool::Store;
use super::{Export, Order, Sites};

/// Past this many numbers, an array nears 4 GiB and needs the zip format's 64-bit sizes.
const LARGE_ARRAY: usize = 500_000_000;

impl Export<'_> {
    /// A grid's variables are whole meshgrids: with bare axes, a square grid could be read transposed.
    pub(super) fn write_npz(
        &self,
        out: &mut (impl Write + Seek),
        store: impl Store,
    ) -> io::Result<()> {
        let shape: Vec<u64> = match self.sites {
            Sites::Listed(points) => vec![points.count() as u64],
            Sites::Grid(grid) => {
                grid.axes.iter().map(|axis| axis.count as u64).filter(|&count| count > 1).collect()
            }
        };
        let element = DType::Plain("<f8".parse().expect("this names a little-endian f64"));
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(DateTime::default())
            .large_file(self.sites.count() > LARGE_ARRAY);
        let mut spool = self.spooled(Order::LastFastest, store)?;
        let mut archive = ZipWriter::new(out);
        for (column, name) in self.column_names().iter().enumerate() {
            archive.start_file(format!("{name}.npy"), options)?;
            let header = WriteOptions::new_header_only().dtype(element.clone()).shape(&shape);
            header.writer(&mut archive).write_header_only()?;
            spool.copy(&[Some(column)], f64::to_le_bytes, &mut archive)?;
        }
        archive.finish()?;
        Ok(())
    }
}
