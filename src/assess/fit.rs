//! The statistics of a fit to measurements: standard errors, correlations and the size of the misfits.
//!
//! They are those of weighted least squares, linearised about the solution. The equations count as
//! measurements whose noise is their residual, so what they leave free, the data must determine.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;
use serde::Serialize;

use super::audit::fields_at_fresh_points;
use super::cost::jacobian_points;
use super::misfit::{Series, variances};
use super::posterior::{Posterior, rows_of_terms, scale_rows};
use super::sensitivity::is_estimable;
use super::tuning::{
    CHI_SQUARE_EXCESS, FEWEST_DEGREES_OF_FREEDOM, FIELD_POINTS, LEAST_SLACK, PARAMETER_SPREAD,
    POOR_RESIDUAL, SMALLEST_RESIDUAL, USUAL_SOUGHT_PARAMETERS,
};
use super::{Measurement, size_of_error};
use crate::analysis::{roughness, stated_noise};
use crate::geometry::{Place, Random, Sampler};
use crate::problem::Problem;

/// How a warning begins that is about the model and its data, and says nothing against the solution.
pub const ROUGH_FIT: &str = "the model fits the data only roughly";
/// Likewise, for something that has a large standard error.
pub const LOOSE_FIT: &str = "the measurements determine";

/// How far one measured quantity is from the solution.
#[derive(Clone, Debug, Serialize)]
pub struct DataMisfit {
    pub name: String,
    pub count: usize,
    /// The count, less the effective number of parameters that were fitted to these values.
    pub degrees_of_freedom: f64,
    /// The standard deviation of the misfits, in the quantity's units.
    pub deviation: f64,
    /// Given if the file states standard deviations. It is near 1 if they explain the misfits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduced_chi_square: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Fit {
    /// The standard error of each stated field, as a root mean square, and then of each unknown.
    pub errors: Vec<f64>,
    /// Between each two unknowns.
    pub correlations: Vec<Vec<f64>>,
    pub misfits: Vec<DataMisfit>,
    /// Whether the fit passes through the measurements, which leaves nothing to tell their noise by.
    pub hides_noise: bool,
}

impl Measurement {
    /// The part of the residual that is not from measurements.
    pub fn residual_of_equations(&self) -> f64 {
        let equations = self.terms.iter().filter(|term| term.noise.is_none());
        equations.map(|term| term.rms).fold(0.0, f64::hypot)
    }

    /// Unlike [`Measurement::is_poor`], this is false for solved equations that fit their data roughly.
    pub fn is_unsolved(&self) -> bool {
        self.residual_of_equations() > POOR_RESIDUAL
    }
}

/// One measured quantity's part of the Jacobian.
struct Measured {
    condition: usize,
    rows: Range<usize>,
    series: Series,
}

impl Fit {
    /// `None` without measurements, or if the model has no dense Jacobian of a practical size.
    pub fn new(measurement: &Measurement, random: &mut Random) -> Option<Self> {
        let (audit, model) = (&measurement.audit, &*measurement.model);
        let problem = &audit.problem;
        (problem.has_data() && is_estimable(measurement)).then_some(())?;
        let (jacobian, measured) = weighted_jacobian(measurement, random)?;
        let mut posterior = Posterior::new(jacobian.as_ref(), PARAMETER_SPREAD.powi(-2))?;

        let describe = |Measured { condition, rows, series }: &Measured| {
            let left = (series.count as f64 - posterior.parameters_fitted_to(rows)).max(0.0);
            let variance =
                series.mean_square * series.count as f64 / left.max(FEWEST_DEGREES_OF_FREEDOM);
            DataMisfit {
                name: problem.conditions[*condition].name.clone(),
                count: series.count,
                degrees_of_freedom: left,
                deviation: variance.sqrt() * audit.residuals[*condition].0,
                reduced_chi_square: series.stated.map(|noise| variance / (noise * noise)),
            }
        };
        let misfits: Vec<DataMisfit> = measured.iter().map(describe).collect();
        // Misfits understate the noise, by the share of it that the parameters have absorbed.
        let estimated = || misfits.iter().filter(|misfit| misfit.reduced_chi_square.is_none());
        let count: f64 = estimated().map(|misfit| misfit.count as f64).sum();
        let left: f64 = estimated().map(|misfit| misfit.degrees_of_freedom).sum();
        let hides_noise = count > 0.0 && left < FEWEST_DEGREES_OF_FREEDOM;
        let inflation = if count == 0.0 || hides_noise { 1.0 } else { count / left };

        let [fields, unknowns] = [problem.stated_fields().len(), problem.unknowns.len()];
        let gradients =
            fields_at_fresh_points(problem, model, [fields, unknowns], random).jacobian()?;
        let of = |index: usize| gradients.subrows(index * FIELD_POINTS, FIELD_POINTS);
        let mut variances: Vec<f64> =
            (0..fields).map(|field| posterior.total_variance(of(field))).collect();
        // An unknown has the same gradient at every point.
        let gradient = |index: usize| -> Vec<f64> {
            of(fields + index).row(0).iter().map(|x| x * (FIELD_POINTS as f64).sqrt()).collect()
        };
        let gradients: Vec<Vec<f64>> = (0..unknowns).map(gradient).collect();
        let covariances = |first: &Vec<f64>| -> Vec<f64> {
            gradients.iter().map(|second| posterior.covariance(first, second)).collect()
        };
        let covariances: Vec<Vec<f64>> = gradients.iter().map(covariances).collect();
        variances.extend((0..unknowns).map(|index| covariances[index][index]));
        let correlation = |i: usize, j: usize| {
            let scale = covariances[i][i].sqrt() * covariances[j][j].sqrt();
            (covariances[i.min(j)][i.max(j)] / scale).clamp(-1.0, 1.0)
        };
        let row = |i: usize| (0..unknowns).map(|j| correlation(i, j)).collect();
        Some(Fit {
            errors: variances.iter().map(|&v| size_of_error(inflation * v).sqrt()).collect(),
            correlations: (0..unknowns).map(row).collect(),
            misfits,
            hides_noise,
        })
    }

