//! Gmsh's files, in versions 2.2 and 4.1, as text or binary.

use std::collections::HashMap;

use super::elements::{Element, Elements, Kind};
use super::fault::Fault;
use super::words::{Words, is_coordinate};
use crate::geometry::tuning::MOST_ELEMENTS;
use crate::geometry::vector::Vector;

pub const MARK: &str = "$MeshFormat";
const OTHER_FORMAT: &str = "save it whole, in version 4.1 or 2.2: `gmsh -save -format msh41`";

/// A physical group or an entity, by its dimension and its tag.
type Key = (usize, i64);

struct Reader<'a> {
    words: Words<'a>,
    is_binary: bool,
    elements: Elements,
    /// Each node's index, by its tag.
    nodes: HashMap<i64, u32>,
    groups: HashMap<Key, u32>,
    /// The physical tags of each entity.
    entities: HashMap<Key, Vec<i64>>,
}

pub fn read(bytes: &[u8]) -> Result<Elements, Fault> {
    let mut words = Words::new(bytes);
    // Comments may come first.
    words.skip_past(MARK.as_bytes());
    let is_recent = match words.word() {
        b"4.1" => true,
        b"2" | b"2.0" | b"2.1" | b"2.2" => false,
        other => {
            let fault = Fault::unexpected("version 2.2 or 4.1", other);
            return Err(words.placed(Fault { hint: OTHER_FORMAT, ..fault }));
        }
    };
    let (is_binary, width) = (words.integer()? != 0, words.integer()?);
    words.rest_of_line();
    if is_binary && (width != 8 || i32::from_le_bytes(words.raw()?) != 1) {
        return Err(Fault::new(
            "its numbers are those of another kind of machine",
            "save it as text",
        ));
    }
    words.expect("$EndMeshFormat")?;
    let mut reader = Reader {
        words,
        is_binary,
        elements: Elements::default(),
        nodes: HashMap::new(),
        groups: HashMap::new(),
        entities: HashMap::new(),
    };
    while reader.section(is_recent)? {}
    Ok(reader.elements)
}

/// The kind of element that a type's number stands for, and how many nodes it has. Corners come first.
fn element_type(number: i64) -> Option<(Kind, usize)> {
    use Kind::*;
    const TYPES: [(Kind, &[(i64, usize)]); 8] = [
        (Point, &[(15, 1)]),
        (Line, &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
        (Triangle, &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
        (Quadrangle, &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25)]),
        (Tetrahedron, &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56)]),
        (Hexahedron, &[(5, 8), (12, 27), (17, 20), (92, 64), (93, 125)]),
        (Prism, &[(6, 6), (13, 18), (18, 15)]),
        (Pyramid, &[(7, 5), (14, 14), (19, 13)]),
    ];
    TYPES.iter().find_map(|&(kind, orders)| {
        orders.iter().find(|order| order.0 == number).map(|order| (kind, order.1))
    })
}

