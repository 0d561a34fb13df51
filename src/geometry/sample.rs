//! Drawing points from a place.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Domain, Patch, Place, Points};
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
/// The length of one scrambled Sobol sequence.
const SOBOL_LENGTH: usize = 1 << 16;

impl Place {
    /// About `count` points, shared equally among the patches.
    ///
    /// A patch that is a single point gives it once, and a grid rounds to whole rows. There are
    /// fewer points if the filter passes almost none, and none if the place is empty.
    pub fn sample(
        &self,
        domain: &Domain,
        pool: &Pool,
        count: usize,
        sampler: Sampler,
        random: &mut Random,
    ) -> Points {
        let mut points = Points::empty(domain.dimension());
        for (index, patch) in self.patches.iter().enumerate() {
            let share =
                count.saturating_sub(points.count()).div_ceil(self.patches.len() - index).max(1);
            let mut candidates = share;
            loop {
                let drawn = patch.sample(domain, candidates, sampler, random);
                let Some(filter) = self.filter else { break points.append(&drawn) };
                let passes = drawn.evaluate(pool, filter);
                let mut kept: Vec<usize> =
                    (0..drawn.count()).filter(|&i| passes[i] != 0.0).collect();
                let exhausted = candidates >= MOST_CANDIDATES.max(64 * share)
                    || patch.free_variables(domain).is_empty();
                if kept.len() >= share || exhausted {
                    if sampler != Sampler::Grid {
                        kept.truncate(share);
                    }
                    break points.append(&drawn.select(&kept));
                }
                let shortfall = share as f64 / kept.len().max(1) as f64;
                candidates =
                    (candidates as f64 * (1.1 * shortfall).clamp(1.2, 16.0)).ceil() as usize;
            }
        }
        points
    }
}

impl Patch {
    fn sample(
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
                None => {
                    let fractions = fractions.next().unwrap_or_default();
                    fractions
                        .iter()
                        .map(|fraction| variable.low + fraction * variable.length())
                        .collect()
                }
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
    fn unit_cube(self, dimension: usize, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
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
