//! Reading within the limit on memory, whatever size a file claims to have.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use zip::{CompressionMethod, ZipArchive};

use super::error::Fault;
use super::tuning::ARRAY_OVERHEAD;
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

/// Hands over the name and the content of each file in a zip archive.
pub fn for_each_member(
    bytes: &[u8],
    mut take: impl FnMut(&str, &[u8]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let damaged = || Fault::damaged("the archive");
    let (mut archive, mut room) =
        (ZipArchive::new(Cursor::new(bytes)).map_err(|_| damaged())?, Room::default());
    for index in 0..archive.len() {
        let method = archive.by_index_raw(index).map_err(|_| damaged())?.compression();
        if !matches!(method, CompressionMethod::Stored | CompressionMethod::Deflated) {
            return Err(Fault::new("the archive is compressed in a way that cannot be read")
                .hint("save it again with `numpy.savez` or `numpy.savez_compressed`"));
        }
        let file = archive.by_index(index).map_err(|_| damaged())?;
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let stated = usize::try_from(file.size()).unwrap_or(usize::MAX);
        room.take(stated)?;
        // Reading to the end verifies the checksum.
        take(&name, &read_within(file, stated).ok().flatten().ok_or_else(damaged)?)?;
    }
    Ok(())
}

/// The bytes that a file's arrays have taken so far.
#[derive(Default)]
pub struct Room(usize);

impl Room {
    /// Call this before allocating.
    pub fn take(&mut self, bytes: usize) -> Result<(), Fault> {
        self.0 = self.0.saturating_add(bytes);
        if self.0 > MOST_BYTES { Err(too_large("the arrays unpack to")) } else { Ok(()) }
    }

    pub fn take_array(&mut self, numbers: usize) -> Result<(), Fault> {
        self.take(numbers.saturating_mul(size_of::<f64>()).saturating_add(ARRAY_OVERHEAD))
    }
}
