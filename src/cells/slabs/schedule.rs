//! The next march's aim: as fine as the error calls for, and as the budget and the model's size allow.

use super::aim::Aim;
use super::state::Kept;
use super::tuning::{
    BOLDEST_LEAP, CARE_AFTER_STICKING, LARGEST_REFINEMENT_OF_A_SHOCK, LARGEST_REFINEMENTS,
    LEAST_TOLERANCE, MARGIN_OF_AN_AIM, MOST_STORED_NUMBERS, PACE, SMALLEST_REFINEMENTS,
    USUAL_REFINEMENT, WORK_EXPONENT_RANGE, WORK_EXPONENTS,
};
use crate::cells::solve::{Ending, Limits};

/// `left` is the work that is left for a solution that is good already, and for one that is not.
/// A march that was `too_fine` got stuck.
pub fn next_aim(
    kept: &Kept,
    too_fine: Option<f64>,
    axes: usize,
    limits: Limits,
    left: [f64; 2],
) -> Result<Aim, Ending> {
    let (Kept { march, estimate, exponent, .. }, error) = (kept, kept.estimate.largest());
    let has_shocks = march.aim.viscosity.is_some();
    let halfway = too_fine.map_or(0.0, |too_fine| (too_fine / march.aim.coarseness()).sqrt());
    if error < limits.tolerance && !estimate.is_a_guess && march.reach() == 1.0 {
        return Err(Ending::Converged);
    } else if march.aim.tolerance * SMALLEST_REFINEMENTS[0] < LEAST_TOLERANCE
        || halfway > SMALLEST_REFINEMENTS[0]
    {
        return Err(Ending::Stalled);
    }
    if has_shocks && march.reach() < 1.0 {
        return Ok(Aim {
            tolerance: CARE_AFTER_STICKING * march.aim.tolerance,
            allowance: left[1],
            ..march.aim
        });
    }
    // A shock crosses the region in as many slabs as it is thin, and has as many cells along it.
    let (usual, largest) = if has_shocks {
        (axes as f64, LARGEST_REFINEMENT_OF_A_SHOCK)
    } else {
        (WORK_EXPONENTS[axes], LARGEST_REFINEMENTS[axes])
    };
    let boldest = if exponent.is_some() { largest.powf(BOLDEST_LEAP) } else { largest };
    let exponent = exponent.map_or(usual, |seen| {
        seen.clamp(WORK_EXPONENT_RANGE.0 * usual, WORK_EXPONENT_RANGE.1 * usual)
    });
    let within = |room: f64, used: f64| (PACE.1 * room.max(0.0) / used).powf(-exponent.recip());
    let reaching = |goal: f64| (MARGIN_OF_AN_AIM * goal / error).min(USUAL_REFINEMENT);
    let [of_good, of_poor] = left.map(|left| within(left, march.work));
    let by_work = if error < limits.good_error {
        of_good
    } else {
        of_good.min(of_poor.max(reaching(limits.good_error)))
    };
    let by_size = within(MOST_STORED_NUMBERS, march.stored as f64);
    let finest = reaching(limits.tolerance).max(by_work).max(by_size).max(halfway);
    if finest > SMALLEST_REFINEMENTS[usize::from(has_shocks)] {
        return Err(if by_size > by_work { Ending::OutOfMemory } else { Ending::OutOfWork });
    }
    let ratio = if finest > boldest { finest } else { largest };
    let forecast = march.work * ratio.powf(-exponent) / PACE.1;
    Ok(march.aim.refined(
        ratio,
        if ratio < of_good || ratio == largest {
            left[1].min(left[0].max(2.0 * forecast))
        } else {
            left[0]
        },
    ))
}
