//! Thin layers at the ends of a range: a boundary layer, or the fast start of a stiff evolution.
//!
//! Evenly spread collocation points would miss a layer, so some are spread evenly in the logarithm of
//! the distance from its end.

use super::tuning;
use super::wavenumbers::Variation;
use crate::geometry::{Domain, Place, Points, Side};

#[derive(Clone, Copy, Debug)]
pub struct ThinLayer {
    pub variable: usize,
    pub side: Side,
    /// The range's length over the layer's thickness.
    pub thinness: f64,
}

pub(super) fn find(domain: &Domain, variations: &[Variation]) -> Vec<ThinLayer> {
    let bounded = (0..domain.dimension()).filter(|&variable| !domain.variables[variable].periodic);
    let ends = bounded.flat_map(|variable| Side::BOTH.map(|side| (variable, side)));
    ends.filter_map(|(variable, side)| {
        Some(ThinLayer {
            variable,
            side,
            thinness: 2.0 * variations[variable].thin_layer_decay(side)?,
        })
    })
    .collect()
}

/// Moves a share of the points towards the layers, where that cannot take them out of their place.
pub fn crowd(thin_layers: &[ThinLayer], domain: &Domain, place: &Place, points: &mut Points) {
    let share = points.count() / (tuning::POINTS_PER_CROWDED_POINT * thin_layers.len()).max(1);
    for (index, layer) in thin_layers.iter().enumerate() {
        if place.filter.is_some()
            || domain.region.is_some()
            || !place.is_pinned()
            || place.patches.iter().any(|patch| patch.site.value_of(layer.variable).is_some())
        {
            continue;
        }
        let (range, column) =
            (&domain.variables[layer.variable], &mut points.coordinates[layer.variable]);
        // Consecutive points from each patch, since those of a Sobol sequence are evenly spread and alternate ones are not.
        let run = share / place.patches.len();
        let per_patch = column.len().div_ceil(place.patches.len());
        for coordinate in column
            .chunks_mut(per_patch)
            .flat_map(|patch| patch.iter_mut().skip(index * run).take(run))
        {
            let fraction = (*coordinate - range.end(layer.side)).abs() / range.length();
            let crowded = (fraction * layer.thinness.ln_1p()).exp_m1() / layer.thinness;
            *coordinate = range.end(layer.side) - layer.side.outward() * crowded * range.length();
        }
    }
}
