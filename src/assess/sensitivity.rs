//! How far the fields could be from the true solution, given their residual.
//!
//! A small residual is not enough: if a condition is missing, or the problem is near a resonance or
//! unstable, very different fields have small residuals. So this finds the change of the parameters
//! that moves each field most while changing the residual by only its own size. It is a worst case
//! to first order, and sees only changes that the model can make.

use faer::MatRef;
use rand::RngExt;

use super::Measurement;
use super::audit::fields_at_fresh_points;
use super::cost::jacobian_points;
use super::tuning::{
    FIELD_POINTS, LARGEST_DAMPING, MOST_ESTIMATED, POWER_ITERATIONS, SMALLEST_RESIDUAL,
};
use crate::geometry::{Points, Random};
use crate::model::Model;
use crate::optimize::{DenseSolver, LinearSolver, add_scaled, dot, times};
use crate::plan::MOST_DENSE_PARAMETERS;
use crate::problem::Kind;

use crate::symbolic::{FieldRef, Pool, Site};

/// The root mean square of each stated field's and each unknown's possible error, at its largest over
/// the windows. `None` if a model has no dense Jacobian, or one too large to factor.
///
/// The worst change in each window is carried into the next, so chaos shows as it grows.
pub fn possible_errors(windows: &[&Measurement], random: &mut Random) -> Option<Vec<f64>> {
    let mut errors = vec![0.0f64; windows.first()?.audit.sizes.len()];
    let mut carried: Option<(&Measurement, Vec<f64>)> = None;
    for &window in windows {
        let (size, residual) =
            (window.model.parameter_count(), window.residual.max(SMALLEST_RESIDUAL));
        is_estimable(window).then_some(())?;
        let count = |usual: usize| jacobian_points(usual, size);
        let (model, problem) = (&*window.model, &window.audit.problem);

        let (mut residuals, points) = window.audit.at_fresh_points(model, count, random);
        window
            .audit
            .has_room_for_a_jacobian(model, &points, errors.len() * FIELD_POINTS)
            .then_some(())?;
        let of_residuals = residuals.jacobian()?;
        let of_residuals = &mut (*of_residuals).as_ref();
        let estimated = [problem.stated_fields().len(), problem.unknowns.len()];
        let of_fields = fields_at_fresh_points(problem, model, estimated, random).jacobian()?;

        let mut solver = DenseSolver::new(size);
        solver.begin(of_residuals).then_some(())?;
        // The damping rules out changes that need far larger parameters than training would reach.
        solver.factorize(of_residuals, (residual * residual).min(LARGEST_DAMPING))?;
        let transposed = of_residuals.transpose();
        let solve = &mut |right: Vec<f64>| solver.solve(of_residuals, right);
        let mut change = match &carried {
            Some((earlier, change)) => {
                solve(times(transposed, &inherited(window, &points, &*earlier.model, change)?))
            }
            None => vec![0.0; size],
        };
        let of_field = |field: usize| of_fields.subrows(field * FIELD_POINTS, FIELD_POINTS);
        let own: Vec<_> =
            (0..errors.len()).map(|field| worst_change(solve, of_field(field), random)).collect();
        let relative = |&field: &usize| own[field].0 / window.audit.sizes[field];
        let worst = (0..errors.len()).max_by(|a, b| relative(a).total_cmp(&relative(b)))?;
        // The window's own worst change takes the sign with which it adds to the inherited one.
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

/// Whether the model's Jacobian is of a size that can be factored, and its residual finite.
pub(super) fn is_estimable(window: &Measurement) -> bool {
    window.audit.sizes.len() <= MOST_ESTIMATED
        && window.residual.is_finite()
        && window.model.parameter_count() <= MOST_DENSE_PARAMETERS
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// The most that a field moves for a unit change of the residual, and the change of parameters that
/// does it. This is power iteration on `F·(JᵀJ + μ·I)⁻¹·Fᵀ`, where `F` is the field's Jacobian.
fn worst_change(
    solve: &mut dyn FnMut(Vec<f64>) -> Vec<f64>,
    of_field: MatRef<f64>,
    random: &mut Random,
) -> (f64, Vec<f64>) {
    let mut moved: Vec<f64> =
        (0..of_field.nrows()).map(|_| random.random_range(-1.0..1.0)).collect();
    let mut change = Vec::new();
    for _ in 0..POWER_ITERATIONS {
        let length = norm(&moved).max(f64::MIN_POSITIVE);
        moved.iter_mut().for_each(|value| *value /= length);
        change = solve(times(of_field.transpose(), &moved));
        moved = times(of_field, &change);
    }
    let amplification = norm(&moved).sqrt();
    (
        amplification,
        change.iter().map(|value| value / amplification.max(f64::MIN_POSITIVE)).collect(),
    )
}

/// What a change in the earlier window does to each of this window's residuals: it shifts the initial values.
pub(super) fn inherited(
    window: &Measurement,
    points: &[Points],
    earlier: &dyn Model,
    change: &[f64],
) -> Option<Vec<f64>> {
    let (audit, mut shifts) = (&window.audit, Vec::new());
    for (group, points) in audit.groups.iter().zip(points) {
        if group.kind != Kind::Initial {
            shifts.resize(shifts.len() + group.members.len() * points.count(), 0.0);
            continue;
        }
        let (mut pool, mut continued) = (Pool::default(), Vec::new());
        for &condition in &group.members {
            let residual = audit.problem.conditions[condition].residual;
            let (_, reference) = audit.problem.pool.field_refs(&[residual]).pop()?;
            let (size, _) = audit.residuals[condition];
            let value = pool.field_ref(FieldRef { site: Site::default(), ..reference });
            continued.push(pool.build(size.recip() * value));
        }
        let mut compiled = earlier.compile_plain(&pool, &continued);
        compiled.set_points(0, points);
        shifts.extend(times((*compiled.jacobian()?).as_ref(), change));
    }
    Some(shifts)
}
