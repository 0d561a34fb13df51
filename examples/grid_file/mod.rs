//! Saves a reference solution where the problem files look for it.

use std::fs::File;
use std::io;
use std::path::Path;

use npyz::{WriteOptions, WriterBuilder};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Writes `problems/data/NAME` with the axes `x` and `t`, and `u(i, j)` at `x[i]`, `t[j]`.
pub fn write(name: &str, x: &[f64], t: &[f64], u: impl Fn(usize, usize) -> f64) -> io::Result<()> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("problems/data").join(name);
    let grid: Vec<f64> = (0..x.len() * t.len()).map(|at| u(at / t.len(), at % t.len())).collect();
    let (rows, columns) = (x.len() as u64, t.len() as u64);
    let arrays = [("x", vec![rows], x), ("t", vec![columns], t), ("u", vec![rows, columns], &grid)];

    let mut archive = ZipWriter::new(File::create(&path)?);
    for (name, shape, numbers) in arrays {
        // A fixed date keeps the file the same from run to run.
        let options = SimpleFileOptions::default().last_modified_time(Default::default());
        archive.start_file(format!("{name}.npy"), options)?;
        let mut array =
            WriteOptions::new().default_dtype().shape(&shape).writer(&mut archive).begin_nd()?;
        array.extend(numbers.iter().copied())?;
        array.finish()?;
    }
    archive.finish()?;
    println!("wrote {}", path.display());
    Ok(())
}
