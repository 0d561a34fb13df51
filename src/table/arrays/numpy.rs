//! NumPy's `.npy` files, and its `.npz` archives of them.

use std::panic::catch_unwind;

use npyz::{DType, Endianness, NpyHeader, TypeChar};

use super::elements::{ByteOrder, Element, Kind};
use super::grid::{self, Array, Entry, Order};
use crate::table::error::{Fault, quote};
use crate::table::limits::{Room, for_each_member};
use crate::table::{Columns, Request, names};

pub const MARK: &[u8] = b"\x93NUMPY";

pub fn archive(bytes: &[u8]) -> Result<Vec<Entry>, Fault> {
    let (mut entries, mut room) = (Vec::new(), Room::default());
    for_each_member(bytes, |name, content| {
        if let Some(name) = name.strip_suffix(".npy") {
            entries.extend(arrays(name, content, &mut room)?);
        }
        Ok(())
    })?;
    if entries.is_empty() {
        return Err(Fault::new("the archive holds no NumPy arrays")
            .hint("unpack it; if it is a spreadsheet, save it as .xlsx or CSV"));
    }
    Ok(entries)
}

/// A lone `.npy` file: records with named fields, or else a matrix whose columns go by position.
pub fn columns(bytes: &[u8], request: &Request) -> Result<Columns, Fault> {
    const NAME: &str = "array";
    let entries = arrays(NAME, bytes, &mut Room::default())?;
    let (array, stated) = match &entries[..] {
        [Entry { name, array }] if name == NAME => {
            (array.as_ref().map_err(Fault::clone)?, header(bytes))
        }
        _ => return grid::flatten(&entries, request),
    };
    let width = match stated.as_ref().map(|(header, _)| header.shape()) {
        Some([] | [_]) => 1,
        Some(&[_, width]) => width as usize,
        _ => {
            return Err(Fault::new("the array has more than two dimensions, and no coordinates")
                .hint("save named arrays with `numpy.savez(file, x=x, u=u)`"));
        }
    };
    let (names, assumption) = names::by_position(width, request)?;
    let column =
        |(index, name): (usize, String)| Entry { array: array.column(&name, index, width), name };
    let entries = Vec::from_iter(names.into_iter().enumerate().map(column));
    Ok(Columns { assumptions: Vec::from_iter(assumption), ..grid::flatten(&entries, request)? })
}

/// The header, and the bytes after it.
fn header(mut content: &[u8]) -> Option<(NpyHeader, &[u8])> {
    // The parser would allocate whatever length the header claims, and multiplies sizes without checking.
    let (version, rest) = content.strip_prefix(MARK)?.split_first_chunk::<2>()?;
    let length = ByteOrder::Little.bits(rest.get(..if version[0] == 1 { 2 } else { 4 })?);
    (length <= rest.len() as u64).then_some(())?;
    catch_unwind(move || Some((NpyHeader::from_reader(&mut content).ok()?, content))).ok()?
}

/// One array, or one for each field of its records, named as in `name.field`.
fn arrays(name: &str, content: &[u8], room: &mut Room) -> Result<Vec<Entry>, Fault> {
    let lone = |fault| Ok(vec![Entry { name: name.to_owned(), array: Err(fault) }]);
    let Some((header, data)) = header(content) else {
        return lone(Fault::damaged(&format!("array {}", quote(name))));
    };
    let fields = match header.dtype() {
        DType::Record(fields) => fields
            .into_iter()
            .map(|field| (format!("{name}.{}", field.name), field.dtype))
            .collect(),
        plain => vec![(name.to_owned(), plain)],
    };
    let lengths: Option<Vec<usize>> = fields.iter().map(|(_, dtype)| dtype.num_bytes()).collect();
    let record = lengths
        .as_ref()
        .and_then(|all| all.iter().try_fold(0usize, |sum, &one| sum.checked_add(one)));
    let (Some(lengths), Some(record @ 1..)) = (lengths, record) else {
        return lone(not_numbers(name));
    };
    let shape: Vec<usize> = header.shape().iter().map(|&length| length as usize).collect();
    let order = match header.order() {
        npyz::Order::C => Order::RowMajor,
        npyz::Order::Fortran => Order::ColumnMajor,
    };
    let (mut entries, mut offset) = (Vec::new(), 0);
    for ((name, dtype), length) in fields.into_iter().zip(lengths) {
        room.take_array(data.len() / record)?;
        let array = element(&dtype).ok_or_else(|| not_numbers(&name)).and_then(|element| {
            let part = |skipped: usize| element.in_records(data, record, offset + skipped);
            let imaginary = if length > element.width { part(element.width) } else { Vec::new() };
            Array::of_parts(&name, &shape, order, [part(0), imaginary])
        });
        entries.push(Entry { name, array });
        offset += length;
    }
    Ok(entries)
}

fn not_numbers(name: &str) -> Fault {
    grid::not_numbers(name).hint("convert it with `.astype(float)`")
}

/// The type of a number, or of each part of a complex one.
fn element(dtype: &DType) -> Option<Element> {
    let DType::Plain(plain) = dtype else { return None };
    let (kind, parts) = match plain.type_char() {
        TypeChar::Float => (Kind::Float, 1),
        TypeChar::Complex => (Kind::Float, 2),
        TypeChar::Int => (Kind::Signed, 1),
        TypeChar::Uint | TypeChar::Bool => (Kind::Unsigned, 1),
        _ => return None,
    };
    let order =
        if plain.endianness() == Endianness::Big { ByteOrder::Big } else { ByteOrder::Little };
    Element::new(kind, plain.size_field() as usize / parts, order)
}
