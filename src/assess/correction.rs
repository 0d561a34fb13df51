//! A network's error, as the solution of the linearised equations with its residual as their source.
//!
//! That solution is sought among the changes of a wider network's parameters, at points that training never saw. Training
//! must keep its steps short, since the network is not linear in its parameters. Here one may be far longer, and so reach further.

use super::audit::field_at;
use super::sensitivity::inherited;
use super::tuning::{
    ERROR_OF_WHAT_IS_LEFT, FEWEST_JACOBIAN_POINTS, JACOBIAN_POINTS_FACTOR, LARGEST_SHORTFALL,
    LEAST_ERROR, MISFIT_OF_A_ROUGH_MODEL, MOST_CORRECTION_POINTS_PER_PARAMETER, MOST_ESTIMATED,
    POINTS_OF_AN_ESTIMATE, POOR_RESIDUAL,
};
use super::{ErrorEstimate, Measurement};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::model::Model;
use crate::optimize::{DenseSolver, LinearSolver, add_scaled, dot, times};
use crate::plan::MOST_DENSE_PARAMETERS;
use crate::problem::Kind;

/// Each window of time comes with a richer model that has the same fields, and passes its error on to the next.
/// `None` if a model has no dense Jacobian, or one too large to factor.
pub fn estimate_by_correction(
    windows: &[(&Measurement, &dyn Model)],
    random: &mut Random,
) -> Option<ErrorEstimate> {
    let first = &windows.first()?.0.audit;
    let (fields, duration) = (first.problem.stated_fields().len(), |window: &Measurement| {
        window.audit.problem.domain.variables.last().map_or(1.0, |time| time.length())
    });
    let whole: f64 = windows.iter().map(|(window, _)| duration(window)).sum();
    let (mut points, mut unresolved) = (Points::empty(first.problem.domain.dimension()), 0.0f64);
    let (mut values, mut errors, mut sizes) =
        (vec![Vec::new(); fields], vec![Vec::new(); fields], vec![0.0f64; fields]);
    let mut whole_residual = f64::MIN_POSITIVE;
    let mut peaks = Vec::new();
    let mut carried: Option<(&dyn Model, Vec<f64>)> = None;
    for &(window, model) in windows {
        let (size, audit) = (model.parameter_count(), &window.audit);
        (fields <= MOST_ESTIMATED && size <= MOST_DENSE_PARAMETERS && window.residual.is_finite())
            .then_some(())?;
        let count = |usual: usize| {
            (JACOBIAN_POINTS_FACTOR * usual)
                .min(MOST_CORRECTION_POINTS_PER_PARAMETER * size)
                .max(FEWEST_JACOBIAN_POINTS)
        };
        let (mut compiled, places) = audit.at_fresh_points(model, count, random);
        audit.has_room_for_a_jacobian(model, &places, POINTS_OF_AN_ESTIMATE).then_some(())?;
        // Noise in measurements is no fault of the solution's, and nor is a misfit that remains when the equations are met far better.
        let conditions = audit.groups.iter().flat_map(|group| &group.members);
        let as_rows = |(values, &condition): (Vec<f64>, &usize)| {
            let term = &window.terms[condition];
            let is_noise = term.noise.is_some_and(|noise| {
                noise > term.unexplained()
                    || term.rms
                        > POOR_RESIDUAL
                            .max(MISFIT_OF_A_ROUGH_MODEL * window.residual_of_equations())
            });
            let factor = f64::from(!is_noise) / (values.len() as f64).sqrt();
            values.into_iter().map(move |value| factor * value)
        };
        let mut rows: Vec<f64> =
            compiled.evaluate().values.into_iter().zip(conditions).flat_map(as_rows).collect();
        if let Some((earlier, change)) = &carried {
            add_scaled(&mut rows, 1.0, &inherited(window, &places, *earlier, change)?);
        }
        let jacobian = compiled.jacobian()?;
        let (jacobian, mut solver) = (&mut (*jacobian).as_ref(), DenseSolver::new(size));
        solver.begin(jacobian).then_some(())?;
        // This damping lets the parameters change by about 1. With less, the change would run wild between the points near a singularity.
        // Rounding may defeat Cholesky's method just above the damping at which QR takes over, and a little more cures that.
        let damping = window.residual.min(1.0).powi(2);
        [1.0, 10.0, 100.0]
            .into_iter()
            .find_map(|factor| solver.factorize(jacobian, factor * damping))?;
        // Going through the normal equations loses digits, which a second round regains.
        let (mut change, mut left) = (vec![0.0; size], rows.clone());
        for _ in 0..2 {
            let step = solver.solve(jacobian, times(jacobian.transpose(), &left));
            add_scaled(&mut left, -1.0, &times(*jacobian, &step));
            add_scaled(&mut change, 1.0, &step);
        }
        (unresolved, whole_residual) =
            (unresolved + dot(&left, &left), whole_residual + dot(&rows, &rows));

        peaks.extend(peaks_of(window, &places, &left));

        let count = (POINTS_OF_AN_ESTIMATE as f64 * duration(window) / whole).max(1.0) as usize;
        let inside = Place::interior().sample(
            &audit.problem.domain,
            &audit.problem.pool,
            count,
            Sampler::Sobol,
            random,
        );
        for field in 0..fields {
            let mut compiled = field_at(model, field, &inside);
            values[field].extend(compiled.evaluate().values.concat());
            let root = (inside.count() as f64).sqrt();
            errors[field].extend(
                times((*compiled.jacobian()?).as_ref(), &change)
                    .into_iter()
                    .map(|error| error * root),
            );
            sizes[field] = sizes[field].max(audit.expected_sizes[field]);
            if let Some(home) = &audit.problem.fields[field].home {
                keep_within(
                    &inside.evaluate(&audit.problem.pool, home.test),
                    &mut values[field],
                    &mut errors[field],
                );
            }
        }
        points.append(&inside);
        carried = Some((model, change));
    }
    let shortfall = (1.0 - unresolved / whole_residual).sqrt().recip().min(LARGEST_SHORTFALL);
    let mut estimate =
        ErrorEstimate::from_samples(points, &values, &errors, &sizes, 2).scaled(shortfall);
    let beyond = (ERROR_OF_WHAT_IS_LEFT * unresolved.sqrt()).max(LEAST_ERROR);
    estimate.errors.iter_mut().for_each(|error| *error = error.hypot(beyond));
    // What even the wider network cannot follow is in no correction, but is often where the trouble is.
    for (point, residual) in peaks {
        estimate.points.push(&point, &vec![0.0; point.len()]);
        estimate.map.push(ERROR_OF_WHAT_IS_LEFT * residual);
    }
    Some(estimate)
}