impl Reader<'_> {
    /// Reads a section, if there is one more.
    fn section(&mut self, is_recent: bool) -> Result<bool, Fault> {
        let word = self.words.word();
        let name = match word.strip_prefix(b"$") {
            _ if word.is_empty() => return Ok(false),
            Some(name) => String::from_utf8_lossy(name),
            None => return Err(self.words.placed(Fault::unexpected("a section", word))),
        };
        let end = format!("$End{name}");
        self.words.rest_of_line();
        match (&*name, is_recent) {
            ("PhysicalNames", _) => self.names()?,
            ("Entities", true) => self.entities()?,
            ("Nodes", true) => self.blocks_of_nodes()?,
            ("Nodes", false) => self.list_of_nodes()?,
            ("Elements", true) => self.blocks_of_elements()?,
            ("Elements", false) => self.list_of_elements()?,
            ("PartitionedEntities", _) => {
                return Err(self.placed(Fault::new("the mesh is in partitions", OTHER_FORMAT)));
            }
            _ if self.words.skip_past(end.as_bytes()) => return Ok(true),
            _ => return Err(self.words.placed(Fault::damaged("this section has no end"))),
        }
        self.words.expect(&end).map(|()| true)
    }

    fn placed(&self, fault: Fault) -> Fault {
        if self.is_binary { fault } else { self.words.placed(fault) }
    }

    /// What C calls an `int`.
    fn short(&mut self) -> Result<i64, Fault> {
        match self.is_binary {
            true => Ok(i32::from_le_bytes(self.words.raw()?).into()),
            false => self.words.integer(),
        }
    }

    /// What C calls a `size_t`.
    fn long(&mut self) -> Result<i64, Fault> {
        if self.is_binary {
            Ok(i64::from_le_bytes(self.words.raw()?))
        } else {
            self.words.integer()
        }
    }

    fn skip_reals(&mut self, count: usize) -> Result<(), Fault> {
        (0..count).try_for_each(|_| match self.is_binary {
            true => self.words.raw::<8>().map(drop),
            false => {
                self.words.word();
                Ok(())
            }
        })
    }

    fn dimension(&mut self) -> Result<usize, Fault> {
        match self.short()? {
            dimension @ 0..=3 => Ok(dimension as usize),
            other => Err(self.placed(Fault::damaged(format!("{other} is not a dimension")))),
        }
    }

    /// A count, and then so many tags.
    fn tags(&mut self) -> Result<Vec<i64>, Fault> {
        (0..self.long()?).map(|_| self.short()).collect()
    }

    /// A group that has no name goes by its tag. A negative tag only turns the elements round.
    fn group(&mut self, dimension: usize, tag: i64) -> u32 {
        let (names, tag) = (&mut self.elements.groups, tag.saturating_abs());
        *self.groups.entry((dimension, tag)).or_insert_with(|| {
            names.push(tag.to_string());
            names.len() as u32 - 1
        })
    }

    /// They are text in a binary file too.
    fn names(&mut self) -> Result<(), Fault> {
        for _ in 0..self.words.integer()? {
            let (dimension, tag) = (self.words.integer()?, self.words.integer()?);
            let name = String::from_utf8_lossy(self.words.rest_of_line());
            let (group, name) = (self.group(dimension as usize, tag), name.trim_matches('"'));
            if !name.is_empty() {
                self.elements.groups[group as usize] = name.to_owned();
            }
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<(), Fault> {
        let counts = [self.long()?, self.long()?, self.long()?, self.long()?];
        for (dimension, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = self.short()?;
                self.skip_reals(if dimension == 0 { 3 } else { 6 })?;
                let physical = self.tags()?;
                self.entities.insert((dimension, tag), physical);
                if dimension > 0 {
                    self.tags()?;
                }
            }
        }
        Ok(())
    }

    fn node(&mut self, tag: i64) -> Result<(), Fault> {
        let mut real = || self.words.raw().map(f64::from_le_bytes);
        let position: Vector =
            if self.is_binary { [real()?, real()?, real()?] } else { self.words.point()? };
        if !position.iter().all(is_coordinate) {
            return Err(Fault::damaged(format!("node {tag} has a coordinate that is not finite")));
        } else if self.nodes.insert(tag, self.elements.nodes.len() as u32).is_some() {
            return Err(self.placed(Fault::damaged(format!("node {tag} is listed twice"))));
        }
        self.elements.nodes.push(position);
        Ok(())
    }

    /// In version 2.2 a section's count is text in a binary file too.
    fn count(&mut self) -> Result<i64, Fault> {
        let count = self.words.integer()?;
        self.words.rest_of_line();
        Ok(count)
    }

    fn list_of_nodes(&mut self) -> Result<(), Fault> {
        (0..self.count()?).try_for_each(|_| self.short().and_then(|tag| self.node(tag)))
    }

    /// The count of a section's blocks. The rest of its heading is not needed.
    fn blocks(&mut self) -> Result<i64, Fault> {
        Ok([self.long()?, self.long()?, self.long()?, self.long()?][0])
    }

    fn blocks_of_nodes(&mut self) -> Result<(), Fault> {
        for _ in 0..self.blocks()? {
            let (dimension, _, is_parametric) =
                (self.dimension()?, self.short()?, self.short()? != 0);
            for tag in (0..self.long()?).map(|_| self.long()).collect::<Result<Vec<_>, _>>()? {
                self.node(tag)?;
                self.skip_reals(if is_parametric { dimension } else { 0 })?;
            }
        }
        Ok(())
    }

    fn element_type(&mut self) -> Result<(Kind, usize), Fault> {
        let number = self.short()?;
        element_type(number).ok_or_else(|| {
            let cause = format!("elements of type {number} cannot be read");
            self.placed(Fault::new(cause, "mesh it with elements of the first order"))
        })
    }

    /// Reads an element's nodes, each by `next`, and adds it to the groups with these tags.
    fn element(
        &mut self,
        (kind, nodes): (Kind, usize),
        physical: &[i64],
        next: fn(&mut Self) -> Result<i64, Fault>,
    ) -> Result<(), Fault> {
        let mut corners = [0; 8];
        for corner in &mut corners[..kind.corners()] {
            let tag = next(self)?;
            let missing =
                || Fault::damaged(format!("an element has node {tag}, which is not listed"));
            *corner = *self.nodes.get(&tag).ok_or_else(|| self.placed(missing()))?;
        }
        (kind.corners()..nodes).try_for_each(|_| next(self).map(drop))?;
        for &tag in if physical.is_empty() { &[0] } else { physical } {
            let group = (tag != 0).then(|| self.group(kind.dimension(), tag));
            self.elements.list.push(Element { kind, corners, group });
        }
        if self.elements.list.len() > MOST_ELEMENTS {
            let cause = format!("it has more than {MOST_ELEMENTS} elements");
            return Err(Fault::new(
                cause,
                "only the boundary is used, so mesh the inside coarsely",
            ));
        }
        Ok(())
    }

    fn list_of_elements(&mut self) -> Result<(), Fault> {
        let mut left = self.count()?;
        while left > 0 {
            // In a binary file elements of one type come in runs, and each one's own number comes later.
            if !self.is_binary {
                self.short()?;
            }
            let element_type = self.element_type()?;
            let run = if self.is_binary { self.short()?.max(0) } else { 1 };
            let tags = self.short()?;
            for _ in 0..run {
                if self.is_binary {
                    self.short()?;
                }
                let tags = (0..tags).map(|_| self.short()).collect::<Result<Vec<_>, _>>()?;
                self.element(element_type, &tags[..tags.len().min(1)], Self::short)?;
            }
            left -= run;
        }
        Ok(())
    }

    fn blocks_of_elements(&mut self) -> Result<(), Fault> {
        for _ in 0..self.blocks()? {
            let (entity, element_type) = ((self.dimension()?, self.short()?), self.element_type()?);
            let physical = self.entities.get(&entity).cloned().unwrap_or_default();
            for _ in 0..self.long()? {
                self.long()?;
                self.element(element_type, &physical, Self::long)?;
            }
        }
        Ok(())
    }
}
