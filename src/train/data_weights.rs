//! How much measurements count beside the equations and beside each other, as training goes on.
//!
//! The loss is `equations + data·(Σ share·misfit² + smoothing·roughness²)`, each square a mean over points.

use serde::{Deserialize, Serialize};

use super::tuning::{
    AMPLE_PHYSICS_RESIDUAL, DATA_WEIGHT_FACTORS, EAGER_DATA_WEIGHT, FIRST_SMOOTHING,
    LEAST_DATA_WEIGHT, LEAST_SMOOTHING, LEAST_VARIANCE_RATIO, MOST_REWEIGHTINGS, MOST_SMOOTHING,
    SETTLED_SHARE, SETTLED_SMOOTHING, SMOOTHING_FACTORS,
};
use crate::analysis::stated_noise;
use crate::assess::{Series, variances};
use crate::plan::Plan;

/// The weights of an inverse problem's terms, beside equations of weight 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DataWeights {
    /// The factor on the misfit of the measurements.
    pub data: f64,
    /// The factor on the roughness of the sought fields, relative to `data`.
    pub smoothing: f64,
    /// The factor on each measured quantity, relative to `data`. Empty until their noise has been estimated.
    #[serde(default)]
    shares: Vec<f64>,
    /// How often the shares or the smoothing have changed.
    #[serde(default)]
    reweightings: usize,
}

impl Default for DataWeights {
    fn default() -> Self {
        DataWeights { data: 1.0, smoothing: FIRST_SMOOTHING, shares: Vec::new(), reweightings: 0 }
    }
}

/// The mean squares of a fit's terms, without their weights.
#[derive(Debug)]
pub struct Losses {
    /// The sum over the conditions that are not measurements.
    pub physics: f64,
    pub series: Vec<Series>,
    /// `None` if no field is sought.
    pub roughness: Option<f64>,
}

/// Effective numbers of parameters that are fitted to the measurements.
#[derive(Debug)]
pub struct FittedParameters {
    pub all: f64,
    /// Those among them that more smoothing would take away.
    pub smoothed: f64,
}

/// Each measured quantity's series, given the mean square of every term of the plan.
pub fn series_of(plan: &Plan, losses: impl IntoIterator<Item = f64>) -> Vec<Series> {
    let terms =
        plan.groups.iter().flat_map(|group| group.terms.iter().map(move |term| (group, term)));
    let series = terms.zip(losses).filter_map(|((group, term), mean_square)| {
        let points = group.place.measured()?;
        let stated = stated_noise(points).map(|noise| noise / term.scale);
        Some(Series { count: points.count(), mean_square, stated })
    });
    series.collect()
}

/// Shares under which each value counts by the inverse of its variance. The largest is 1.
fn shares_by_noise(series: &[Series]) -> Vec<f64> {
    let variances = variances(series);
    let least = LEAST_VARIANCE_RATIO * variances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let weight =
        |(series, variance): (&Series, &f64)| series.count as f64 * least / variance.max(least);
    let weights: Vec<f64> = series.iter().zip(&variances).map(weight).collect();
    let largest = weights.iter().copied().fold(0.0, f64::max);
    weights.iter().map(|weight| weight / largest).collect()
}

impl DataWeights {
    /// With a poor guess the equations pull away from the data, and the compromise is a trap. So the
    /// fields follow the data first, and the unknowns are found from those fields.
    pub fn eager() -> Self {
        let (data, smoothing) = (EAGER_DATA_WEIGHT, FIRST_SMOOTHING / EAGER_DATA_WEIGHT);
        DataWeights { data, smoothing, ..DataWeights::default() }
    }

    /// Until there is a fit to tell the noise by, the quantities count equally, unless all state their noise.
    pub fn shares(&self, series: &[Series]) -> Vec<f64> {
        if self.shares.len() == series.len() {
            self.shares.clone()
        } else if series.iter().all(|series| series.stated.is_some()) {
            shares_by_noise(series)
        } else {
            vec![1.0; series.len()]
        }
    }

    /// The weighted sum of the misfits' mean squares.
    pub fn misfit(&self, series: &[Series]) -> f64 {
        self.shares(series)
            .iter()
            .zip(series)
            .map(|(share, series)| share * series.mean_square)
            .sum()
    }

    /// The weights to go on with once training has levelled off, or `None` if these are final.
    ///
    /// Least squares would bend the equations to follow noise, so the data count for less until the
    /// equations are met. Then the shares and the smoothing move to their likeliest values.
    pub fn eased(
        &self,
        losses: &Losses,
        count_parameters: impl FnOnce() -> FittedParameters,
    ) -> Option<DataWeights> {
        let (deepest_cut, shallowest_cut) = DATA_WEIGHT_FACTORS;
        let (misfit, is_bent) =
            (self.misfit(&losses.series), losses.physics.sqrt() > AMPLE_PHYSICS_RESIDUAL);
        let balanced =
            (losses.physics / misfit).max(deepest_cut * self.data).max(LEAST_DATA_WEIGHT);
        if self.data > 1.0 && (losses.roughness.is_some() || is_bent) {
            return Some(DataWeights::default());
        } else if is_bent && balanced < shallowest_cut * self.data {
            return Some(DataWeights { data: balanced, ..self.clone() });
        } else if self.reweightings == MOST_REWEIGHTINGS {
            return None;
        }
        let next = DataWeights { reweightings: self.reweightings + 1, ..self.clone() };
        let (shares, current) = (shares_by_noise(&losses.series), self.shares(&losses.series));
        let has_moved = |(new, old): (&f64, &f64)| (new / old).ln().abs() > SETTLED_SHARE.ln();
        // The misfits of exact data are the training's error, and no noise.
        if misfit.sqrt() > AMPLE_PHYSICS_RESIDUAL && shares.iter().zip(&current).any(has_moved) {
            return Some(DataWeights { shares, ..next });
        }
        let roughness = losses.roughness.filter(|_| self.smoothing > 0.0)?;
        let smoothing = self.likeliest_smoothing(losses, roughness, count_parameters());
        ((smoothing / self.smoothing).ln().abs() > SETTLED_SMOOTHING.ln()).then_some(DataWeights {
            smoothing: if smoothing < LEAST_SMOOTHING { 0.0 } else { smoothing },
            ..next
        })
    }

    /// One step of MacKay's iteration for the greatest marginal likelihood: the penalty should equal the
    /// variance of the noise, once for each parameter that it restrains.
    fn likeliest_smoothing(
        &self,
        losses: &Losses,
        roughness: f64,
        fitted: FittedParameters,
    ) -> f64 {
        let count: usize = losses.series.iter().map(|series| series.count).sum();
        let variance = self.misfit(&losses.series) / (count as f64 - fitted.all).max(1.0);
        let (least, most) = SMOOTHING_FACTORS;
        let likeliest = variance * fitted.smoothed / roughness;
        likeliest.max(least * self.smoothing).min(most * self.smoothing).min(MOST_SMOOTHING)
    }
}
