//! The least and the greatest value of each subject, by a search over the whole domain.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::subject::{Subject, Subjects};
use crate::geometry::{Domain, Points, Random, Variable};
use crate::report::chart::extent;
use crate::report::tuning::{
    RANGE_NARROWING, RANGE_POINTS, RANGE_ROUNDS, RANGE_TRIALS, SHARE_ON_A_FACE,
};

/// `None` for a subject that has no finite value, or holds an integral. The search is refined only for those that are drawn.
pub fn ranges(subjects: &Subjects, domain: &Domain) -> Vec<Option<[f64; 2]>> {
    let middle: Vec<f64> = domain.variables.iter().map(|variable| variable.at(0.5)).collect();
    let points = scattered(domain, &middle, 1.0 + 2.0 * SHARE_ON_A_FACE, RANGE_POINTS, 0);
    // An integral would have to be taken at every point, so any field's value stands in for it.
    let stand_in = subjects.all[0].value;
    let values = Vec::from_iter(
        subjects
            .all
            .iter()
            .map(|subject| if subject.has_integral { stand_in } else { subject.value }),
    );
    let range = |(subject, values): (&Subject, Vec<f64>)| {
        let ends = extent(values.iter().copied()).filter(|_| !subject.has_integral)?;
        if !subject.is_drawn {
            return Some(ends);
        }
        let mut evaluator = subjects.evaluator(&[subject.value]);
        let refine = |(mut best, sense): (f64, f64)| {
            let mut centre =
                points.point(values.iter().position(|&value| value == best).unwrap_or(0));
            let mut width = (RANGE_POINTS as f64).powf(-1.0 / domain.dimension() as f64)
                / RANGE_NARROWING.powi(3);
            for round in 0..RANGE_ROUNDS {
                let trials = scattered(domain, &centre, width, RANGE_TRIALS, round);
                for (row, value) in evaluator.at(&trials).swap_remove(0).into_iter().enumerate() {
                    if value.is_finite() && sense * value > sense * best {
                        (best, centre) = (value, trials.point(row));
                    }
                }
                width *= RANGE_NARROWING;
            }
            best
        };
        Some([(ends[0], -1.0), (ends[1], 1.0)].map(refine))
    };
    subjects.all.par_iter().zip(subjects.evaluator(&values).at(&points)).map(range).collect()
}

/// Points of the region in a box whose sides are a share of the domain's. Any beyond a face is put on it.
fn scattered(domain: &Domain, centre: &[f64], width: f64, count: usize, seed: u64) -> Points {
    let mut random = Random::seed_from_u64(seed);
    let column = |(variable, centre): (&Variable, &f64)| {
        let place = |_| centre + (random.random::<f64>() - 0.5) * width * variable.length();
        (0..count).map(place).map(|at| at.clamp(variable.low, variable.high)).collect()
    };
    let points = Points::new(domain.variables.iter().zip(centre).map(column).collect());
    points.select(&Vec::from_iter(
        (0..points.count()).filter(|&row| domain.contains(&points.point(row))),
    ))
}
