//! The variables as inputs: mapped to [-1, 1], or as sines and cosines.

use std::f64::consts::PI;

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::analysis::survey;
use crate::geometry::Variable;
use crate::plan::architecture::Architecture;
use crate::plan::scaling;
use crate::problem::Problem;
use crate::symbolic::{Expr, Formula};

/// One input of a network.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub expr: Expr,
    /// The typical size of the first layer's weights on it.
    pub gain: f64,
}

/// The inputs of a network of these variables, ending with those of the `extra` ones that need no other variable.
pub fn of_network(
    problem: &mut Problem,
    architecture: &Architecture,
    variables: &[usize],
    extra: &[Expr],
) -> Vec<Feature> {
    let Problem { pool, domain, settings, .. } = problem;
    let Architecture { fourier, harmonics, ref frequencies, .. } = *architecture;
    let frequency = |variable: usize| frequencies.as_ref().map_or(1.0, |all| all[variable]);
    let (mut features, mut angles, mut units) = (Vec::new(), Vec::new(), Vec::new());
    for &variable in variables {
        let range = &domain.variables[variable];
        let unit = pool.build(centred(variable, range));
        units.push((variable, unit));
        if range.periodic {
            for harmonic in (1..=harmonics).map(|harmonic| PI * harmonic as f64) {
                let gain = (frequency(variable) / harmonic).max(1.0) / harmonics as f64;
                angles.push((pool.build(harmonic * unit), gain));
            }
        } else {
            let expr = if scaling::is_on(settings) { unit } else { pool.variable(variable) };
            // Fourier features carry the frequencies, so the first layer need not.
            features
                .push(Feature { expr, gain: if fourier > 0 { 1.0 } else { frequency(variable) } });
        }
    }
    let mut random = survey::fixed_random();
    for _ in 0..fourier {
        let phase = |&(variable, unit): &(usize, Expr)| {
            let drawn = frequency(variable) * random.sample::<f64, _>(StandardNormal);
            // A periodic variable must hold a whole number of periods.
            let is_periodic = domain.variables[variable].periodic;
            let frequency = if is_periodic { PI * (drawn / PI).round() } else { drawn };
            pool.build(frequency * unit)
        };
        let phases: Vec<Expr> = units.iter().map(phase).collect();
        angles.push((pool.sum(phases), (fourier as f64).sqrt().recip()));
    }
    for (angle, gain) in angles {
        features.extend(
            [angle.cos(), angle.sin()].map(|wave| Feature { expr: pool.build(wave), gain }),
        );
    }
    if variables.is_empty() {
        // A network needs an input, and with this one its outputs are constants.
        features.push(Feature { expr: pool.number(0.0), gain: 1.0 });
    }
    let needs_no_other = |&&input: &&Expr| {
        (0..domain.dimension()).all(|v| variables.contains(&v) || !pool.depends_on(input, v))
    };
    features.extend(extra.iter().filter(needs_no_other).map(|&expr| Feature { expr, gain: 1.0 }));
    features
}

/// A variable with its range mapped to [-1, 1].
fn centred(variable: usize, range: &Variable) -> Formula {
    2.0 / range.length() * (Formula::Variable(variable) - 0.5 * (range.low + range.high))
}
