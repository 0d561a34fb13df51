//! Comparing a solution with `exact` and `reference`.

use rand::SeedableRng;
use serde::Serialize;

use super::Solution;
use super::tuning::EXACT_POINTS;
use crate::geometry::{Place, Points, Random, Sampler};
use crate::problem::{Field, Problem, Reference};

#[derive(Clone, Debug, Serialize)]
pub struct Score {
    pub field: String,
    /// `‖ours - theirs‖ / ‖theirs‖`; where theirs is all zero, the root mean square of ours.
    pub relative_l2: f64,
    pub largest: f64,
    /// The same as `relative_l2`, but over the variation of theirs about its mean, unless there is none.
    pub of_variation: f64,
}

/// One score for each field that has references, over all of them together.
pub fn score(solution: &Solution, problem: &Problem, references: &[Reference]) -> Vec<Score> {
    let mut pairs: Vec<Vec<(f64, f64)>> = vec![Vec::new(); problem.fields.len()];
    let random = &mut Random::seed_from_u64(0);
    // A run that fell short of the last time is scored as far as it reaches.
    let domain = solution.domain();
    let is_solved = |points: &Points, index: usize| {
        domain.time().is_none_or(|time| {
            let (range, at) = (&domain.variables[time], points.coordinates[time][index]);
            *range == problem.domain.variables[time] || (range.low..=range.high).contains(&at)
        })
    };
    let inside =
        Place::interior().sample(&domain, &problem.pool, EXACT_POINTS, Sampler::Sobol, random);
    for reference in references {
        let (field, points, theirs) = match reference {
            Reference::Exact { field, value } => {
                (*field, &inside, inside.evaluate(&problem.pool, *value))
            }
            Reference::Table { field, points, values } => (*field, points, values.clone()),
        };
        let ours = solution.fields_at(points).swap_remove(field);
        let is_known = |&index: &usize| theirs[index].is_finite() && is_solved(points, index);
        pairs[field]
            .extend((0..ours.len()).filter(is_known).map(|index| (ours[index], theirs[index])));
    }
    let of_field = |(pairs, field): (Vec<(f64, f64)>, &Field)| {
        let errors = || pairs.iter().map(|(ours, theirs)| (ours - theirs).abs());
        let norm: f64 = pairs.iter().map(|(_, theirs)| theirs * theirs).sum();
        let norm = if norm > 0.0 { norm } else { pairs.len() as f64 };
        let mean = pairs.iter().map(|(_, theirs)| theirs).sum::<f64>() / pairs.len() as f64;
        let variation: f64 = pairs.iter().map(|(_, theirs)| (theirs - mean).powi(2)).sum();
        let over = |norm: f64| (errors().map(|error| error * error).sum::<f64>() / norm).sqrt();
        Some(Score {
            field: field.name.clone(),
            relative_l2: over(norm),
            of_variation: over(if variation > f64::EPSILON * norm { variation } else { norm }),
            largest: errors().max_by(f64::total_cmp)?,
        })
    };
    pairs.into_iter().zip(&problem.fields).filter_map(of_field).collect()
}
