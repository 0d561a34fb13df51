//! The one reader of users' data files: text tables, workbooks, and the arrays of NumPy and MATLAB.
//!
//! A file is either read in full or refused with a cause. `docs/data-files.md` states the rules.

mod arrays;
mod error;
mod limits;
mod names;
mod request;
mod serials;
mod stand_ins;
#[cfg(test)]
mod tests;
mod text;
mod tuning;
mod workbook;

use std::path::Path;

use flate2::read::MultiGzDecoder;

use arrays::{mat4, mat5, mat73, numpy};
pub use error::Error;
use error::Fault;
use limits::{MOST_BYTES, read_within, too_large};
pub use names::{part_names, whole_name};
pub use request::{Assumption, Columns, Request, Spelling};
pub use stand_ins::{Files, StandIns};

const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];

/// Reads the requested columns. The content decides the format, not the file's name.
pub fn read(path: &Path, request: &Request) -> Result<Columns, Error> {
    let bytes = match &request.content {
        Some(content) => gunzipped(content.to_vec()).map_err(|fault| fault.in_file(path))?,
        None => read_bytes(path)?,
    };
    parse(&bytes, request)
        .and_then(|columns| refuse_empty_values(columns, request))
        .map(|mut columns| {
            columns.assumptions.extend(serials::doubt(&columns, request));
            columns
        })
        .map_err(|fault| fault.in_file(path))
}

/// All that a file holds, unpacked if it is compressed with gzip.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    limits::read_file(path).and_then(gunzipped).map_err(|fault| fault.in_file(path))
}

fn gunzipped(bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    if !bytes.starts_with(GZIP) {
        return Ok(bytes);
    }
    read_within(MultiGzDecoder::new(&bytes[..]), MOST_BYTES)
        .map_err(|_| Fault::damaged("the gzip file"))?
        .ok_or_else(|| too_large("the file unpacks to"))
}

fn parse(bytes: &[u8], request: &Request) -> Result<Columns, Fault> {
    let entries = match bytes {
        _ if ZIP.iter().any(|mark| bytes.starts_with(mark)) => match workbook::is_workbook(bytes) {
            true => return workbook::columns(bytes, request),
            false => numpy::archive(bytes)?,
        },
        _ if bytes.starts_with(numpy::MARK) => return numpy::columns(bytes, request),
        _ if bytes.starts_with(mat5::MARK) => mat5::arrays(bytes)?,
        _ if bytes.starts_with(mat73::MARK) => mat73::arrays(bytes)?,
        _ if mat4::is_version_4(bytes) => mat4::arrays(bytes)?,
        _ => return text::columns(&text::decode(bytes)?, request),
    };
    arrays::flatten(&entries, request)
}

/// Nothing can be fitted to, or scored against, a column that is all gaps.
fn refuse_empty_values(columns: Columns, request: &Request) -> Result<Columns, Fault> {
    for (name, column) in request.values.iter().zip(&columns.values) {
        if column.as_ref().is_some_and(|column| column.iter().all(|value| value.is_nan())) {
            let cause = format!("every value of `{}` is missing", request.name_in_file(name));
            return Err(Fault::new(cause).hint("fill the column in, or remove it"));
        }
    }
    Ok(columns)
}
