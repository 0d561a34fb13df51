//! MATLAB's `.mat` files of versions 5 to 7: tagged blocks, which nest to make matrices and structs.
//!
//! The crates for this format read no structs, and inflate without a bound.

use std::ops::RangeInclusive;

use flate2::read::ZlibDecoder;

use super::elements::{ByteOrder, Element, Kind};
use super::grid::{self, Array, Entry, Order};
use crate::table::error::Fault;
use crate::table::limits::{MOST_BYTES, Room, read_within, too_large};
use crate::table::tuning::DEEPEST_STRUCT;

pub const MARK: &[u8] = b"MATLAB 5.0 MAT-file";
const HEADER_LENGTH: usize = 128;
const TAG_LENGTH: usize = 8;

// The types of blocks.
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;

// The classes of matrices, and a flag beside them.
const STRUCT: usize = 2;
const NUMERIC: RangeInclusive<usize> = 6..=15;
/// An object such as a string or a table. It alone has no dimensions before its name.
const OPAQUE: usize = 17;
const IS_COMPLEX: usize = 0x800;

fn damaged() -> Fault {
    Fault::damaged("the .mat file")
}

pub fn arrays(bytes: &[u8]) -> Result<Vec<Entry>, Fault> {
    let (header, body) = bytes.split_at_checked(HEADER_LENGTH).ok_or_else(damaged)?;
    let order = if header.ends_with(b"MI") { ByteOrder::Big } else { ByteOrder::Little };
    let (mut blocks, mut reader, mut unpacked) =
        (Blocks { rest: body, order }, Reader::default(), 0);
    while !blocks.rest.is_empty() {
        match blocks.next()? {
            (MATRIX, rest) => reader.matrix(Blocks { rest, order }, None, 0)?,
            (COMPRESSED, packed) => {
                let variable = read_within(ZlibDecoder::new(packed), MOST_BYTES - unpacked);
                let variable = variable.map_err(|_| damaged())?;
                let variable = variable.ok_or_else(|| too_large("the arrays unpack to"))?;
                unpacked += variable.len();
                reader.matrix(Blocks { rest: &variable, order }.matrix()?, None, 0)?;
            }
            _ => return Err(damaged()),
        }
    }
    Ok(reader.entries)
}

struct Blocks<'a> {
    rest: &'a [u8],
    order: ByteOrder,
}

impl<'a> Blocks<'a> {
    /// The next block's type and content.
    fn next(&mut self) -> Result<(usize, &'a [u8]), Fault> {
        let (tag, rest) = self.rest.split_at_checked(TAG_LENGTH).ok_or_else(damaged)?;
        let [kind, length] = [&tag[..4], &tag[4..]].map(|word| self.order.bits(word) as usize);
        // Up to four bytes fit into the tag itself, with their length in the upper half of the type.
        if kind >> 16 != 0 {
            self.rest = rest;
            return Ok((kind & 0xffff, tag[4..].get(..kind >> 16).ok_or_else(damaged)?));
        }
        let content = rest.get(..length).ok_or_else(damaged)?;
        let padded = if kind == COMPRESSED { length } else { length.next_multiple_of(TAG_LENGTH) };
        self.rest = rest.get(padded..).unwrap_or_default();
        Ok((kind, content))
    }

    fn words(&mut self) -> Result<Vec<usize>, Fault> {
        Ok(self.order.words(self.next()?.1).collect())
    }

    fn matrix(&mut self) -> Result<Blocks<'a>, Fault> {
        let (MATRIX, rest) = self.next()? else { return Err(damaged()) };
        Ok(Blocks { rest, order: self.order })
    }

    /// Whatever a matrix's class, MATLAB stores its numbers in the smallest type that holds them.
    fn numbers(&mut self, room: &mut Room) -> Result<Vec<f64>, Fault> {
        let (code, content) = self.next()?;
        let (kind, width) = match code {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(damaged()),
        };
        room.take_array(content.len() / width)?;
        Ok(Element::new(kind, width, self.order).ok_or_else(damaged)?.packed(content))
    }
}

fn name_in(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

#[derive(Default)]
struct Reader {
    entries: Vec<Entry>,
    room: Room,
}

impl Reader {
    /// A variable holds its own name, while a struct's field is given its `path`.
    fn matrix(
        &mut self,
        mut blocks: Blocks,
        path: Option<String>,
        depth: usize,
    ) -> Result<(), Fault> {
        // An empty field has no blocks at all.
        if blocks.rest.is_empty() {
            return Ok(());
        }
        let flags = *blocks.words()?.first().ok_or_else(damaged)?;
        let class = flags & 0xff;
        let shape = if class == OPAQUE { Vec::new() } else { blocks.words()? };
        let own_name = name_in(blocks.next()?.1);
        let name = path.unwrap_or(own_name);
        self.room.take(name.len())?;
        if class == STRUCT && shape.iter().all(|&length| length == 1) && depth < DEEPEST_STRUCT {
            let name_length = *blocks.words()?.first().ok_or_else(damaged)?;
            for field in blocks.next()?.1.chunks(name_length.max(1)) {
                self.matrix(
                    blocks.matrix()?,
                    Some(format!("{name}.{}", name_in(field))),
                    depth + 1,
                )?;
            }
            return Ok(());
        }
        let array = if NUMERIC.contains(&class) {
            let real = blocks.numbers(&mut self.room)?;
            let imaginary = if flags & IS_COMPLEX == 0 {
                Vec::new()
            } else {
                blocks.numbers(&mut self.room)?
            };
            Array::of_parts(&name, &shape, Order::ColumnMajor, [real, imaginary])
        } else {
            self.room.take_array(0)?;
            Err(grid::not_numbers(&name))
        };
        self.entries.push(Entry { name, array });
        Ok(())
    }
}
