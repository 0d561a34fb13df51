//! What a network is given to build a solution from: the coordinates, and functions that already have
//! the solution's singularities, kinks and thin layers.
//!
//! A smooth network cannot follow those, and least squares answers by smearing the whole solution.
//! As a function of these inputs the solution is smooth.

mod breaks;
mod coordinates;
mod corners;
mod creases;
mod distances;
mod holes;
mod kinks;
mod powers;
mod singular;
mod thin_layers;
mod travelling;
mod wedges;

pub use self::coordinates::{Feature, of_network};
pub use self::kinks::output_with_kinks;

use super::built_in::Contradiction;
use crate::analysis::Analysis;
use crate::analysis::scales::Singularity;
use crate::problem::Problem;
use crate::symbolic::Expr;

/// The singular points that the data, the contradictions and the region's re-entrant corners cause.
pub fn singularities(
    problem: &mut Problem,
    analysis: &Analysis,
    contradictions: &[Contradiction],
) -> Vec<Singularity> {
    let mut found = singular::find(problem, analysis, contradictions);
    found.extend(corners::reentrant(&mut problem.pool, &problem.domain));
    found
}

/// Every input beyond the coordinates, given an analysis whose scales list the singular points.
pub fn extra(problem: &mut Problem, analysis: &Analysis) -> Vec<Expr> {
    let mut inputs = holes::inputs(&mut problem.pool, &problem.domain);
    inputs
        .extend(analysis.scales.singularities.iter().flat_map(|singularity| &singularity.features));
    inputs.extend(creases::inputs(problem));
    inputs.extend(powers::inputs(problem));
    for layer in &analysis.thin_layers {
        let distance = problem.domain.distance_from(&mut problem.pool, layer.variable, layer.side);
        inputs.push(problem.pool.build(thin_layers::stretched(layer, &problem.domain, distance)));
    }
    inputs
}
