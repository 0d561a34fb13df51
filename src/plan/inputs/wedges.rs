//! The wedge that the region makes at a vertex, found by probing a small circle around it.

use std::f64::consts::{PI, TAU};

use super::distances::diameter;
use crate::geometry::Domain;
use crate::geometry::vector::Vector;
use crate::plan::tuning;

/// A plane through a vertex.
pub struct Section<'a> {
    pub domain: &'a Domain,
    /// With a value for every variable.
    pub vertex: Vec<f64>,
    /// Two unit vectors at right angles. Angles run from the first towards the second.
    pub axes: [Vector; 2],
}

#[derive(Clone, Copy)]
pub struct Wedge {
    pub inner_angle: f64,
    /// The direction that halves the angle outside the region.
    pub outwards: f64,
}

fn angle_of(probe: usize) -> f64 {
    TAU * (probe as f64 + tuning::PROBE_OFFSET) / tuning::CORNER_PROBES as f64
}

impl Section<'_> {
    /// Those that change within the plane.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&variable| self.axes.iter().any(|axis| axis[variable] != 0.0))
    }

    /// The diagonal of the box in those variables.
    pub fn reach(&self) -> f64 {
        diameter(self.domain, self.variables())
    }

    fn is_inside(&self, angle: f64, distance: f64) -> bool {
        let (mut point, [first, second]) = (self.vertex.clone(), self.axes);
        for variable in self.variables() {
            point[variable] +=
                distance * (angle.cos() * first[variable] + angle.sin() * second[variable]);
        }
        self.domain.is_inside(&point)
    }

    fn is_inside_nearby(&self, angle: f64) -> bool {
        let lengths = self.variables().map(|variable| self.domain.variables[variable].length());
        self.is_inside(angle, tuning::PROBE_RADIUS * lengths.fold(f64::INFINITY, f64::min))
    }

    /// The inner angle in units of the spacing of a few probes.
    pub fn rough_angle(&self) -> usize {
        let few = (0..tuning::CORNER_PROBES).step_by(tuning::FIRST_PROBES_STRIDE);
        few.filter(|&probe| self.is_inside_nearby(angle_of(probe))).count()
    }

    /// The re-entrant corner at the vertex, if there is one.
    pub fn wedge(&self) -> Option<Wedge> {
        // Most vertices of a finely drawn curve are nearly straight, which a few of the probes show.
        let widest = TAU * ((self.rough_angle() + 1) * tuning::FIRST_PROBES_STRIDE) as f64
            / tuning::CORNER_PROBES as f64;
        (widest > PI + tuning::LEAST_TURN).then_some(())?;
        let around: Vec<bool> = (0..tuning::CORNER_PROBES)
            .map(|probe| self.is_inside_nearby(angle_of(probe)))
            .collect();
        let changes: Vec<usize> = (0..tuning::CORNER_PROBES)
            .filter(|&probe| around[probe] != around[(probe + 1) % tuning::CORNER_PROBES])
            .collect();
        let [first, second] = changes[..] else { return None };
        let edge = |probe: usize| {
            let (mut low, mut high) = (angle_of(probe), angle_of(probe + 1));
            for _ in 0..tuning::ANGLE_BISECTIONS {
                let middle = low.midpoint(high);
                *(if self.is_inside_nearby(middle) == around[probe] {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            low
        };
        let (leaves, enters) = if around[first] {
            (edge(first), edge(second))
        } else {
            (edge(second), edge(first) + TAU)
        };
        let wedge =
            Wedge { inner_angle: TAU - (enters - leaves), outwards: leaves.midpoint(enters) };
        (wedge.inner_angle > PI + tuning::LEAST_TURN).then_some(wedge)
    }

    /// Going out from the vertex in a direction, how far it is until the region starts again.
    pub fn free_distance(&self, angle: f64) -> f64 {
        let farthest = tuning::FARTHEST_ANCHOR_SEARCH * self.reach();
        let mut distances = (0..tuning::ANCHOR_STEPS)
            .rev()
            .map(|step| farthest * tuning::ANCHOR_STEP_RATIO.powi(step));
        distances.find(|&distance| self.is_inside(angle, distance)).unwrap_or(farthest)
    }
}
