//! Saves a reference solution where the problem files look for it.

use std::io;
use std::path::Path;

use npyz::WriterBuilder;
use npyz::npz::NpzWriter;

/// Writes `problems/data/NAME` with the axes `x` and `t`, and `u(i, j)` at `x[i]`, `t[j]`.
pub fn write(name: &str, x: &[f64], t: &[f64], u: impl Fn(usize, usize) -> f64) -> io::Result<()> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("problems/data").join(name);
    let grid: Vec<f64> = (0..x.len() * t.len()).map(|at| u(at / t.len(), at % t.len())).collect();
    let (rows, columns) = (x.len() as u64, t.len() as u64);
    let arrays = [("x", vec![rows], x), ("t", vec![columns], t), ("u", vec![rows, columns], &grid)];

    let mut archive = NpzWriter::create(&path)?;
    for (name, shape, numbers) in arrays {
        // A fixed date keeps the file the same from run to run.
        let options =
            npyz::zip::write::FileOptions::default().last_modified_time(Default::default());
        let mut array = archive.array(name, options)?.default_dtype().shape(&shape).begin_nd()?;
        array.extend(numbers.iter().copied())?;
        array.finish()?;
    }
    io::Write::flush(&mut archive.zip_writer().finish()?)?;
    println!("wrote {}", path.display());
    Ok(())
}
