//! What solvers want to know of a mesh: its outlines, its sharp edges, its faces and its round parts.

use super::facets::Facet;
use super::solid::Mesh;
use super::topology::{by_ridge, open_ridges, shells};
use crate::geometry::box_tree::Bounds;
use crate::geometry::tuning::{LEAST_ROUNDNESS, PARALLEL_SLOPE, STRAIGHT_TURN};
use crate::geometry::vector::{Vector, cross, direction, dot, length, minus};

/// A part of a mesh that goes round a point, or round a line along a variable.
pub struct Round {
    /// The variables in which it is round, each with the centre's value.
    pub center: Vec<(usize, f64)>,
    /// The least distance of its vertices from the centre.
    pub radius: f64,
}

impl Mesh {
    /// In two variables, the corners of each closed curve. A vertex on a straight side counts only if a
    /// named part ends there.
    pub fn outlines(&self) -> Vec<Vec<[f64; 2]>> {
        let (segments, vertices) = (self.corners(), &self.content.vertices);
        let mut is_end = vec![false; vertices.len()];
        for part in &self.content.parts {
            open_ridges(&part.facets).iter().for_each(|end| is_end[end[0] as usize] = true);
        }
        let (meeting, mut is_used) = (by_ridge(segments), vec![false; segments.len()]);
        let mut outlines = Vec::new();
        for &[start, ..] in segments {
            let (mut at, mut walk) = (start, Vec::new());
            loop {
                let here = &meeting[meeting.partition_point(|(ridge, _)| ridge[0] < at)..];
                let mut here = here.iter().take_while(|(ridge, _)| ridge[0] == at);
                let Some(&(_, next)) = here.find(|&&(_, segment)| !is_used[segment]) else { break };
                is_used[next] = true;
                walk.push(at as usize);
                at = if segments[next][0] == at { segments[next][1] } else { segments[next][0] };
            }
            let is_corner = |&step: &usize| {
                let [a, b, c] =
                    [walk.len() - 1, 0, 1].map(|on| vertices[walk[(step + on) % walk.len()]]);
                let (incoming, outgoing) = (direction(minus(b, a)), direction(minus(c, b)));
                is_end[walk[step]] || length(minus(outgoing, incoming)) > STRAIGHT_TURN
            };
            let corners = (0..walk.len()).filter(is_corner).map(|step| vertices[walk[step]]);
            outlines.push(Vec::from_iter(corners.map(|[x, y, _]| [x, y])));
        }
        outlines.retain(|corners| !corners.is_empty());
        outlines
    }

    /// In three variables, the edges at which the surface turns by more than an angle, the longest first.
    pub fn sharp_edges(&self, least_turn: f64) -> Vec<[Vector; 2]> {
        let (facets, meeting) = (&self.index().list, by_ridge(self.corners()));
        let sharp = |sharing: &[([u32; 2], usize)]| {
            let edge @ [from, to] = sharing[0].0.map(|end| self.content.vertices[end as usize]);
            // Across the edge, within the facet's plane. In a flat surface the two are opposite.
            let across =
                |facet: &Facet| direction(cross(minus(to, from), minus(facet.centre(), from)));
            let is_sharp =
                match sharing.iter().map(|&(_, facet)| &facets[facet]).collect::<Vec<_>>()[..] {
                    [one, other] if !one.is_sliver() && !other.is_sliver() => {
                        -dot(across(one), across(other)) < least_turn.cos()
                    }
                    _ => true,
                };
            is_sharp.then_some(edge)
        };
        let mut edges = Vec::from_iter(meeting.chunk_by(|a, b| a.0 == b.0).filter_map(sharp));
        let size = |&[from, to]: &[Vector; 2]| length(minus(to, from));
        edges.sort_by(|a, b| size(b).total_cmp(&size(a)));
        edges
    }

    /// In three variables, the outward normal of each face and its product with the face's points. There are
    /// none unless the mesh is convex and has at most so many.
    pub fn faces_if_convex(&self, most: usize) -> Option<Vec<(Vector, f64)>> {
        let (mut facets, mut faces) = (Vec::from_iter(self.facets()), Vec::<(Vector, f64)>::new());
        // The largest triangle has the truest normal.
        facets.sort_by(|a, b| b.area().total_cmp(&a.area()));
        for facet in &facets {
            let holds = |&(normal, height): &(Vector, f64)| {
                facet
                    .0
                    .iter()
                    .all(|&corner| (dot(normal, corner) - height).abs() <= self.rounding())
            };
            if !faces.iter().any(holds) {
                (faces.len() < most).then_some(())?;
                let side = |sign: f64| {
                    let normal = facet
                        .normal()
                        .map(|part| if part.abs() < STRAIGHT_TURN { 0.0 } else { sign * part });
                    let (height, mut corners) =
                        (dot(normal, facet.0[0]), facets.iter().flat_map(|facet| facet.0));
                    corners
                        .all(|corner| dot(normal, corner) <= height + self.rounding())
                        .then_some((normal, height))
                };
                faces.push(side(1.0).or_else(|| side(-1.0))?);
            }
        }
        Some(faces)
    }

    /// Its separate shells that are roughly round, and in three variables its tubes along each variable.
    pub fn rounds(&self) -> Vec<Round> {
        let tubes = (0..3).filter(|_| self.dimension() == 3).map(Some);
        [None].into_iter().chain(tubes).flat_map(|axis| self.rounds_about(axis)).collect()
    }

    fn rounds_about(&self, axis: Option<usize>) -> Vec<Round> {
        let is_wall = |facet: &Facet| {
            axis.is_none_or(|axis| {
                !facet.is_sliver() && facet.normal()[axis].abs() < PARALLEL_SLOPE
            })
        };
        let walls =
            self.corners().iter().zip(&self.index().list).filter(|(_, facet)| is_wall(facet));
        let (corners, facets): (Vec<_>, Vec<&Facet>) =
            walls.map(|(corners, facet)| (*corners, facet)).unzip();
        let mut walls =
            Vec::from_iter(shells(self.content.vertices.len(), &corners).into_iter().zip(facets));
        walls.sort_by_key(|&(shell, _)| shell);
        let variables = || (0..self.dimension()).filter(|&variable| Some(variable) != axis);
        let round = |shell: &[(u32, &Facet)]| {
            let extent =
                shell.iter().map(|(_, facet)| facet.bounds()).fold(Bounds::NOTHING, Bounds::with);
            let center = Vec::from_iter(
                variables().map(|at| (at, extent.0[at][0].midpoint(extent.0[at][1]))),
            );
            let distance = |vertex: Vector| {
                center.iter().map(|&(at, middle)| vertex[at] - middle).fold(0.0, f64::hypot)
            };
            let distances = shell.iter().flat_map(|(_, facet)| facet.0).map(distance);
            let radius = distances.clone().fold(f64::INFINITY, f64::min);
            (radius > LEAST_ROUNDNESS * distances.fold(0.0, f64::max))
                .then(|| Round { center: center.clone(), radius })
        };
        walls.chunk_by(|a, b| a.0 == b.0).filter_map(round).collect()
    }
}
