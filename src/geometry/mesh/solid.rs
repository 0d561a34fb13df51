//! A mesh as a shape: all of a file's surface, or one of its named parts.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::facets::{Facet, Facets};
use super::topology::Corners;
use super::words::is_coordinate;
use crate::geometry::box_tree::Bounds;
use crate::geometry::vector::{Vector, padded};
use crate::symbolic::checksum;

/// What is kept of a file.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Content {
    /// As the problem spells it.
    pub path: String,
    pub dimension: usize,
    /// How far the file's few digits may have moved a vertex.
    pub rounding: f64,
    pub vertices: Vec<Vector>,
    /// The whole boundary, and then each named part.
    pub parts: Vec<Part>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Part {
    pub name: String,
    pub facets: Vec<Corners>,
    /// Only then does it have an inside.
    pub is_closed: bool,
    #[serde(skip)]
    pub index: OnceLock<Facets>,
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.facets) == (&other.name, &other.facets)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "(Content, usize)", into = "(Arc<Content>, usize)")]
pub struct Mesh {
    pub(super) content: Arc<Content>,
    part: usize,
}

impl From<Mesh> for (Arc<Content>, usize) {
    fn from(mesh: Mesh) -> Self {
        (mesh.content, mesh.part)
    }
}

impl TryFrom<(Content, usize)> for Mesh {
    type Error = &'static str;

    fn try_from((content, part): (Content, usize)) -> Result<Self, Self::Error> {
        let is_sound = |part: &Part| {
            let mut corners = part.facets.as_flattened().iter();
            !part.facets.is_empty() && corners.all(|&at| (at as usize) < content.vertices.len())
        };
        let is_sound = (2..=3).contains(&content.dimension)
            && part < content.parts.len()
            && content.parts.iter().all(is_sound)
            && content.vertices.as_flattened().iter().all(is_coordinate);
        if is_sound {
            Ok(Mesh { content: Arc::new(content), part })
        } else {
            Err("a mesh is damaged")
        }
    }
}

impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        self.part == other.part && self.is_from_same_file(other)
    }
}

impl Mesh {
    pub(super) fn new(content: Content) -> Self {
        Mesh { content: Arc::new(content), part: 0 }
    }

    pub fn path(&self) -> &str {
        &self.content.path
    }

    pub fn dimension(&self) -> usize {
        self.content.dimension
    }

    /// How far the file's few digits may have moved a vertex.
    pub fn rounding(&self) -> f64 {
        self.content.rounding
    }

    pub fn is_from_same_file(&self, other: &Mesh) -> bool {
        Arc::ptr_eq(&self.content, &other.content) || self.content == other.content
    }

    /// All that its file encloses.
    pub fn whole(&self) -> Mesh {
        Mesh { part: 0, ..self.clone() }
    }

    /// The named parts of its file.
    pub fn parts(&self) -> impl Iterator<Item = (&str, Mesh)> {
        let parts = self.content.parts.iter().enumerate().skip(1);
        parts.map(|(part, Part { name, .. })| (&name[..], Mesh { part, ..self.clone() }))
    }

    pub fn is_closed(&self) -> bool {
        self.content.parts[self.part].is_closed
    }

    /// It changes with any vertex, facet or name of the file.
    pub fn checksum(&self) -> u32 {
        let mut numbers = self.content.vertices.as_flattened().to_vec();
        for Part { name, facets, .. } in &self.content.parts {
            numbers.extend(name.bytes().map(|byte| -f64::from(byte)));
            numbers.extend(facets.as_flattened().iter().map(|&vertex| f64::from(vertex)));
        }
        checksum(&numbers)
    }

    pub(super) fn corners(&self) -> &[Corners] {
        &self.content.parts[self.part].facets
    }

    pub(super) fn index(&self) -> &Facets {
        let build = || Facets::new(&self.content.vertices, self.corners());
        self.content.parts[self.part].index.get_or_init(build)
    }

    /// Those that have an area, with neighbours together.
    pub fn facets(&self) -> impl Iterator<Item = &Facet> {
        let Facets { list, tree } = self.index();
        tree.order().iter().map(|&item| &list[item]).filter(|facet| !facet.is_sliver())
    }

    /// The least and the greatest value of each of its variables.
    pub fn extent(&self) -> Vec<[f64; 2]> {
        self.index().tree.bounds().0[..self.dimension()].to_vec()
    }

    pub(in crate::geometry) fn bounds(&self) -> Bounds {
        Bounds::along(self.extent().into_iter().enumerate())
    }

    fn position(&self, point: &[f64]) -> Vector {
        padded(&point[..self.dimension().min(point.len())])
    }

    /// The distance from the nearest facet, up to `reach`, and negative inside.
    pub(in crate::geometry) fn level_within(&self, point: &[f64], reach: f64) -> f64 {
        let (position, index) = (self.position(point), self.index());
        let distance = index.distance_within(position, reach);
        if self.is_closed() && index.encloses(position) { -distance } else { distance }
    }

    /// Where the line along the first variable through a point crosses it.
    pub(in crate::geometry) fn crossings(&self, point: &[f64]) -> Vec<f64> {
        let ([_, y, z], mut found) = (self.position(point), Vec::new());
        self.index().cast([f64::NEG_INFINITY, y, z], |_, at| found.push(at));
        found
    }
}
