//! How far the fields could be from the true solution, given their residual.
//!
//! A small residual is not enough: if a condition is missing, or the problem is near a resonance or
//! unstable, very different fields have small residuals. So this finds the change of the parameters
//! that moves each field most while changing the residual by only its own size. It is a worst case
//! to first order, and sees only changes that the network can make.

use std::sync::Arc;

use faer::{Mat, MatRef};
use rand::RngExt;

use super::measurement::{FIELD_POINTS, audit_machine, fields_machine};
use super::optimizer::{DampedSystem, add_scaled, dot, times};
use super::refine::Candidate;
use crate::device::Machine;
use crate::geometry::{Points, Random};
use crate::graph::Goal;
use crate::plan::MOST_DENSE_PARAMETERS;
use crate::problem::Kind;

/// luminal counts operands in a byte, and each field's Jacobian is one.
const MOST_WATCHED: usize = 200;
const POWER_ITERATIONS: usize = 8;
/// The factorisation cannot resolve less, so a smaller residual would hide a free direction.
const SMALLEST_RESIDUAL: f64 = 1e-9;

/// The root mean square of each stated field's and each unknown's possible error, at its largest over the windows, or `None`
/// for a network too large to factor.
///
/// The worst change in each window is carried into the next, so chaos shows as it grows.
pub fn possible_errors(windows: &[Candidate], random: &mut Random) -> Option<Vec<f64>> {
    let mut errors = vec![0.0f64; windows.first()?.measurement.audit.sizes.len()];
    let mut carried: Option<(&Candidate, Vec<f64>)> = None;
    for window in windows {
        let (size, residual) = (
            window.fitted.parameters.len(),
            window.residual().hypot(window.measurement.noise_of_mean).max(SMALLEST_RESIDUAL),
        );
        if size > MOST_DENSE_PARAMETERS || errors.len() > MOST_WATCHED || !residual.is_finite() {
            return None;
        }
        let count = |usual: usize| (3 * usual).min(8 * size).max(512);
        let (machine, points) =
            audit_machine(&window.plan, &window.measurement.audit, count, random);
        let of_residuals = jacobian(machine, window)?;
        let model = &window.plan.model;
        let fields = model.fields.iter().take(window.problem.stated_fields().len());
        let watched = fields.chain(model.unknowns.iter().map(|(_, expr)| expr)).copied().collect();
        let of_fields = jacobian(fields_machine(model, watched, random), window)?;
        let mut system = DampedSystem::new(size);
        system.begin(&mut (*of_residuals).as_ref()).then_some(())?;
        // The damping rules out changes that need far larger parameters than training would reach.
        system.factorize(&mut (*of_residuals).as_ref(), (residual * residual).min(1e-6))?;

        let mut change = match &carried {
            Some((earlier, change)) => system.solve(times(
                of_residuals.transpose(),
                &inherited(window, &points, earlier, change)?,
            )),
            None => vec![0.0; size],
        };
        let of_field = |field: usize| of_fields.subrows(field * FIELD_POINTS, FIELD_POINTS);
        let own: Vec<_> = (0..errors.len())
            .map(|field| worst_change(&mut system, of_field(field), random))
            .collect();
        let relative = |&field: &usize| own[field].0 / window.measurement.audit.sizes[field];
        let worst = (0..errors.len()).max_by(|a, b| relative(a).total_cmp(&relative(b)))?;
        let alignment =
            dot(&times(of_field(worst), &change), &times(of_field(worst), &own[worst].1));
        add_scaled(&mut change, residual.copysign(alignment), &own[worst].1);
        for (field, error) in errors.iter_mut().enumerate() {
            for size in [own[field].0 * residual, norm(&times(of_field(field), &change))] {
                *error = if size.is_nan() { f64::INFINITY } else { error.max(size) };
            }
        }
        carried = Some((window, change));
    }
    Some(errors)
}

fn jacobian(mut machine: Machine, window: &Candidate) -> Option<Arc<Mat<f64>>> {
    machine.run(Goal::Jacobian, &window.fitted.parameters).jacobian
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The most that a field moves for a unit change of the residual, and the change of parameters that does it.
fn worst_change(
    system: &mut DampedSystem,
    of_field: MatRef<f64>,
    random: &mut Random,
) -> (f64, Vec<f64>) {
    let mut moved: Vec<f64> =
        (0..of_field.nrows()).map(|_| random.random_range(-1.0..1.0)).collect();
    let mut change = Vec::new();
    for _ in 0..POWER_ITERATIONS {
        let length = norm(&moved).max(f64::MIN_POSITIVE);
        moved.iter_mut().for_each(|value| *value /= length);
        change = system.solve(times(of_field.transpose(), &moved));
        moved = times(of_field, &change);
    }
    let amplification = norm(&moved).sqrt();
    (
        amplification,
        change.iter().map(|value| value / amplification.max(f64::MIN_POSITIVE)).collect(),
    )
}

/// What a change in the earlier window does to each of this window's residuals: it shifts the initial values.
fn inherited(
    window: &Candidate,
    points: &[Points],
    earlier: &Candidate,
    change: &[f64],
) -> Option<Vec<f64>> {
    let mut shifts = Vec::new();
    for (group, points) in window.measurement.audit.groups.iter().zip(points) {
        if group.kind != Kind::Initial {
            shifts.resize(shifts.len() + group.terms.len() * points.count(), 0.0);
            continue;
        }
        let mut model = earlier.plan.model.clone();
        let mut values = Vec::new();
        for term in &group.terms {
            let (_, reference) = window
                .problem
                .pool
                .field_refs(&[window.problem.conditions[term.condition?].residual])
                .pop()?;
            let continued =
                model.pool.diff_by(model.fields[reference.field], &reference.derivative);
            values.push(model.pool.scale(term.scale.recip(), continued));
        }
        shifts.extend(times(
            (*jacobian(Machine::for_values(&model, values, points), earlier)?).as_ref(),
            change,
        ));
    }
    Some(shifts)
}
