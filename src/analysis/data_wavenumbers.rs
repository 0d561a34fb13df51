//! The wavenumbers in what a problem gives: prescribed values, sources and measurements.

use faer::c64;

use super::prescribed::Prescribed;
use super::{FieldScale, ranges, survey, tuning};
use crate::geometry::{Domain, Place};
use crate::problem::Problem;
use crate::symbolic::{Expr, Pool, Program};

/// For each variable, in radians per unit of it.
pub struct DataWavenumbers {
    /// From curvature over slope, which is large for a narrow pulse.
    pub bending: Vec<f64>,
    /// From how often the data rise and fall.
    pub turning: Vec<f64>,
}

pub fn find(
    problem: &mut Problem,
    prescribed: &[Prescribed],
    ranges: &[FieldScale],
) -> DataWavenumbers {
    let sources = ranges::sources(problem, ranges);
    let Problem { pool, domain, conditions, .. } = problem;
    let zeros = vec![0.0; domain.dimension()];
    let mut found = DataWavenumbers { bending: zeros.clone(), turning: zeros };
    for points in conditions.iter().filter_map(|condition| condition.place.measured()) {
        for (variable, range) in domain.variables.iter().enumerate() {
            let dominant =
                dominant_wavenumber(&points.coordinates[variable], &points.data[0], range.length());
            found.raise(variable, dominant, dominant);
        }
    }
    for given in prescribed {
        found.include(pool, domain, given.value, &given.patch.clone().into());
    }
    for (condition, source) in conditions.iter().zip(sources) {
        found.include(pool, domain, source, &condition.place);
    }
    found
}

impl DataWavenumbers {
    fn raise(&mut self, variable: usize, bending: f64, turning: f64) {
        self.bending[variable] = self.bending[variable].max(bending);
        self.turning[variable] = self.turning[variable].max(turning);
    }

    /// Raises the wavenumbers to those of an expression without fields, on its place.
    fn include(&mut self, pool: &mut Pool, domain: &Domain, expr: Expr, place: &Place) {
        let is_free = |&variable: &usize| {
            place.patches.iter().any(|patch| patch.site.value_of(variable).is_none())
        };
        let along: Vec<usize> = (0..domain.dimension())
            .filter(is_free)
            .filter(|&variable| pool.depends_on(expr, variable))
            .collect();
        if along.is_empty() {
            return;
        }
        let points = survey::points(pool, domain, place);
        let Some((middle, amplitude)) = survey::spread(points.evaluate(pool, expr)) else { return };
        for variable in along {
            let slope = pool.diff(expr, variable);
            let curvature = pool.diff(slope, variable);
            let columns = points.run(pool, &Program::new(pool, &[slope, curvature]));
            let (slopes, curvatures) = (&columns[0], &columns[1]);
            let steepness = survey::trimmed_rms(slopes);
            let change = steepness * domain.variables[variable].length();
            if change > tuning::FLAT_DATA * (middle.abs() + amplitude) {
                let bending = survey::trimmed_rms(curvatures) / steepness;
                let travel: f64 =
                    slopes.iter().map(|slope| slope.abs()).filter(|slope| slope.is_finite()).sum();
                let turning =
                    tuning::TURNING_PER_SLOPE * travel / (slopes.len() as f64 * amplitude);
                self.raise(
                    variable,
                    bending,
                    turning.max(tuning::LEAST_TURNING_SHARE * bending).min(bending),
                );
            }
        }
    }
}

/// The wavenumber of the strongest wave in measurements, if it carries much of their variance, or else zero.
fn dominant_wavenumber(positions: &[f64], values: &[f64], length: f64) -> f64 {
    let stride = values.len().div_ceil(tuning::MOST_MEASUREMENTS);
    let mut rows: Vec<(f64, f64)> =
        positions.iter().copied().zip(values.iter().copied()).step_by(stride).collect();
    let (count, total) = (rows.len() as f64, rows.iter().map(|row| row.1).sum::<f64>());
    rows.iter_mut().for_each(|row| row.1 -= total / count);
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let variance = rows.iter().map(|row| row.1 * row.1).sum::<f64>() / count;
    // The periodogram, scaled so that a pure sine has a share of 1.
    let share = |wavenumber: f64| {
        let amplitude: c64 =
            rows.iter().map(|&(position, value)| c64::cis(wavenumber * position) * value).sum();
        2.0 * amplitude.norm_sqr() / (count * count * variance)
    };
    // A wave needs a few distinct positions to each period, or it cannot be told from slower ones.
    let steps = rows.chunk_by(|a, b| a.0 == b.0).count().min(tuning::MOST_TRIAL_WAVENUMBERS);
    (1..steps)
        .map(|step| tuning::TRIAL_WAVENUMBER_STEP * step as f64 / length)
        .map(|wavenumber| (share(wavenumber), wavenumber))
        .filter(|&(share, _)| share > tuning::DOMINANT_SHARE + tuning::NOISE_ALLOWANCE / count)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, wavenumber)| wavenumber)
}
