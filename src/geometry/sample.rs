//! Drawing points from a place.

use rand::SeedableRng;

use super::tuning::{
    CANDIDATES_ON_A_LINE, HAIR, LEAST_GROWTH, MOST_CANDIDATES, MOST_CANDIDATES_ON_A_SURFACE,
    MOST_CANDIDATES_PER_POINT, MOST_GROWTH, POINTS_TO_TEST_A_FACE, SPARE_CANDIDATES,
};
use super::{Domain, Patch, Place, Points, Random, Sampler, Support, surface};
use crate::symbolic::Pool;

impl Place {
    /// About `count` points, shared among the patches.
    ///
    /// Single points and measurements come once each, whatever the count, and a grid rounds to whole
    /// rows. There are fewer points if almost none is in the place, and none if it is empty.
    pub fn sample(
        &self,
        domain: &Domain,
        pool: &Pool,
        count: usize,
        sampler: Sampler,
        random: &mut Random,
    ) -> Points {
        let (mut points, mut shares_left) = (Points::empty(domain.dimension()), self.shares());
        for patch in &self.patches {
            let share = (count.saturating_sub(points.count()) * patch.shares())
                .div_ceil(shares_left)
                .max(1);
            shares_left -= patch.shares();
            let is_finite = patch.dimension(domain) == 0;
            // Rejection sampling: draw afresh, with more candidates, until enough of them are kept.
            let mut candidates = share;
            loop {
                let mut drawn = patch.sample(domain, pool, candidates, sampler, random);
                if self.filter.is_none() && domain.region.is_none() && patch.is_pinned() {
                    break points.append(&drawn);
                }
                if let Some(filter) = self.filter {
                    let passes = drawn.evaluate(pool, filter);
                    drawn = drawn.select(
                        &(0..drawn.count()).filter(|&i| passes[i] != 0.0).collect::<Vec<_>>(),
                    );
                }
                let is_cut_away =
                    drawn.count() == 0 && self.filter.is_none() && patch.face(domain).is_some();
                let most = match (is_cut_away, patch.is_surface()) {
                    (true, _) => MOST_CANDIDATES_ON_A_SURFACE,
                    (false, true) => {
                        MOST_CANDIDATES_ON_A_SURFACE.max(MOST_CANDIDATES_PER_POINT * share)
                    }
                    (false, false) => MOST_CANDIDATES.max(MOST_CANDIDATES_PER_POINT * share),
                };
                if drawn.count() >= share || is_finite || candidates >= most {
                    let kept = if is_finite || sampler == Sampler::Grid {
                        drawn.count()
                    } else {
                        share.min(drawn.count())
                    };
                    break points.append(&drawn.select(&(0..kept).collect::<Vec<_>>()));
                }
                let shortfall = share as f64 / drawn.count().max(1) as f64;
                let growth = (SPARE_CANDIDATES * shortfall).clamp(LEAST_GROWTH, MOST_GROWTH);
                candidates = most.min((candidates as f64 * growth).ceil() as usize);
            }
        }
        points
    }
}

impl Patch {
    /// Draws `count` candidates, and keeps those that lie on the patch and in the region.
    fn sample(
        &self,
        domain: &Domain,
        pool: &Pool,
        count: usize,
        sampler: Sampler,
        random: &mut Random,
    ) -> Points {
        let is_on_a_line = self.is_surface() && domain.dimension() == 1;
        let (count, sampler) =
            if is_on_a_line { (CANDIDATES_ON_A_LINE, Sampler::Grid) } else { (count, sampler) };
        let points = match &self.support {
            Support::Measured(points) => return Points::clone(points),
            Support::Boundary(_, shape) => {
                surface::on_boundary(shape, domain, count, sampler, random)
            }
            Support::Between(_, shapes) => {
                let edge = surface::on_boundary(
                    &shapes[0],
                    &domain.within(&shapes[0]),
                    count,
                    sampler,
                    random,
                );
                let second = domain.within(&shapes[1]);
                let meets = |&index: &usize| {
                    let normal = Vec::from_iter(edge.normals.iter().map(|column| column[index]));
                    second.is_inside(&domain.point_beside(&edge.point(index), &normal, 1.0))
                };
                edge.select(&Vec::from_iter((0..edge.count()).filter(meets)))
            }
            Support::Interface(function) => surface::on_zeros(
                function,
                domain,
                pool,
                self.in_box(domain, count, sampler, random),
            ),
            Support::Pinned if domain.region.is_none() => {
                return self.in_box(domain, count, sampler, random);
            }
            Support::Pinned => self.in_box(domain, count, sampler, random),
        };
        let mut kept: Vec<usize> = (0..points.count()).collect();
        if is_on_a_line {
            let along = &points.coordinates[0];
            kept.sort_by(|&a, &b| along[a].total_cmp(&along[b]));
            kept.dedup_by(|a, b| (along[*a] - along[*b]).abs() < domain.variables[0].hair());
        } else if self.is_pinned() {
            kept.retain(|&index| domain.contains_within(&points.point(index), HAIR));
        }
        points.select(&kept)
    }

    /// Whether all of this face of the box belongs to the region, with no part cut away by a shape.
    pub fn is_whole(&self, domain: &Domain) -> bool {
        domain.region.is_none() || {
            let points = self.in_box(
                domain,
                POINTS_TO_TEST_A_FACE,
                Sampler::Sobol,
                &mut Random::seed_from_u64(0),
            );
            (0..points.count()).all(|index| domain.contains(&points.point(index)))
        }
    }

    /// Points of the box that meet the pins, whether or not they are in the region.
    fn in_box(
        &self,
        domain: &Domain,
        count: usize,
        sampler: Sampler,
        random: &mut Random,
    ) -> Points {
        let mut fractions =
            sampler.unit_cube(self.free_variables(domain).len(), count, random).into_iter();
        let count = fractions.as_slice().first().map_or(1, Vec::len);
        let columns = domain.variables.iter().enumerate().map(|(index, variable)| {
            match self.site.value_of(index) {
                Some(value) => vec![value; count],
                None => fractions
                    .next()
                    .unwrap_or_default()
                    .iter()
                    .map(|&fraction| variable.at(fraction))
                    .collect(),
            }
        });
        let mut points = Points::new(columns.collect());
        if let Some((variable, side)) = self.face(domain) {
            points.normals[variable].fill(side.outward());
        }
        points
    }
}
