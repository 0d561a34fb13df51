//! Whether a surface has a clear inside: it is closed, and does not pass through itself.

use super::facets::{Facet, Facets};
use super::fault::{Fault, shown};
use super::solid::Mesh;
use super::topology::{open_ridges, ridges_of, shells};
use crate::geometry::tuning::{FACETS_TO_TEST_FOR_OVERLAP, MOST_PAIRS_OF_FACETS};
use crate::geometry::vector::{Vector, between, cross, direction, dot, minus};

pub fn check(mesh: &Mesh) -> Result<(), Fault> {
    require_closed(mesh)?;
    match crossing(mesh.index(), mesh.rounding()).or_else(|| overlap(mesh)) {
        Some(place) => Err(Fault::new(
            format!("the boundary passes through itself near {}", shown(place, mesh.dimension())),
            "unite overlapping bodies before exporting, or give each a file and join them with `+`",
        )),
        None => Ok(()),
    }
}

fn require_closed(mesh: &Mesh) -> Result<(), Fault> {
    let open = open_ridges(mesh.corners());
    let Some(&ridge) = open.first() else { return Ok(()) };
    let [from, to] = ridge.map(|end| shown(mesh.content.vertices[end as usize], mesh.dimension()));
    let count =
        mesh.corners().iter().flat_map(|&facet| ridges_of(facet)).filter(|&other| other == ridge);
    let cause = match (count.count(), mesh.dimension()) {
        (1, 2) => format!("the boundary is open: it ends at {from}"),
        (1, _) => {
            format!("the surface is open: the edge from {from} to {to} has only one triangle")
        }
        (count, 2) => format!("the boundary branches: {count} segments meet at {from}"),
        (count, _) => {
            format!("the surface branches: {count} triangles share the edge from {from} to {to}")
        }
    };
    Err(Fault::new(
        format!("{cause}, which is one of {} such places", open.len()),
        "close the gaps and remove inner walls; Gmsh saves only what is in a physical group, so put the inside in one",
    ))
}

/// A point where two facets pass through each other, by more than rounding.
fn crossing(Facets { list, tree }: &Facets, rounding: f64) -> Option<Vector> {
    let normals =
        Vec::from_iter(list.iter().map(|facet| (!facet.is_sliver()).then(|| facet.normal())));
    let (mut pairs, mut found) = (0, None);
    for (index, facet) in list.iter().enumerate() {
        let (reach, Some(normal)) = (facet.bounds(), normals[index]) else { continue };
        tree.visit(&mut |bounds, items| {
            // A box that lies wholly on one side, or flat in the facet's plane, holds nothing that crosses it.
            let meets = found.is_none() && bounds.meets(&reach) && {
                let [low, high] = bounds.heights_above(facet.0[0], normal);
                low < -rounding && rounding < high
            };
            if let &[other] = items
                && meets
                && other > index
            {
                pairs += 1;
                found = normals[other].and_then(|theirs| {
                    meeting_point([(facet, normal), (&list[other], theirs)], rounding)
                });
            }
            meets
        });
        if found.is_some() || pairs > MOST_PAIRS_OF_FACETS {
            break;
        }
    }
    found
}

/// Each facet comes with its normal. Each must reach both sides of the other's plane, and where they pass
/// through those planes must overlap.
fn meeting_point([one, other]: [(&Facet, Vector); 2], rounding: f64) -> Option<Vector> {
    let section = |facet: &Facet, (plane, normal): (&Facet, Vector)| -> Option<[Vector; 2]> {
        let heights = facet.0.map(|corner| dot(normal, minus(corner, plane.0[0])));
        (heights.iter().any(|&h| h > rounding) && heights.iter().any(|&h| h < -rounding))
            .then_some(())?;
        let mut ends = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(|(a, b)| {
            let share = heights[a] / (heights[a] - heights[b]);
            ((heights[a] > 0.0) != (heights[b] > 0.0))
                .then(|| between(facet.0[a], facet.0[b], share))
        });
        Some([ends.next()?, ends.next()?])
    };
    let sections = [section(one.0, other)?, section(other.0, one)?];
    let line = direction(cross(one.1, other.1));
    let [[a, b], [c, d]] = sections.map(|ends| ends.map(|end| dot(line, end)));
    let (start, end) = (a.min(b).max(c.min(d)), a.max(b).min(c.max(d)));
    match one.0.is_segment() {
        true => Some(sections[0][0]),
        false => (end - start > rounding)
            .then(|| between(sections[0][0], sections[0][1], (start - a) / (b - a))),
    }
}

/// A point where a shell is partly within others. Bodies whose sides are flush can overlap with no facets crossing.
fn overlap(mesh: &Mesh) -> Option<Vector> {
    let (index, shells) = (mesh.index(), shells(mesh.content.vertices.len(), mesh.corners()));
    shells.iter().any(|&shell| shell != shells[0]).then_some(())?;
    let mut is_nested = vec![None; mesh.content.vertices.len()];
    let tested =
        index.list.iter().zip(&shells).step_by(shells.len().div_ceil(FACETS_TO_TEST_FOR_OVERLAP));
    for (facet, &shell) in tested.filter(|(facet, _)| !facet.is_sliver()) {
        for side in [-mesh.rounding(), mesh.rounding()] {
            let point = minus(facet.centre(), facet.normal().map(|part| side * part));
            let mut is_in = [false; 2];
            index.cast(point, |crossed, _| is_in[usize::from(shells[crossed] != shell)] ^= true);
            let [is_in_own, is_in_others] = is_in;
            if is_in_own && *is_nested[shell as usize].get_or_insert(is_in_others) != is_in_others {
                return Some(facet.centre());
            }
        }
    }
    None
}
