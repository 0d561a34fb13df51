//! NumPy's `.npz` archives.

use std::io::Cursor;
use std::panic::catch_unwind;

use npyz::{DType, Endianness, NpyHeader, TypeChar};
use zip::{CompressionMethod, ZipArchive};

use super::error::{Fault, quote};
use super::grid::{self, Array, Entry, Order};
use super::limits::{MOST_BYTES, MOST_NUMBERS, read_within, too_large};

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub fn arrays(bytes: &[u8]) -> Result<Vec<Entry>, Fault> {
    // The parsers multiply sizes from the file without checking for overflow.
    let entries = catch_unwind(|| unpack(bytes)).ok().flatten();
    let entries = entries.ok_or_else(|| Fault::new("the archive is damaged or cut short"))??;
    if entries.is_empty() {
        return Err(Fault::new("the archive holds no NumPy arrays")
            .hint("if it is a spreadsheet, save it as CSV"));
    }
    Ok(entries)
}

/// `None` if the archive is damaged.
fn unpack(bytes: &[u8]) -> Option<Result<Vec<Entry>, Fault>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let (mut entries, mut room) = (Vec::new(), MOST_BYTES);
    for index in 0..archive.len() {
        let method = archive.by_index_raw(index).ok()?.compression();
        if !matches!(method, CompressionMethod::Stored | CompressionMethod::Deflated) {
            return Some(Err(Fault::new("the archive is compressed in a way that cannot be read")
                .hint("save it again with `numpy.savez` or `numpy.savez_compressed`")));
        }
        let file = archive.by_index(index).ok()?;
        let Some(name) = file.name().strip_suffix(".npy").map(str::to_owned) else { continue };
        let Some(stated) = usize::try_from(file.size()).ok().filter(|&size| size <= room) else {
            return Some(Err(too_large("the arrays unpack to")));
        };
        // Reading to the end verifies the checksum.
        let content = read_within(file, stated).ok()??;
        let array = array(&name, &content);
        room = room.saturating_sub(array.as_ref().map_or(stated, Array::bytes).max(stated));
        entries.push(Entry { array, name });
    }
    Some(Ok(entries))
}

fn array(name: &str, mut content: &[u8]) -> Result<Array, Fault> {
    let unsupported = || {
        Fault::new(format!("array {} does not hold plain numbers", quote(name)))
            .hint("convert it with `.astype(float)`")
    };
    let header = NpyHeader::from_reader(&mut content).map_err(|_| unsupported())?;
    let DType::Plain(element) = header.dtype() else { return Err(unsupported()) };
    let is_complex = element.type_char() == TypeChar::Complex;
    let width = element.size_field() as usize / if is_complex { 2 } else { 1 };
    let from_bits = converter(element.type_char(), width).ok_or_else(unsupported)?;
    if content.len() / width > MOST_NUMBERS {
        return Err(too_large(&format!("array {} would take", quote(name))));
    }

    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = |bytes: &[u8]| match element.endianness() {
        Endianness::Big => bytes.iter().fold(0, append),
        _ => bytes.iter().rev().fold(0, append),
    };
    let mut numbers: Vec<f64> = content.chunks_exact(width).map(bits).map(from_bits).collect();
    if is_complex {
        let part = |first| numbers.iter().copied().skip(first).step_by(2).collect::<Vec<_>>();
        numbers = grid::real_part(name, part(0), &part(1))?;
    }

    let shape: Vec<usize> = header.shape().iter().map(|&length| length as usize).collect();
    let order = match header.order() {
        npyz::Order::C => Order::RowMajor,
        npyz::Order::Fortran => Order::ColumnMajor,
    };
    Array::new(name, &shape, order, numbers)
}

/// How to get a number from the bits of an element that is `width` bytes wide.
fn converter(kind: TypeChar, width: usize) -> Option<fn(u64) -> f64> {
    Some(match (kind, width) {
        (TypeChar::Float | TypeChar::Complex, 8) => f64::from_bits,
        (TypeChar::Float | TypeChar::Complex, 4) => |bits| f32::from_bits(bits as u32).into(),
        (TypeChar::Float, 2) => from_half_precision,
        (TypeChar::Uint, 1 | 2 | 4 | 8) | (TypeChar::Bool, 1) => |bits| bits as f64,
        (TypeChar::Int, 1) => |bits| (bits as i8).into(),
        (TypeChar::Int, 2) => |bits| (bits as i16).into(),
        (TypeChar::Int, 4) => |bits| (bits as i32).into(),
        (TypeChar::Int, 8) => |bits| bits as i64 as f64,
        _ => return None,
    })
}

fn from_half_precision(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 0x1f) as i32, (bits & 0x3ff) as f64 / 1024.0);
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}
