//! Inputs for breaks in initial data that a linear equation carries along at a constant speed.

use std::f64::consts::PI;

use crate::analysis::scales::Singularity;
use crate::problem::{Kind, Problem};
use crate::symbolic::{Expr, Site, Unary};

/// Along a characteristic, an equation of first order allows any jump, and the wave equation any kink.
/// So with such an input, a field that meets the equation on both sides is a true weak solution.
pub fn along_characteristics(
    problem: &mut Problem,
    site: Site,
    space: usize,
    time: usize,
) -> Option<Singularity> {
    let Problem { pool, domain, conditions, .. } = problem;
    let equations: Vec<_> =
        conditions.iter().filter(|condition| condition.kind == Kind::Equation).collect();
    let [equation] = equations[..] else { return None };
    let references = pool.field_refs(&[equation.residual]);
    let order = references
        .iter()
        .map(|(_, reference)| reference.derivative.order())
        .max()
        .filter(|order| (1..=2).contains(order))?;
    let mut coefficients = [0.0; 2];
    for (leaf, reference) in
        references.iter().filter(|(_, reference)| reference.derivative.order() == order)
    {
        let slope = pool.partial(equation.residual, *leaf);
        let slope = pool.as_number(slope)?;
        match [space, time].map(|variable| reference.derivative.order_in(variable)) {
            [0, 0] => {}
            [along, 0] if along == order => coefficients[0] = slope,
            [0, along] if along == order => coefficients[1] = slope,
            _ => return None,
        }
    }
    let ratio = Some(coefficients[0] / coefficients[1])
        .filter(|ratio| ratio.is_finite() && (order == 1 || *ratio < 0.0))?;
    let (range, origin, start) =
        (&domain.variables[space], site.value_of(space)?, site.value_of(time)?);
    // The distance from a break that starts at `origin`, in lengths of the range.
    let mut distance = |origin: f64, speed: f64| {
        let (position, now) = (pool.variable(space), pool.variable(time));
        let travelled = pool.scale(-speed, now);
        let distance = pool.add(position, travelled);
        let distance = pool.shift(distance, speed * start - origin);
        pool.scale(range.length().recip(), distance)
    };
    let features: Vec<Expr> = if order == 1 {
        let distance = distance(origin, ratio);
        if range.periodic {
            let laps = pool.unary(Unary::Floor, distance);
            let sawtooth = pool.sub(distance, laps);
            vec![pool.shift(sawtooth, -0.5)]
        } else {
            let side = pool.unary(Unary::Sign, distance);
            vec![pool.scale(0.5, side)]
        }
    } else {
        // Between walls, a kink and its mirror image each go both ways, and repeat after two lengths.
        let images =
            if range.periodic { vec![origin] } else { vec![origin, 2.0 * range.low - origin] };
        let (speed, turn) = ((-ratio).sqrt(), if range.periodic { PI } else { 0.5 * PI });
        let distances: Vec<Expr> = images
            .iter()
            .flat_map(|&image| [speed, -speed].map(|speed| distance(image, speed)))
            .collect();
        let kink = |&distance: &Expr| {
            let angle = pool.scale(turn, distance);
            let wave = pool.unary(Unary::Sin, angle);
            pool.unary(Unary::Abs, wave)
        };
        distances.iter().map(kink).collect()
    };
    let none = pool.number(0.0);
    Some(Singularity { site, features, wavenumbers: [(space, none), (time, none)] })
}
