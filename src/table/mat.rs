//! MATLAB's `.mat` files, versions 5 to 7.

use std::panic::catch_unwind;

use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};

use super::error::Fault;
use super::grid::{self, Array, Entry, Order};
use super::limits::{MOST_BYTES, MOST_NUMBERS, read_within, too_large};
use super::{Columns, Request};

const HEADER_LENGTH: usize = 128;
const TAG_LENGTH: usize = 8;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

/// Reads a word in the file's byte order.
type Word = fn([u8; 4]) -> u32;

pub fn is_mat_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB 5.0 MAT-file") || bytes.starts_with(b"MATLAB 7.3 MAT-file")
}

pub fn columns(bytes: &[u8], request: &Request) -> Result<Columns, Fault> {
    if bytes.starts_with(b"MATLAB 7.3") {
        return Err(Fault::new("version 7.3 .mat files cannot be read")
            .hint("save it again with `save(file, '-v7')`"));
    }
    let damaged = || Fault::new("the .mat file is damaged or cut short");
    let (header, body) = bytes.split_at_checked(HEADER_LENGTH).ok_or_else(damaged)?;
    let mut entries = Vec::new();
    let mut any_unreadable = false;
    // One variable at a time, so that one which the parser rejects does not hide the others.
    let word = if header.ends_with(b"MI") { u32::from_be_bytes } else { u32::from_le_bytes };
    let mut room = MOST_BYTES;
    for (kind, stored) in variables(body, word).ok_or_else(damaged)? {
        // The parser would inflate without any bound.
        let variable = match kind {
            COMPRESSED => read_within(ZlibDecoder::new(&stored[TAG_LENGTH..]), room),
            _ => read_within(stored, room),
        };
        let variable = variable.unwrap_or(Some(Vec::new()));
        let variable = variable.ok_or_else(|| too_large("the arrays unpack to"))?;
        let Some(count) = element_count(&variable, word) else {
            any_unreadable = true;
            continue;
        };
        // MATLAB stores small whole numbers in a byte each, and the parser widens them.
        let needed = variable.len().max(count.min(MOST_NUMBERS + 1) * size_of::<f64>());
        room = room.checked_sub(needed).ok_or_else(|| too_large("the arrays unpack to"))?;
        // The parser multiplies sizes from the file without checking for overflow.
        match catch_unwind(|| MatFile::parse(&[header, &variable].concat()[..]).ok()) {
            Ok(Some(file)) => entries.extend(file.arrays().iter().map(entry)),
            _ => any_unreadable = true,
        }
    }

    let names: Vec<&str> = entries.iter().map(|entry| entry.name.as_str()).collect();
    let wanted = request.variables.len() + request.values.len();
    if any_unreadable && super::names::count_found(&names, request) < wanted {
        return Err(Fault::new("a variable is damaged, or of a type that cannot be read")
            .hint("save only the arrays that are needed, as `double`"));
    }
    grid::flatten(&entries, request)
}

/// Splits the body at its tags. The parser itself takes a truncated file for a shorter one.
fn variables(mut body: &[u8], word: Word) -> Option<Vec<(u32, &[u8])>> {
    let mut variables = Vec::new();
    while !body.is_empty() {
        let (kind, rest) = body.split_first_chunk()?;
        let length = word(*rest.first_chunk()?) as usize;
        let stored = match word(*kind) {
            MATRIX => length.checked_next_multiple_of(TAG_LENGTH)?,
            COMPRESSED => length,
            _ => return None,
        };
        let (variable, rest) = body.split_at_checked(stored.checked_add(TAG_LENGTH)?)?;
        variables.push((word(*kind), variable));
        body = rest;
    }
    Some(variables)
}

/// The product of a matrix's dimensions, or its length if that is less: a sparse one stores few elements.
fn element_count(variable: &[u8], word: Word) -> Option<usize> {
    // The dimensions follow the matrix's tag, its flags with their tag, and a tag of their own.
    let (words, _) = variable.as_chunks();
    let [kind, _, _, _, _, _, _, length, rest @ ..] = words else { return None };
    let dimensions = rest.get(..word(*length) as usize / 4).filter(|_| word(*kind) == MATRIX)?;
    let product = |count: usize, &length: &[u8; 4]| count.saturating_mul(word(length) as usize);
    Some(dimensions.iter().fold(1, product).min(variable.len()))
}

fn entry(stored: &matfile::Array) -> Entry {
    fn widen<T: Copy>(real: &[T], imag: &Option<Vec<T>>, cast: fn(T) -> f64) -> [Vec<f64>; 2] {
        [real, imag.as_deref().unwrap_or_default()]
            .map(|part| part.iter().copied().map(cast).collect())
    }
    let [real, imaginary] = match stored.data() {
        NumericData::Double { real, imag } => widen(real, imag, f64::from),
        NumericData::Single { real, imag } => widen(real, imag, f64::from),
        NumericData::Int8 { real, imag } => widen(real, imag, f64::from),
        NumericData::UInt8 { real, imag } => widen(real, imag, f64::from),
        NumericData::Int16 { real, imag } => widen(real, imag, f64::from),
        NumericData::UInt16 { real, imag } => widen(real, imag, f64::from),
        NumericData::Int32 { real, imag } => widen(real, imag, f64::from),
        NumericData::UInt32 { real, imag } => widen(real, imag, f64::from),
        NumericData::Int64 { real, imag } => widen(real, imag, |x| x as f64),
        NumericData::UInt64 { real, imag } => widen(real, imag, |x| x as f64),
    };
    let name = stored.name();
    let array = grid::real_part(name, real, &imaginary)
        .and_then(|numbers| Array::new(name, stored.size(), Order::ColumnMajor, numbers));
    Entry { name: name.to_owned(), array }
}
