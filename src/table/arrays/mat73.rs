//! MATLAB's `.mat` files of version 7.3, which are HDF5. A struct is a group there.

use std::collections::HashMap;
use std::panic::catch_unwind;

use hdf5_pure::{AttrValue, DType, Dataset, File, Group};

use super::elements::{ByteOrder, Element, Kind};
use super::grid::{self, Array, Entry, Order};
use crate::table::error::Fault;
use crate::table::limits::Room;
use crate::table::tuning::DEEPEST_STRUCT;

pub const MARK: &[u8] = b"MATLAB 7.3 MAT-file";
/// Text and objects are stored as whole numbers too, and only their class tells them apart.
const NUMERIC: [&str; 11] = [
    "double", "single", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
    "logical",
];

fn damaged<E>(_: E) -> Fault {
    Fault::damaged("the .mat file")
}

pub fn arrays(bytes: &[u8]) -> Result<Vec<Entry>, Fault> {
    let read = || {
        let (file, mut entries) = (File::from_bytes(bytes.to_vec()).map_err(damaged)?, Vec::new());
        gather(&file.root(), "", 0, &mut entries, &mut Room::default())?;
        Ok(entries)
    };
    catch_unwind(read).map_err(damaged)?
}

fn class(attributes: &HashMap<String, AttrValue>) -> &str {
    attributes.get("MATLAB_class").and_then(AttrValue::as_str).unwrap_or_default()
}

fn gather(
    group: &Group,
    prefix: &str,
    depth: usize,
    entries: &mut Vec<Entry>,
    room: &mut Room,
) -> Result<(), Fault> {
    for (name, dataset) in group.iter_datasets().map_err(damaged)? {
        let name = format!("{prefix}{name}");
        // A chunk is unpacked whole, and may be larger than its array.
        let shape = dataset.shape().map_err(damaged)?;
        let chunk = dataset.chunk_shape().map_err(damaged)?.unwrap_or_default();
        let size = |lengths: &[u64]| {
            lengths.iter().fold(1usize, |size, &length| size.saturating_mul(length as usize))
        };
        room.take_array(size(&shape).max(size(&chunk)))?;
        // MATLAB lists the dimensions backwards.
        let shape = Vec::from_iter(shape.iter().rev().map(|&length| length as usize));
        let array = numbers(&name, &dataset)
            .and_then(|parts| Array::of_parts(&name, &shape, Order::ColumnMajor, parts));
        entries.push(Entry { name, array });
    }
    // MATLAB's own groups begin with `#`.
    for (name, inner) in
        group.iter_groups().map_err(damaged)?.filter(|(name, _)| !name.starts_with('#'))
    {
        let name = format!("{prefix}{name}");
        room.take_array(0)?;
        if class(&inner.attrs().map_err(damaged)?) == "struct" && depth < DEEPEST_STRUCT {
            gather(&inner, &format!("{name}."), depth + 1, entries, room)?;
        } else {
            entries.push(Entry { array: Err(grid::not_numbers(&name)), name });
        }
    }
    Ok(())
}

/// The real part, and the imaginary one if there is any.
fn numbers(name: &str, dataset: &Dataset) -> Result<[Vec<f64>; 2], Fault> {
    let attributes = dataset.attrs().map_err(damaged)?;
    let length = dataset.element_size().map_err(damaged)? as usize;
    if attributes.contains_key("MATLAB_empty") {
        // What it stores is its dimensions.
        return Ok(Default::default());
    } else if !NUMERIC.contains(&class(&attributes)) || length > size_of::<[f64; 2]>() {
        return Err(grid::not_numbers(name));
    }
    let DType::Compound(parts) = dataset.dtype().map_err(damaged)? else {
        return Ok([dataset.read_f64().map_err(damaged)?, Vec::new()]);
    };
    let element = match &parts[..] {
        [(first, DType::F64 | DType::F32), _] if first == "real" => {
            Element::new(Kind::Float, length / 2, ByteOrder::Little)
        }
        _ => None,
    };
    let (element, raw) =
        (element.ok_or_else(|| grid::not_numbers(name))?, dataset.read_raw().map_err(damaged)?);
    let part = |offset| element.in_records(&raw, length, offset);
    Ok([0, element.width].map(part))
}
