//! STL files. Text is read here, since `stl_io` would drop its solids' names, its lines' numbers and half
//! of its digits.

use std::collections::HashMap;
use std::io::Cursor;

use super::elements::Elements;
use super::fault::Fault;
use super::words::{Words, is_coordinate};
use crate::geometry::vector::Vector;

/// A binary file starts with a comment of this length and a count, and then has a record for each triangle.
const COMMENT: usize = 80;
const HEADER: usize = COMMENT + 4;
const RECORD: usize = 50;

/// The comment of a binary file often starts with `solid` too, but text holds no zero byte.
pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.get(COMMENT..HEADER).is_some_and(|count| count.contains(&0))
}

pub fn read_binary(bytes: &[u8]) -> Result<Elements, Fault> {
    let count = u32::from_le_bytes(std::array::from_fn(|byte| bytes[COMMENT + byte])) as usize;
    let room = (bytes.len() - HEADER) / RECORD;
    if count != room {
        return Err(Fault::damaged(format!(
            "as a binary STL file it states {count} triangles, but has the length of {room}"
        )));
    }
    // Without its comment, it cannot be taken for text.
    let mut source = Cursor::new([&[0; COMMENT], &bytes[COMMENT..]].concat());
    let damaged = |cause: std::io::Error| Fault::damaged(cause.to_string());
    let mut elements = Elements::default();
    for (index, triangle) in stl_io::create_stl_reader(&mut source).map_err(damaged)?.enumerate() {
        let corners = triangle.map_err(damaged)?.vertices.map(|corner| corner.0.map(widened));
        if !corners.as_flattened().iter().all(is_coordinate) {
            let cause = format!("triangle {} has a coordinate that is not finite", index + 1);
            return Err(Fault::damaged(cause));
        }
        elements.add_triangle(corners, None);
    }
    Ok(elements)
}

/// The shortest decimal that rounds to a number. A side that was drawn at 0.1 then lies at the problem's 0.1.
fn widened(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::NAN)
}

pub fn read_text(bytes: &[u8]) -> Result<Elements, Fault> {
    let (mut words, mut elements) = (Words::new(bytes), Elements::default());
    let mut groups: HashMap<&[u8], u32> = HashMap::new();
    words.expect("solid")?;
    loop {
        let name = words.rest_of_line();
        let group = (!name.is_empty()).then(|| {
            *groups.entry(name).or_insert_with(|| {
                elements.groups.push(String::from_utf8_lossy(name).into_owned());
                elements.groups.len() as u32 - 1
            })
        });
        loop {
            match words.word() {
                word if word.eq_ignore_ascii_case(b"endsolid") => break,
                word if word.eq_ignore_ascii_case(b"facet") => {
                    elements.add_triangle(read_facet(&mut words)?, group)
                }
                word => return Err(words.placed(Fault::unexpected("`facet` or `endsolid`", word))),
            }
        }
        words.rest_of_line();
        match words.word() {
            b"" => return Ok(elements),
            word if word.eq_ignore_ascii_case(b"solid") => {}
            word => return Err(words.placed(Fault::unexpected("`solid`", word))),
        }
    }
}

fn read_facet(words: &mut Words) -> Result<[Vector; 3], Fault> {
    words.expect("normal")?;
    // Programs write NaN for the normal of a thin triangle, and it is not needed.
    (0..3).for_each(|_| _ = words.word());
    words.expect("outer")?;
    words.expect("loop")?;
    let mut corner = || words.expect("vertex").and_then(|()| words.point());
    let corners = [corner()?, corner()?, corner()?];
    words.expect("endloop")?;
    words.expect("endfacet")?;
    Ok(corners)
}
