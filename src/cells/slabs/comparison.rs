//! Two marches side by side. Their difference is about the error of the coarser, and the error falls as the slabs' own errors do.

use super::progress::Progress;
use super::state::{Kept, Rival};
use super::tuning::{
    COARSENINGS_OF_A_CHECK, COMPARED_POINTS, CONVERGENCES_OF_A_SHOCK, ERROR_OF_A_LONE_MARCH,
    FASTEST_CONVERGENCE, FURTHER_REACH, LARGEST_SHARE_OF_A_DIFFERENCE, LEAST_COARSENING,
    LEAST_COMPARED_REACH, LEAST_TOLERANCE, SATURATED_DIFFERENCE, SURPRISING_GROWTH,
    WORTHWHILE_RATIO,
};
use crate::analysis::survey::fixed_random;
use crate::assess::ErrorEstimate;
use crate::geometry::{Place, Points, Sampler};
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
                rival: None,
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
    let rival = match is_better {
        true => Rival {
            coarsening: refinement.recip(),
            ratio: ratio.recip(),
            difference: apart.largest(),
        },
        false => Rival { coarsening: refinement, ratio, difference: apart.largest() },
    };
    let further = earlier
        .rival
        .filter(|further| !is_better && refinement > 1.0 && refinement < further.coarsening);
    let rate = further.map_or(1.0, |further| rate_of_convergence(rival, further));
    // Once two chaotic solutions have parted, their difference no longer tells how early.
    let factor = if apart.largest() > SATURATED_DIFFERENCE { 1.0 } else { share(ratio.powf(rate)) };
    let mean_error = has_shocks
        .then(|| share(refinement.powf(CONVERGENCES_OF_A_SHOCK[0])) * in_the_mean.largest());
    let mut estimate = apart.scaled(factor);
    estimate.errors.iter_mut().for_each(|error| *error = error.max(LEAST_TOLERANCE));
    if is_better {
        let exponent = (earlier_reach == 1.0)
            .then(|| (earlier.march.work / march.work).ln() / refinement.ln());
        *earlier = Kept { march, estimate, mean_error, exponent, rival: Some(rival) };
    } else if earlier.estimate.is_a_guess || estimate.largest() > earlier.estimate.largest() {
        (earlier.estimate, earlier.mean_error, earlier.rival) = (estimate, mean_error, Some(rival));
    } else if further.is_some() {
        // The nearer march is the better guide. But two marches may agree by chance, so it has a floor.
        let floor =
            (ERROR_OF_A_LONE_MARCH * earlier.march.local_error()).min(earlier.estimate.largest());
        let factor = (floor / estimate.largest()).max(1.0);
        (earlier.estimate, earlier.rival) = (estimate.scaled(factor), Some(rival));
    }
    is_better
}

/// The power of the slabs' own errors that the error is seen to fall with, between two marches that are coarser than the kept one.
fn rate_of_convergence(nearer: Rival, further: Rival) -> f64 {
    let seen = (further.difference / nearer.difference).ln() / (further.ratio / nearer.ratio).ln();
    if further.ratio > nearer.ratio && seen > 1.0 { seen.min(FASTEST_CONVERGENCE) } else { 1.0 }
}

/// How many times coarser a march should be that checks the one that is kept, if that needs a check.
///
/// It does if it has been compared with none, or only with one that went astray. Errors are in proportion to
/// the tolerance only while they are small, so such a march says little about a far finer one.
pub fn coarsening_of_a_check(
    Kept { march, estimate, rival, .. }: &Kept,
    good_error: f64,
) -> Option<f64> {
    let has_shocks = march.aim.viscosity.is_some();
    (march.reach() == 1.0).then_some(())?;
    if estimate.is_a_guess {
        return Some(COARSENINGS_OF_A_CHECK[usize::from(has_shocks)]);
    }
    let is_surprising =
        estimate.largest() > good_error.max(SURPRISING_GROWTH * march.local_error());
    rival
        .filter(|_| is_surprising && !has_shocks)
        .map(|rival| rival.coarsening.sqrt())
        .filter(|&nearer| nearer > LEAST_COARSENING)
}

/// The same points for every model of a span.
pub fn compared_points(model: &SlabModel, count: usize) -> Points {
    Place::interior().sample(
        &model.domain,
        &Pool::default(),
        count,
        Sampler::Sobol,
        &mut fixed_random(),
    )
}

/// The values of the first so many `fields`.
pub fn fields_at(model: &SlabModel, fields: usize, points: &Points) -> Vec<Vec<f64>> {
    let channels: Vec<_> = (0..fields).map(|field| ((field, Default::default()), 0)).collect();
    model.channels(&channels, &points.coordinates)
}

/// For each field that has one of the `sizes`, in the L1 norm and in the L2 norm. `shorter` must not reach further than `other`.
fn differences(shorter: &SlabModel, other: &SlabModel, sizes: &[f64]) -> [ErrorEstimate; 2] {
    let points = compared_points(shorter, COMPARED_POINTS[shorter.domain.space().len()]);
    let [values, mut errors] = [shorter, other].map(|model| fields_at(model, sizes.len(), &points));
    errors
        .iter_mut()
        .flatten()
        .zip(values.iter().flatten())
        .for_each(|(theirs, ours)| *theirs -= ours);
    [1, 2].map(|power| ErrorEstimate::from_samples(points.clone(), &values, &errors, sizes, power))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_believed_only_between_proportion_and_the_square() {
        let rate = |ratio: f64, difference: f64| {
            let nearer = Rival { coarsening: 4.0, ratio: 4.0, difference: 1e-3 };
            rate_of_convergence(nearer, Rival { coarsening: 16.0, ratio, difference })
        };
        assert!((rate(16.0, 8e-3) - 1.5).abs() < 1e-12);
        assert_eq!(
            [rate(16.0, 1.0), rate(16.0, 2e-3), rate(2.0, 1e-4), rate(4.0, 1.0)],
            [2.0, 1.0, 1.0, 1.0]
        );
    }
}
