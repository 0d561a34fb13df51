//! The one reader of users' data files: text tables, NumPy archives and MATLAB files.
//!
//! A file is either read in full or refused with a cause. `docs/data-files.md` states the rules.

mod encoding;
mod error;
mod grid;
mod header;
mod limits;
mod mat;
mod names;
mod npz;
mod number;
mod request;
mod rows;
mod sweep;
#[cfg(test)]
mod tests;
mod text;
mod tuning;

use std::path::Path;

pub use error::Error;
use error::Fault;
pub use request::{Columns, Request};

/// Reads the requested columns. The content decides the format, not the file's name.
pub fn read(path: &Path, request: &Request) -> Result<Columns, Error> {
    limits::read_file(path)
        .and_then(|bytes| parse(&bytes, request))
        .and_then(|columns| refuse_empty_values(columns, request))
        .map_err(|fault| fault.in_file(path))
}

fn parse(bytes: &[u8], request: &Request) -> Result<Columns, Fault> {
    if npz::is_archive(bytes) {
        grid::flatten(&npz::arrays(bytes)?, request)
    } else if mat::is_mat_file(bytes) {
        mat::columns(bytes, request)
    } else if bytes.starts_with(b"\x93NUMPY") {
        Err(Fault::new("a .npy file has no column names")
            .hint("save named arrays with `numpy.savez(file, x=x, u=u)`"))
    } else {
        text::columns(&encoding::decode(bytes)?, request)
    }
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
