//! Two marches side by side. Their difference is about the error of the coarser, and the error falls as the slabs' own errors do.

use super::progress::Progress;
use super::state::Kept;
use super::tuning::{
    COMPARED_POINTS, CONVERGENCES_OF_A_SHOCK, ERROR_OF_A_LONE_MARCH, FURTHER_REACH,
    LARGEST_SHARE_OF_A_DIFFERENCE, LEAST_COMPARED_REACH, LEAST_TOLERANCE, SATURATED_DIFFERENCE,
    WORTHWHILE_RATIO,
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
                mean_error: None,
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
    let ratio = match march.aim.viscosity {
        Some(_) => refinement.powf(CONVERGENCES_OF_A_SHOCK[1]),
        None => march.local_error() / earlier.march.local_error(),
    };
    let [in_the_mean, apart] = differences(&models[0], &models[1], &march.sizes()[..fields]);
    let has_shocks = march.aim.viscosity.is_some();
    let is_better =
        ratio < if has_shocks { 1.0 } else { WORTHWHILE_RATIO } || reach > earlier_reach;
    // The finer one's error, over the difference.
    let share = |ratio: f64| {
        ((ratio.max(ratio.recip()) - 1.0).recip())
            .min(LARGEST_SHARE_OF_A_DIFFERENCE[usize::from(has_shocks)])
    };
    // Once two chaotic solutions have parted, their difference no longer tells how early.
    let factor = if apart.largest() > SATURATED_DIFFERENCE { 1.0 } else { share(ratio) };
    let mean_error = has_shocks
        .then(|| share(refinement.powf(CONVERGENCES_OF_A_SHOCK[0])) * in_the_mean.largest());
    let mut estimate = apart.scaled(factor);
    estimate.errors.iter_mut().for_each(|error| *error = error.max(LEAST_TOLERANCE));
    if is_better {
        let exponent = (earlier_reach == 1.0)
            .then(|| (earlier.march.work / march.work).ln() / refinement.ln());
        *earlier = Kept { march, estimate, mean_error, exponent };
    } else if earlier.estimate.is_a_guess || estimate.largest() > earlier.estimate.largest() {
        (earlier.estimate, earlier.mean_error) = (estimate, mean_error);
    }
    is_better
}

/// For each field that has one of the `sizes`, in the L1 norm and in the L2 norm. `shorter` must not reach further than `other`.
fn differences(shorter: &SlabModel, other: &SlabModel, sizes: &[f64]) -> [ErrorEstimate; 2] {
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
    [1, 2].map(|power| ErrorEstimate::from_samples(points.clone(), &values, &errors, sizes, power))
}