    /// A warning for each quantity whose stated deviations are too small for its misfits.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.misfits.iter().filter_map(|misfit| {
            let spread = (2.0 / misfit.degrees_of_freedom).sqrt();
            let ratio = misfit.reduced_chi_square.filter(|ratio| ratio - 1.0 > CHI_SQUARE_EXCESS * spread)?;
            Some(format!(
                "{ROUGH_FIT}: it misses `{}` by {:.1} times the stated deviations, which the standard errors take to be right",
                misfit.name,
                ratio.sqrt()
            ))
        })
    }
}

/// The Jacobian of every residual over its standard deviation, with the sought fields' roughness below.
fn weighted_jacobian(
    measurement: &Measurement,
    random: &mut Random,
) -> Option<(Mat<f64>, Vec<Measured>)> {
    let (audit, model) = (&measurement.audit, &*measurement.model);
    let count = |usual: usize| jacobian_points(usual, model.parameter_count());
    let (mut residuals, points) = audit.at_fresh_points(model, count, random);
    audit.has_room_for_a_jacobian(model, &points, audit.sizes.len() * FIELD_POINTS).then_some(())?;
    let evaluation = residuals.evaluate();
    let mut jacobian = Arc::unwrap_or_clone(residuals.jacobian()?);
    let (mut measured, mut equations) = (Vec::new(), Vec::new());
    let members = audit.groups.iter().flat_map(|group| &group.members);
    for ((&condition, rows), &mean_square) in
        members.zip(rows_of_terms(&evaluation.values)).zip(&evaluation.losses)
    {
        let Some(points) = audit.problem.conditions[condition].place.measured() else {
            equations.push(rows);
            continue;
        };
        let stated = stated_noise(points).map(|noise| noise / audit.residuals[condition].0);
        let series = Series { count: rows.len(), mean_square, stated };
        measured.push(Measured { condition, rows, series });
    }
    let series: Vec<Series> = measured.iter().map(|measured| measured.series).collect();
    let mut finest = f64::INFINITY;
    for (Measured { rows, .. }, variance) in measured.iter().zip(variances(&series)) {
        // The rows come divided by the root of their number.
        let noise_of_mean = (variance / rows.len() as f64).sqrt().max(SMALLEST_RESIDUAL);
        scale_rows(&mut jacobian, rows, noise_of_mean.recip());
        finest = finest.min(noise_of_mean);
    }
    let slack =
        measurement.residual_of_equations().max(LEAST_SLACK * finest).max(SMALLEST_RESIDUAL);
    equations.iter().for_each(|rows| scale_rows(&mut jacobian, rows, slack.recip()));
    if let Some(prior) = smoothness(measurement, random) {
        let above = jacobian.nrows();
        jacobian.resize_with(above + prior.nrows(), prior.ncols(), |row, column| {
            prior[(row - above, column)]
        });
    }
    Some((jacobian, measured))
}

/// The rows of a prior under which the sought fields are about as rough as they were found to be.
fn smoothness(measurement: &Measurement, random: &mut Random) -> Option<Mat<f64>> {
    let (audit, model) = (&measurement.audit, &*measurement.model);
    let Problem { domain, pool, .. } = &audit.problem;
    let mut pool = pool.clone();
    let terms = roughness(&audit.problem, &mut pool, &audit.scales);
    let curvatures: Vec<_> = terms.into_iter().map(|(_, curvature)| curvature).collect();
    curvatures.first()?;
    let mut compiled = model.compile_plain(&pool, &curvatures);
    let points = Place::interior().sample(domain, &pool, FIELD_POINTS, Sampler::Sobol, random);
    compiled.set_points(0, &points);
    let found = compiled.evaluate().loss().max(SMALLEST_RESIDUAL);
    let mut rows = Arc::unwrap_or_clone(compiled.jacobian()?);
    let all = 0..rows.nrows();
    scale_rows(&mut rows, &all, (USUAL_SOUGHT_PARAMETERS / found).sqrt());
    Some(rows)
}
