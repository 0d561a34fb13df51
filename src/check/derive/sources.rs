//! The order in which the steps and the concentrated sources are taken out of the equations.

use super::deltas::{Deltas, without_deltas};
use super::interfaces::derive_interfaces;
use super::point_sources::PointSources;
use super::spikes::Spikes;
use super::surface_loads::{Loaded, SurfaceLoads};
use crate::check::state::{Declarations, OrReported, Sink};
use crate::problem::{Condition, Kind, Kink};
use crate::symbolic::{Expr, Pool};

/// Leaves the conditions without markers, and gives the kinks that the fields need. `definitions` are as in the problem's view.
pub fn derive_sources(
    sink: &mut Sink,
    pool: &mut Pool,
    declared: &Declarations,
    (spikes, deltas): (&Spikes, &Deltas),
    conditions: &mut Vec<Condition>,
    definitions: &mut Vec<(usize, Expr)>,
) -> OrReported<Vec<Kink>> {
    let (mut equations, mut at_points) = (Vec::new(), Vec::new());
    for (index, equation) in
        conditions.iter_mut().enumerate().filter(|(_, condition)| condition.kind == Kind::Equation)
    {
        let pieces = spikes.piecewise(pool, equation.residual);
        let loads = deltas.loads(sink, pool, pieces, equation.span);
        equation.residual = without_deltas(pool, equation.residual);
        let loads = loads.unwrap_or_default();
        at_points.extend(
            loads.iter().filter(|load| load.levels.len() > 1).map(|load| (index, load.clone())),
        );
        equations.push(Loaded { equation: equation.clone(), loads });
    }
    let mut kinks = derive_interfaces(sink, pool, declared, spikes, conditions)?;
    SurfaceLoads { sink, pool, declared, spikes }.balance(&equations, conditions, &mut kinks)?;
    let mut sources = PointSources { sink, pool, declared, definitions };
    at_points.iter().try_for_each(|(index, load)| sources.subtract(conditions, *index, load))?;
    Ok(kinks)
}
