//! Questions about the region and its boundary, most of them answered by drawing points.

use std::sync::Arc;

use rand::SeedableRng;

use super::tuning::{FINITE_PROBES, PROBE_SEED};
use crate::geometry::{Domain, Patch, Place, Points, Random, Sampler, Shape, Side, Support};
use crate::symbolic::{Pool, Site};

/// Up to `count` points of a place. They are the same on every run, so that a file always gets the
/// same diagnostics.
pub fn sample(pool: &Pool, domain: &Domain, place: &Place, count: usize) -> Points {
    place.sample(domain, pool, count, Sampler::Latin, &mut Random::seed_from_u64(PROBE_SEED))
}

/// Whether any of the patch lies in the region.
pub fn has_points(pool: &Pool, domain: &Domain, patch: &Patch) -> bool {
    domain.region.is_none() && patch.is_pinned()
        || sample(pool, domain, &patch.clone().into(), 1).count() > 0
}

/// The variable and the end of its range that the patch lies on, unless that variable is periodic.
pub fn face_of(domain: &Domain, patch: &Patch) -> Option<(usize, Side)> {
    patch.face(domain).filter(|&(variable, _)| !domain.variables[variable].periodic)
}

/// A point of space that is inside the region, if possible for all the parameters.
pub fn interior_site(pool: &Pool, domain: &Domain) -> Site {
    let (trials, space) = (domain.trials_of_region(), domain.space().end);
    let candidates = sample(pool, domain, &Place::interior(), trials.len());
    let misses = |point: &Vec<f64>| {
        trials
            .iter()
            .filter(|trial| !domain.is_inside(&[&point[..space], &trial[space..]].concat()))
            .count()
    };
    let best = (0..candidates.count()).map(|index| candidates.point(index)).min_by_key(misses);
    let point = best.expect("the region is not empty");
    domain.space().fold(Site::default(), |site, index| site.and(&Site::at(index, point[index])))
}

/// The whole boundary: the box's faces that the region reaches, and the surfaces of its solids.
pub fn all_boundaries(pool: &Pool, domain: &Domain) -> Vec<Patch> {
    let is_reached = |face: &Patch| {
        has_points(pool, domain, face)
            && !domain
                .is_only_touched(face, &sample(pool, domain, &face.clone().into(), FINITE_PROBES))
    };
    let faces = domain.faces().into_iter().filter(is_reached);
    faces.chain(boundaries_of_solids(pool, domain)).collect()
}

/// Each solid's part of the boundary.
fn boundaries_of_solids(pool: &Pool, domain: &Domain) -> Vec<Patch> {
    let solids = domain.region.iter().flat_map(Shape::solids);
    let patches = solids
        .map(|solid| Patch::on(Support::Boundary("geometry".to_owned(), Arc::new(solid.clone()))));
    patches.filter(|patch| has_points(pool, domain, patch)).collect()
}
