//! Bounds on what a file may ask of memory. `docs/language.md` lists them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::Fault;

/// For a file, and for all of its arrays once they are unpacked.
pub const MOST_BYTES: usize = 256 << 20;
/// For one array, or a grid made of axes.
pub const MOST_NUMBERS: usize = MOST_BYTES / size_of::<f64>();

pub fn too_large(what: &str) -> Fault {
    Fault::new(format!("{what} more than {} MiB", MOST_BYTES >> 20))
        .hint("keep fewer points, or only the arrays that are needed")
}

/// All that a reader gives, unless that is more than `most` bytes. It may be endless.
pub fn read_within(reader: impl Read, most: usize) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= most).then_some(bytes))
}

pub fn read_file(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = File::open(path)?;
    let fits = file.metadata()?.len() <= MOST_BYTES as u64;
    let bytes = if fits { read_within(file, MOST_BYTES)? } else { None };
    bytes.ok_or_else(|| too_large("the file takes"))
}
