//! What a mesh file lists, whatever its format.

use crate::geometry::vector::Vector;

#[derive(Default)]
pub struct Elements {
    pub nodes: Vec<Vector>,
    /// An element that is in several groups comes once for each.
    pub list: Vec<Element>,
    /// The groups' names.
    pub groups: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Element {
    pub kind: Kind,
    /// Indices of nodes, in Gmsh's order. Only as many count as the kind has corners.
    pub corners: [u32; 8],
    pub group: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Point,
    Line,
    Triangle,
    Quadrangle,
    Tetrahedron,
    Hexahedron,
    Prism,
    Pyramid,
}

impl Kind {
    pub fn dimension(self) -> usize {
        [0, 1, 2, 2, 3, 3, 3, 3][self as usize]
    }

    pub fn corners(self) -> usize {
        [1, 2, 3, 4, 4, 8, 6, 5][self as usize]
    }

    /// The corners of each side, in order round it.
    pub fn sides(self) -> &'static [&'static [usize]] {
        match self {
            Kind::Point | Kind::Line => &[],
            Kind::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Kind::Quadrangle => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Kind::Tetrahedron => &[&[0, 1, 2], &[0, 1, 3], &[0, 2, 3], &[1, 2, 3]],
            Kind::Hexahedron => &[
                &[0, 1, 2, 3],
                &[4, 5, 6, 7],
                &[0, 1, 5, 4],
                &[1, 2, 6, 5],
                &[2, 3, 7, 6],
                &[3, 0, 4, 7],
            ],
            Kind::Prism => &[&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Kind::Pyramid => &[&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
        }
    }
}

impl Elements {
    pub fn add_triangle(&mut self, corners: [Vector; 3], group: Option<u32>) {
        let first = self.nodes.len() as u32;
        self.nodes.extend(corners);
        let corners = [first, first + 1, first + 2, 0, 0, 0, 0, 0];
        self.list.push(Element { kind: Kind::Triangle, corners, group });
    }
}
