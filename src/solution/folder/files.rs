//! Reading and writing single files.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::error::FolderError;

/// The start of a file's name while it is being written. It is renamed once it is whole.
pub const DRAFT: &str = ".pdec-draft-";

/// A path within the folder, and what goes there.
pub type Content = (String, Vec<u8>);

/// Writes a file's content piece by piece, for one that is too large to build in memory first.
pub type Stream<'a> = Box<dyn Fn(&File) -> io::Result<()> + 'a>;

/// The content of a file, whether in memory or streamed.
pub trait Body {
    fn write_to(&self, file: &File) -> io::Result<()>;
}

impl Body for Vec<u8> {
    fn write_to(&self, mut file: &File) -> io::Result<()> {
        file.write_all(self)
    }
}

impl Body for Stream<'_> {
    fn write_to(&self, file: &File) -> io::Result<()> {
        self(file)
    }
}

/// Reads a whole file. A pipe or a device, which might never end, is refused.
pub fn read_file(path: &Path, most_mebibytes: u64) -> Result<Vec<u8>, FolderError> {
    let read = fs::metadata(path).and_then(|metadata| match metadata.is_file() {
        true if metadata.len() > most_mebibytes << 20 => {
            Err(io::Error::other(format!("it is larger than {most_mebibytes} MiB")))
        }
        true => fs::read(path),
        false => Err(io::Error::other("it is not a plain file")),
    });
    read.map_err(|cause| FolderError::Unreadable(path.to_owned(), cause))
}

/// A temporary file to rename later. `make_in` gives it the usual permissions, where `tempfile`'s own
/// would let only the owner read it.
pub fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(DRAFT).make_in(folder, |path| File::create_new(path))
}
