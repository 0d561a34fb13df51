//! Reading within the limit on memory, whatever size a file claims to have.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::Fault;
pub use super::tuning::{MOST_BYTES, MOST_NUMBERS};

pub fn too_large(what: &str) -> Fault {
    Fault::new(format!("{what} more than {} MiB", MOST_BYTES >> 20))
        .hint("keep fewer points, or only the arrays that are needed")
}

/// All of a reader's bytes, or `None` if there are more than `most`. It stops even an endless reader.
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
