//! Thin layers at the ends of a range: a boundary layer, or the fast start of a stiff evolution.
//!
//! The logarithm of the distance from the end stretches a layer out. It becomes an input of the
//! network, and some of the points are spread evenly in it, since even ones would miss the layer.

use super::wavenumbers::Variation;
use crate::geometry::{Domain, Place, Points, Side};
use crate::symbolic::{Expr, Pool, Unary};

#[derive(Clone, Copy, Debug)]
pub struct ThinLayer {
    variable: usize,
    side: Side,
    /// The range's length over the layer's thickness.
    folds: f64,
}

pub fn find(domain: &Domain, variations: &[Variation]) -> Vec<ThinLayer> {
    let bounded = (0..domain.dimension()).filter(|&variable| !domain.variables[variable].periodic);
    let ends = bounded.flat_map(|variable| Side::BOTH.map(|side| (variable, side)));
    ends.filter_map(|(variable, side)| {
        Some(ThinLayer { variable, side, folds: 2.0 * variations[variable].layer(side)? })
    })
    .collect()
}

impl ThinLayer {
    /// The stretched coordinate, from -2 to 2.
    pub fn feature(&self, pool: &mut Pool, domain: &Domain) -> Expr {
        let distance = domain.distance_from(pool, self.variable, self.side);
        let depth = pool.scale(self.folds / domain.variables[self.variable].length(), distance);
        let depth = pool.shift(depth, 1.0);
        let logarithm = pool.unary(Unary::Log, depth);
        let stretched = pool.scale(4.0 / self.folds.ln_1p(), logarithm);
        pool.shift(stretched, -2.0)
    }
}

/// Moves half of the points towards the layers, where that cannot take them out of their place.
pub fn crowd(layers: &[ThinLayer], domain: &Domain, place: &Place, points: &mut Points) {
    let share = points.count() / (2 * layers.len()).max(1);
    for (index, layer) in layers.iter().enumerate() {
        if place.filter.is_some()
            || domain.region.is_some()
            || !place.is_pinned()
            || place.patches.iter().any(|patch| patch.site.value_of(layer.variable).is_some())
        {
            continue;
        }
        let (range, column) =
            (&domain.variables[layer.variable], &mut points.coordinates[layer.variable]);
        // A run from each patch, since a run of a Sobol sequence is even and every other point is not.
        let run = share / place.patches.len();
        let per_patch = column.len().div_ceil(place.patches.len());
        for coordinate in column
            .chunks_mut(per_patch)
            .flat_map(|patch| patch.iter_mut().skip(index * run).take(run))
        {
            let fraction = (*coordinate - range.end(layer.side)).abs() / range.length();
            let crowded = (fraction * layer.folds.ln_1p()).exp_m1() / layer.folds;
            *coordinate = range.end(layer.side) - layer.side.outward() * crowded * range.length();
        }
    }
}
