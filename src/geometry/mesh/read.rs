//! From a file's bytes to a sound surface with named parts.

use std::sync::OnceLock;

use super::elements::{Element, Elements};
use super::fault::Fault;
use super::repair::{Rim, merge_equal, snap};
use super::solid::{Content, Mesh, Part};
use super::topology::{Corners, facets_of, open_ridges, unpaired};
use super::{gmsh, soundness, stl};
use crate::geometry::box_tree::Bounds;
use crate::geometry::tuning::{MESH_ROUNDING, MOST_FACETS, MOST_MESH_ROUNDING};
use crate::geometry::vector::Vector;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The mesh in a file, for a box with these ranges in space, of which there are two or three. The content
/// decides the format, not the file's name.
pub fn read_mesh(path: &str, bytes: &[u8], ranges: &[[f64; 2]]) -> Result<Mesh, Fault> {
    let Elements { nodes, mut list, groups } = parse(bytes)?;
    let dimension = ranges.len();
    list.retain(|element| element.kind.dimension() + 1 >= dimension);
    let (mut vertices, indices) = merge_equal(&nodes);
    for Element { kind, corners, .. } in &mut list {
        corners[..kind.corners()].iter_mut().for_each(|node| *node = indices[*node as usize]);
    }
    let mut parts = vec![(String::new(), boundary(&list, dimension))];
    list.sort_by_key(|element| (element.group.is_some(), element.kind.dimension(), element.group));
    for members in list.chunk_by(|a, b| a.group == b.group) {
        let Some(group) = members[0].group else { continue };
        parts.push((groups[group as usize].clone(), boundary(members, dimension)));
    }
    drop_unused(&mut vertices, &mut parts);
    let rounding = rounding_of(&vertices, &list, dimension)?;
    if parts.iter().map(|(_, facets)| facets.len()).any(|count| count > MOST_FACETS) {
        let cause = format!("its boundary has more than {MOST_FACETS} facets");
        return Err(Fault::new(cause, "export it more coarsely"));
    }
    vertices.iter_mut().for_each(|vertex| vertex[dimension..].fill(0.0));
    snap(&mut vertices, ranges, rounding);
    let (vertices, indices) = merge_equal(&vertices);
    renumber(&mut parts, &indices, dimension);
    mend(&vertices, &mut parts, dimension, rounding);
    if parts[0].1.is_empty() {
        return Err(encloses_nothing());
    }
    let part = |(name, facets): (String, Vec<Corners>)| {
        let is_closed = open_ridges(&facets).is_empty();
        (!facets.is_empty()).then(|| Part { name, facets, is_closed, index: OnceLock::new() })
    };
    let parts = parts.into_iter().filter_map(part).collect();
    let mesh = Mesh::new(Content { path: path.to_owned(), dimension, rounding, vertices, parts });
    soundness::check(&mesh).map(|()| mesh)
}

fn parse(bytes: &[u8]) -> Result<Elements, Fault> {
    let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes).trim_ascii_start();
    let starts_with = |mark: &str| {
        text.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()))
    };
    // Line numbers count from the start of the file.
    let lines = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    let elements = match text {
        [] => Elements::default(),
        _ if starts_with(gmsh::MARK) || starts_with("$Comments") => gmsh::read(lines)?,
        _ if stl::is_binary(bytes) => stl::read_binary(bytes)?,
        _ if starts_with("solid") => stl::read_text(lines)?,
        _ => {
            let hint = "export it as STL, or as a Gmsh mesh of version 2.2 or 4.1";
            return Err(Fault::new("this is neither an STL file nor a Gmsh mesh", hint));
        }
    };
    if elements.list.is_empty() {
        let hint = "export it again, with the body selected or meshed";
        return Err(Fault::new("the mesh is empty: it has no triangles or other elements", hint));
    }
    Ok(elements)
}

fn encloses_nothing() -> Fault {
    Fault::new("the mesh encloses nothing", "export a closed surface, or the elements that fill it")
}

