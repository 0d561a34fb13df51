//! Two marches side by side. Their difference is about the error of the coarser, and the error falls as the slabs' own errors do.

use super::progress::Progress;
use super::state::Kept;
use super::tuning::{
    COMPARED_POINTS, CONVERGENCE_OF_A_SHOCK, ERROR_OF_A_LONE_MARCH, FURTHER_REACH,
    LEAST_COMPARED_REACH, LEAST_TOLERANCE, SATURATED_DIFFERENCE, WORTHWHILE_RATIO,
};
use crate::analysis::survey::fixed_random;
use crate::assess::ErrorEstimate;
use crate::geometry::{Place, Sampler};
use crate::model::slabs::SlabModel;
use crate::symbolic::Pool;

/// Keeps a march if it is better than the one that is `kept`, and tells whether it is. Either way it informs the estimate of so many `fields`.
pub fn keep_the_better(
    kept: &mut Option<Kept>,
    march: Progress,
    fields: usize,
    model: &dyn Fn(&Progress) -> SlabModel,
) -> bool {
    let is_comparable = |kept: &&mut Kept| {
        kept.march.aim.viscosity.is_some() == march.aim.viscosity.is_some()
            && kept.march.reach() >= LEAST_COMPARED_REACH * march.reach()
    };
    let Some(earlier) = kept.as_mut().filter(is_comparable) else {
        let is_further = march.reach() > 0.0
            && kept.as_ref().is_none_or(|kept| march.reach() >= kept.march.reach());
        if is_further {
            let error =
                march.aim.viscosity.map_or(ERROR_OF_A_LONE_MARCH * march.local_error(), f64::sqrt);
            *kept = Some(Kept {
                estimate: ErrorEstimate::guessed(error, fields),
                march,
                exponent: None,
            });
        }
        return is_further;
    };
    let (reach, earlier_reach) = (march.reach(), earlier.march.reach());
    if reach < earlier_reach * (1.0 - FURTHER_REACH) || reach < 1.0 && earlier_reach == 1.0 {
        return false;
    }
    let mut models = [&earlier.march, &march].map(model);
    if reach < earlier_reach {
        models.reverse();
    }
    let refinement = march.aim.coarseness() / earlier.march.aim.coarseness();
    let (power, ratio) = match march.aim.viscosity {
        Some(_) => (1, refinement.powf(CONVERGENCE_OF_A_SHOCK)),
        None => (2, march.local_error() / earlier.march.local_error()),
    };
    let apart = difference(&models[0], &models[1], &march.sizes()[..fields], power);
    let is_better = ratio < WORTHWHILE_RATIO || reach > earlier_reach;
    // Once two chaotic solutions have parted, their difference no longer tells how early.
    let finer = ratio.min(ratio.recip());
    let factor = if apart.largest() > SATURATED_DIFFERENCE || finer > 0.5 {
        1.0
    } else {
        finer / (1.0 - finer)
    };
    let mut estimate = apart.scaled(factor);
    estimate.errors.iter_mut().for_each(|error| *error = error.max(LEAST_TOLERANCE));
    if is_better {
        let exponent = (earlier_reach == 1.0)
            .then(|| (earlier.march.work / march.work).ln() / refinement.ln());
        *earlier = Kept { march, estimate, exponent };
    } else if earlier.estimate.is_a_guess || estimate.largest() > earlier.estimate.largest() {
        earlier.estimate = estimate;
    }
    is_better
}

/// For each field that has one of the `sizes`, in the norm of a `power`. `shorter` must not reach further than `other`.
fn difference(shorter: &SlabModel, other: &SlabModel, sizes: &[f64], power: i32) -> ErrorEstimate {
    let count = COMPARED_POINTS[shorter.domain.space().len()];
    let points = Place::interior().sample(
        &shorter.domain,
        &Pool::default(),
        count,
        Sampler::Sobol,
        &mut fixed_random(),
    );
    let channels: Vec<_> = (0..sizes.len()).map(|field| ((field, Default::default()), 0)).collect();
    let [values, mut errors] =
        [shorter, other].map(|model| model.channels(&channels, &points.coordinates));
    errors
        .iter_mut()
        .flatten()
        .zip(values.iter().flatten())
        .for_each(|(theirs, ours)| *theirs -= ours);
    ErrorEstimate::from_samples(points, &values, &errors, sizes, power)
}
