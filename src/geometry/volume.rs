//! The region's volume in space.

use std::sync::Arc;

use rand::SeedableRng;

use super::tuning::VOLUME_LINES;
use super::{Domain, Patch, Random, Sampler, Shape, Support};

impl Domain {
    /// For the least parameters. It is good to about 1e-9 in up to two variables, 1e-6 in three, and 1e-3 in more.
    pub fn volume(&self) -> f64 {
        match (&self.region, self.space().len()) {
            (None, _) => self.extent_after(0),
            (Some(region), 1..=3) => self.volume_by_flux(region),
            (Some(region), _) => {
                self.at_parameters(&[]).volume_by_lines(&region.at(&self.lowest()))
            }
        }
    }

    /// That of the box, without its first few variables.
    fn extent_after(&self, skipped: usize) -> f64 {
        self.space().skip(skipped).map(|index| self.variables[index].length()).product()
    }

    /// By the divergence theorem, it is the flux of the first coordinate out through the boundary.
    fn volume_by_flux(&self, region: &Shape) -> f64 {
        let mut walled = self.clone();
        walled.variables.iter_mut().for_each(|variable| variable.periodic = false);
        let mut patches =
            vec![Patch::on(Support::Boundary(String::new(), Arc::new(region.clone())))];
        patches.extend(walled.faces_and_axes().into_iter().take(2));
        let ((points, weights), middle) =
            (walled.boundary_rule(&patches), self.variables[0].at(0.5));
        let fluxes = points.coordinates[0].iter().zip(&points.normals[0]).zip(weights);
        fluxes.map(|((x, normal), weight)| (x - middle) * normal * weight).sum()
    }

    /// From the exact length inside the region of lines along the first variable.
    fn volume_by_lines(&self, region: &Shape) -> f64 {
        let (first, random) = (&self.variables[0], &mut Random::seed_from_u64(0));
        let fractions = Sampler::Sobol.unit_cube(self.dimension(), VOLUME_LINES, random);
        let length_inside = |line: usize| -> f64 {
            let at = self.variables.iter().zip(&fractions);
            let mut point = Vec::from_iter(at.map(|(variable, column)| variable.at(column[line])));
            let mut cuts = region.crossings(&point);
            cuts.retain(|&cut| first.low < cut && cut < first.high);
            cuts.extend([first.low, first.high]);
            cuts.sort_by(f64::total_cmp);
            let piece = |ends: &[f64]| {
                point[0] = ends[0].midpoint(ends[1]);
                f64::from(self.is_inside(&point)) * (ends[1] - ends[0])
            };
            cuts.windows(2).map(piece).sum()
        };
        self.extent_after(1) * (0..VOLUME_LINES).map(length_inside).sum::<f64>()
            / VOLUME_LINES as f64
    }
}
