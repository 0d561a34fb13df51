//! MATLAB's `.mat` files of version 4: matrices one after another, each behind five words and its name.

use super::elements::{ByteOrder, Element, Kind};
use super::grid::{self, Array, Entry, Order};
use crate::table::error::Fault;
use crate::table::limits::Room;

const HEADER_LENGTH: usize = 20;
/// By the tens digit of the first word.
const ELEMENTS: [(Kind, usize); 6] = [
    (Kind::Float, 8),
    (Kind::Float, 4),
    (Kind::Signed, 4),
    (Kind::Signed, 2),
    (Kind::Unsigned, 2),
    (Kind::Unsigned, 1),
];

struct Header<'a> {
    name: &'a str,
    shape: [usize; 2],
    element: Element,
    /// Neither text nor sparse.
    is_plain: bool,
    is_complex: bool,
}

/// The format has no mark of its own, but text cannot pass for its header.
pub fn is_version_4(bytes: &[u8]) -> bool {
    header(bytes).is_some()
}

/// A matrix's header, and the bytes after it.
fn header(bytes: &[u8]) -> Option<(Header<'_>, &[u8])> {
    let (words, rest) = bytes.split_at_checked(HEADER_LENGTH)?;
    // The first word's thousands give the byte order, and its units the kind of matrix.
    [(ByteOrder::Little, 0), (ByteOrder::Big, 1000)].into_iter().find_map(|(order, thousands)| {
        let [code, rows, columns, parts @ (0 | 1), length] = Vec::from_iter(order.words(words))[..]
        else {
            return None;
        };
        let code = code.checked_sub(thousands).filter(|code| code % 10 <= 2)?;
        let &(kind, width) = ELEMENTS.get(code / 10)?;
        let (name, rest) = rest.split_at_checked(length)?;
        let name = str::from_utf8(name.strip_suffix(b"\0")?).ok()?;
        let (element, shape) = (Element::new(kind, width, order)?, [rows, columns]);
        Some((
            Header { name, shape, element, is_plain: code % 10 == 0, is_complex: parts == 1 },
            rest,
        ))
    })
}

pub fn arrays(mut bytes: &[u8]) -> Result<Vec<Entry>, Fault> {
    let damaged = || Fault::damaged("the .mat file");
    let (mut entries, mut room) = (Vec::new(), Room::default());
    while !bytes.is_empty() {
        let (Header { name, shape, element, is_plain, is_complex }, rest) =
            header(bytes).ok_or_else(damaged)?;
        let count = shape[0].saturating_mul(shape[1]);
        let (real, rest) =
            rest.split_at_checked(count.saturating_mul(element.width)).ok_or_else(damaged)?;
        let (imaginary, rest) =
            rest.split_at_checked(usize::from(is_complex) * real.len()).ok_or_else(damaged)?;
        room.take_array(count)?;
        let array = match is_plain {
            true => Array::of_parts(
                name,
                &shape,
                Order::ColumnMajor,
                [real, imaginary].map(|part| element.packed(part)),
            ),
            false => Err(grid::not_numbers(name)),
        };
        entries.push(Entry { name: name.to_owned(), array });
        bytes = rest;
    }
    Ok(entries)
}
