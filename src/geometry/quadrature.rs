//! Points and weights for integrals over the region in space, or over part of its boundary.

use rand::SeedableRng;

use super::tuning::MOST_GRID_DIMENSIONS;
use super::{Domain, Patch, Place, Points, Random, Sampler};
use crate::symbolic::{Pool, Site};

/// The points are at the initial time and the least parameters. Over the region there are about `count`.
pub fn integration_rule(
    domain: &Domain,
    pool: &Pool,
    over: Option<&[Patch]>,
    count: usize,
) -> (Points, Vec<f64>) {
    let Some(patches) = over else {
        let points = mean_points(domain, pool, count);
        let weights = vec![domain.volume() / points.count() as f64; points.count()];
        return (points, weights);
    };
    domain.boundary_rule(patches)
}

/// About `count` equally weighted quadrature points, at the initial time and the least parameters. In a box of few variables
/// they are those of the composite two-point Gauss rule, and otherwise Sobol points.
fn mean_points(domain: &Domain, pool: &Pool, count: usize) -> Points {
    let space = domain.space();
    let low = |site: Site, index: usize| site.and(&Site::at(index, domain.variables[index].low));
    let place = Place::from(Patch::at(domain.beyond_space().fold(Site::default(), low)));
    let random = &mut Random::seed_from_u64(0);
    if domain.region.is_some() || space.len() > MOST_GRID_DIMENSIONS {
        return place.sample(domain, pool, count, Sampler::Sobol, random);
    }
    let side = 2 * ((count as f64).powf(1.0 / space.len() as f64) as usize / 2);
    let mut points =
        place.sample(domain, pool, side.pow(space.len() as u32), Sampler::Grid, random);
    for (variable, column) in domain.variables[space].iter().zip(&mut points.coordinates) {
        // The centres of each pair of cells move apart, to Gauss's points of the pair.
        let width = variable.length() / side as f64;
        for coordinate in column {
            let is_upper = ((*coordinate - variable.low) / width) as usize % 2 == 1;
            *coordinate += if is_upper { width } else { -width } * (3f64.sqrt().recip() - 0.5);
        }
    }
    points
}
