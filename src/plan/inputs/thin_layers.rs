//! The input for a thin layer: the logarithm of the distance from its end, in which the layer is not thin.

use crate::analysis::thin_layers::ThinLayer;
use crate::geometry::Domain;
use crate::plan::tuning;
use crate::symbolic::{Expr, Formula};

/// The stretched coordinate, which is lowest at the layer's end.
pub fn stretched(layer: &ThinLayer, domain: &Domain, distance: Expr) -> Formula {
    let in_thicknesses = layer.thinness / domain.variables[layer.variable].length() * distance;
    let reach = tuning::STRETCHED_REACH;
    2.0 * reach / layer.thinness.ln_1p() * (in_thicknesses + 1.0).ln() - reach
}