/// Gives a field its mean and no error wherever it does not `exist`, so that those points count in neither norm.
fn keep_within(exists: &[f64], values: &mut [f64], errors: &mut [f64]) {
    let sum: f64 = values.iter().zip(exists).map(|(value, exists)| value * exists).sum();
    let mean = sum / exists.iter().sum::<f64>();
    for ((value, error), _) in
        values.iter_mut().zip(errors).zip(exists).filter(|(_, exists)| **exists == 0.0)
    {
        (*value, *error) = (mean, 0.0);
    }
}

/// For each condition but measurements, the point at which its `rows` are largest, and its residual there.
fn peaks_of(window: &Measurement, places: &[Points], mut rows: &[f64]) -> Vec<(Vec<f64>, f64)> {
    let mut peaks = Vec::new();
    for (group, points) in window.audit.groups.iter().zip(places) {
        for own in group
            .members
            .iter()
            .filter_map(|_| rows.split_off(..points.count()))
            .filter(|_| group.kind != Kind::Data)
        {
            let peak = (0..own.len()).max_by(|&a, &b| own[a].abs().total_cmp(&own[b].abs()));
            peaks.extend(
                peak.map(|row| (points.point(row), own[row].abs() * (own.len() as f64).sqrt())),
            );
        }
    }
    peaks
}
