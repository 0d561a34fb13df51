//! Drawing points from a place.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::{Domain, Patch, Place, Points, Support, surface};
use crate::symbolic::Pool;

/// The one random generator: its stream is the same on every platform.
pub type Random = rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampler {
    Latin,
    Sobol,
    Uniform,
    Grid,
}

/// Candidates tried on a patch before its filter is taken to leave no more.
const MOST_CANDIDATES: usize = 1 << 18;
const MOST_CANDIDATES_ON_A_SURFACE: usize = 1 << 14;
/// Candidates that find all the points of a surface in one variable.
const CANDIDATES_ON_A_LINE: usize = 1024;
/// The length of one scrambled Sobol sequence.
const SOBOL_LENGTH: usize = 1 << 16;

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
                    (false, true) => MOST_CANDIDATES_ON_A_SURFACE.max(64 * share),
                    (false, false) => MOST_CANDIDATES.max(64 * share),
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
                let growth = (1.1 * shortfall).clamp(1.2, 16.0);
                candidates = most.min((candidates as f64 * growth).ceil() as usize);
            }
        }
        points
    }
}

impl Patch {
    /// Those of `count` candidates that are on it.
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
            kept.retain(|&index| domain.contains_within(&points.point(index), super::region::HAIR));
        }
        points.select(&kept)
    }

    /// Whether the region leaves all of a face of the box.
    pub fn is_whole(&self, domain: &Domain) -> bool {
        domain.region.is_none() || {
            let points = self.in_box(
                domain,
                CANDIDATES_ON_A_LINE,
                Sampler::Sobol,
                &mut Random::seed_from_u64(0),
            );
            (0..points.count()).all(|index| domain.contains(&points.point(index)))
        }
    }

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

impl Sampler {
    /// Columns of points strictly inside the unit cube, since coefficients may be singular on a face.
    pub(super) fn unit_cube(
        self,
        dimension: usize,
        count: usize,
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let inside = |random: &mut Random| random.sample::<f64, _>(rand::distr::Open01);
        let seed: u32 = random.random();
        let side = (count as f64).powf(1.0 / dimension.max(1) as f64).round().max(1.0) as usize;
        let column = |axis: usize| -> Vec<f64> {
            match self {
                Sampler::Latin => {
                    let mut cells: Vec<usize> = (0..count).collect();
                    cells.shuffle(random);
                    cells
                        .iter()
                        .map(|&cell| (cell as f64 + inside(random)) / count as f64)
                        .collect()
                }
                Sampler::Sobol if axis < sobol_burley::NUM_DIMENSIONS as usize => {
                    let point = |index: usize| {
                        let seed = seed.wrapping_add((index / SOBOL_LENGTH) as u32);
                        let corner =
                            sobol_burley::sample((index % SOBOL_LENGTH) as u32, axis as u32, seed);
                        f64::from(corner) + 0.5 * f64::from(f32::EPSILON)
                    };
                    (0..count).map(point).collect()
                }
                Sampler::Sobol | Sampler::Uniform => (0..count).map(|_| inside(random)).collect(),
                Sampler::Grid => {
                    let stride = side.pow(axis as u32);
                    let centre =
                        |index: usize| ((index / stride % side) as f64 + 0.5) / side as f64;
                    (0..side.pow(dimension as u32)).map(centre).collect()
                }
            }
        };
        (0..dimension).map(column).collect()
    }
}