/// The sides of the elements that fill space, without those that two of them share. If there are none, the
/// elements are themselves the boundary.
fn boundary(elements: &[Element], dimension: usize) -> Vec<Corners> {
    let is_filling = |element: &Element| element.kind.dimension() >= dimension;
    let are_filling = elements.iter().any(is_filling);
    // An element that comes twice counts once. But facets that face opposite ways are where two bodies touch,
    // and cancel.
    let identity = |element: &Element| {
        let (mut corners, count) = ([0; 8], element.kind.corners());
        let own = &mut corners[..count];
        own.copy_from_slice(&element.corners[..count]);
        match are_filling {
            true => own.sort_unstable(),
            false if count == 2 => {}
            false => own.rotate_left((0..count).min_by_key(|&at| element.corners[at]).unwrap_or(0)),
        }
        (element.kind, corners)
    };
    let chosen = elements.iter().filter(|element| is_filling(element) == are_filling);
    let mut chosen = Vec::from_iter(chosen.map(|element| (identity(element), element)));
    chosen.sort_unstable_by_key(|&(identity, _)| identity);
    chosen.dedup_by_key(|&mut (identity, _)| identity);
    let mut facets = Vec::new();
    for (_, Element { kind, corners, .. }) in chosen {
        if !are_filling {
            facets.extend(facets_of(&corners[..kind.corners()]));
        }
        for side in kind.sides().iter().filter(|_| are_filling) {
            let polygon: [u32; 4] = std::array::from_fn(|at| corners[side[at % side.len()]]);
            facets.extend(facets_of(&polygon[..side.len()]));
        }
    }
    unpaired(facets)
}

/// Keeps only the vertices of facets, in their order.
fn drop_unused(vertices: &mut Vec<Vector>, parts: &mut [(String, Vec<Corners>)]) {
    let mut used =
        Vec::from_iter(parts.iter().flat_map(|(_, facets)| facets.as_flattened()).copied());
    used.sort_unstable();
    used.dedup();
    for vertex in parts.iter_mut().flat_map(|(_, facets)| facets.as_flattened_mut()) {
        *vertex = used.partition_point(|other| other < vertex) as u32;
    }
    *vertices = used.iter().map(|&vertex| vertices[vertex as usize]).collect();
}

/// How far the file's few digits may have moved a vertex, if the mesh has the problem's dimension.
fn rounding_of(vertices: &[Vector], elements: &[Element], dimension: usize) -> Result<f64, Fault> {
    let extent = Bounds::of_points(vertices);
    let largest = extent.0.as_flattened().iter().fold(0.0, |largest, end| end.abs().max(largest));
    let rounding = (MESH_ROUNDING * largest).min(MOST_MESH_ROUNDING * extent.diagonal());
    let [_, _, depth] = extent.0.map(|[low, high]| high - low);
    let is_solid = depth > rounding || elements.iter().any(|element| element.kind.dimension() == 3);
    // The triangles of a closed surface share all their sides, so in two variables they leave no boundary.
    let is_closed_surface =
        vertices.is_empty() && elements.iter().any(|element| element.kind.dimension() == 2);
    match dimension {
        2 if is_solid || is_closed_surface => Err(Fault::new(
            "the mesh is not flat in its third coordinate, but the problem has two space variables",
            "declare three with `domain`, or draw the mesh in the plane z = 0",
        )),
        _ if vertices.is_empty() => Err(encloses_nothing()),
        3 if !is_solid => Err(Fault::new(
            "the mesh is flat, but the problem has three space variables",
            "declare two with `domain`, or extrude the mesh",
        )),
        _ => Ok(rounding),
    }
}

/// Gives each vertex a new index, which several may share.
fn renumber(parts: &mut [(String, Vec<Corners>)], indices: &[u32], dimension: usize) {
    for (_, facets) in parts {
        let moved = |facet: &Corners| facets_of(&facet.map(|at| indices[at as usize])[..dimension]);
        *facets = unpaired(facets.iter().flat_map(moved));
    }
}

fn mend(
    vertices: &[Vector],
    parts: &mut [(String, Vec<Corners>)],
    dimension: usize,
    rounding: f64,
) {
    let open = open_ridges(&parts[0].1);
    let Some(rim) = Rim::new(vertices, &open, rounding) else { return };
    renumber(parts, &rim.welded(), dimension);
    let open = open_ridges(&parts[0].1);
    if let Some(rim) = Rim::new(vertices, &open, rounding) {
        parts[0].1 = unpaired(parts[0].1.iter().copied().chain(rim.seals()));
    }
}
