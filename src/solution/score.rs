//! Comparing a solution with `exact` and `reference`.

use rand::SeedableRng;
use serde::Serialize;

use super::tuning::EXACT_POINTS;
use super::{Evaluator, Solution};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::problem::{Field, Problem, Quantities, Reference};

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
    let domain = solution.solved_domain();
    let is_solved = |points: &Points, index: usize| {
        domain.time().is_none_or(|time| {
            let (range, at) = (&domain.variables[time], points.coordinates[time][index]);
            *range == problem.domain.variables[time] || (range.low..=range.high).contains(&at)
        })
    };
    let inside =
        Place::interior().sample(&domain, &problem.pool, EXACT_POINTS, Sampler::Sobol, random);
    let (inside, fields) =
        (solution.positions(&inside), Quantities::of_fields(solution.field_names()));
    let mut evaluator = Evaluator::with_integrals(solution, &fields, &fields.components());
    // Where a sought end falls short of the true one, that is an error and no reason to skip a point.
    evaluator.slack = f64::INFINITY;
    for reference in references {
        let (field, points, theirs) = match reference {
            Reference::Exact { field, value } => {
                (*field, &inside, inside.evaluate(&problem.pool, *value))
            }
            Reference::Table { field, points, values } => (*field, points, values.clone()),
        };
        let ours = evaluator.at(points).swap_remove(field);
        let exists = |index: usize| {
            let point = points.point(index);
            // A file's points on the edge of a shape may be rounded to just outside it.
            solution.view.home(field).is_none_or(|home| match reference {
                Reference::Exact { .. } => home.contains(&point),
                Reference::Table { .. } => domain.nudged_into(home, &point).is_some(),
            })
        };
        let is_known =
            |&index: &usize| theirs[index].is_finite() && is_solved(points, index) && exists(index);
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
