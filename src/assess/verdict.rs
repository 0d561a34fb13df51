//! How far a trained solution can be trusted, judged without any reference.

use super::fit::{LOOSE_FIT, ROUGH_FIT};
use super::sensitivity::possible_errors;
use super::tuning::{NEAR_A_BOUND, POOR_ERROR, POOR_UNCERTAINTY};
use super::{Fit, Measurement, TermResidual};
use crate::analysis::FieldScale;
use crate::geometry::Random;
use crate::symbolic::format_number;

#[derive(Clone, Debug)]
pub struct Verdict {
    /// Each condition's residual. Like `residual`, it is the largest over the windows.
    pub terms: Vec<TermResidual>,
    pub residual: f64,
    /// How wrong each field could be, as a fraction of its range, and each unknown, as a fraction of itself.
    /// Empty for a model that has no dense Jacobian, or too large a one.
    pub uncertainties: Vec<(String, f64)>,
    /// Each unknown's, in its own units. Without measurements it is the error that the residual leaves.
    pub standard_errors: Vec<(String, f64)>,
    /// Empty without measurements.
    pub fit: Fit,
    /// Reasons to doubt the solution.
    pub warnings: Vec<String>,
}

/// What a method knows of its own solution's error.
pub struct OwnEstimate {
    /// The L2 error over the size of the fields' variation. It is infinite if the problem was not solved.
    pub error: f64,
    /// For each field and then each unknown, how much of its size it could change by without any residual.
    pub freedom: Vec<f64>,
}

impl Verdict {
    pub fn new(windows: &[&Measurement], random: &mut Random) -> Self {
        if let Some(fit) = Fit::new(windows[0], random) {
            let mut verdict = Verdict::with_errors(windows, &fit.errors, TermResidual::is_unmet);
            verdict.standard_errors.retain(|_| !fit.hides_noise);
            verdict.warnings.extend(fit.remarks().filter(|_| !windows[0].is_unsolved()));
            return Verdict { fit, ..verdict };
        }
        let errors = possible_errors(windows, random).unwrap_or_default();
        Verdict::with_errors(windows, &errors, TermResidual::is_unmet)
    }

    /// Beside a singular point a residual stays large however good the solution is, so here the estimate decides.
    pub fn with_own_estimate(
        measurement: &Measurement,
        OwnEstimate { error, freedom }: &OwnEstimate,
    ) -> Self {
        let problem = &measurement.audit.problem;
        let (fields, unknowns) =
            (&freedom[..problem.stated_fields().len()], &freedom[problem.fields.len()..]);
        let relative = fields.iter().chain(unknowns).zip(&measurement.audit.sizes);
        let mut errors: Vec<f64> =
            relative.map(|(freedom, size)| freedom.max(error.min(1.0)) * size).collect();
        // The estimate knows nothing of noise or of gaps between measurements, which are most of a fit's error.
        if problem.has_data() && freedom.iter().all(|&freedom| freedom == 0.0) {
            errors.clear();
        }
        let is_missed_data = |term: &TermResidual| term.noise.is_some() && term.is_unmet();
        let mut verdict = Verdict::with_errors(&[measurement], &errors, is_missed_data);
        if *error > POOR_ERROR {
            verdict.warnings = vec![match error.is_finite() {
                true => format!("do not trust this solution: its estimated error is {error:.1e} of the fields' variation"),
                false => "do not trust this solution: the cells did not reach a solution of the stated problem".to_owned(),
            }];
        }
        verdict
    }

    /// `errors` has each stated field's and then each unknown's, as far as they are known.
    fn with_errors(
        windows: &[&Measurement],
        errors: &[f64],
        is_unmet: fn(&TermResidual) -> bool,
    ) -> Self {
        let mut terms: Vec<TermResidual> = Vec::new();
        for term in windows.iter().flat_map(|window| &window.terms) {
            match terms.iter_mut().find(|same| same.name == term.name) {
                Some(same) => {
                    (same.rms, same.largest) =
                        (same.rms.max(term.rms), same.largest.max(term.largest))
                }
                None => terms.push(term.clone()),
            }
        }
        let measurement = windows[0];
        let problem = &measurement.audit.problem;
        let fields = problem
            .stated_fields()
            .iter()
            .enumerate()
            .map(|(index, field)| (&field.name, overall_size(windows, index)));
        let unknowns = problem.unknowns.iter().map(|unknown| &unknown.name);
        let estimated = fields.chain(
            unknowns.zip(measurement.audit.sizes[problem.stated_fields().len()..].iter().copied()),
        );
        let uncertainties: Vec<(String, f64)> = estimated
            .zip(errors)
            .map(|((name, size), error)| (name.clone(), error / size))
            .collect();

        let unmet = |term: &TermResidual| match term.noise {
            None => format!(
                "do not trust this solution: `{}` is not met on fresh points (its residual is {:.1e} of the size of its terms)",
                term.name, term.rms
            ),
            Some(_) => format!(
                "{ROUGH_FIT}: it misses `{}` by {:.1e} of its size, in a pattern that noise would not make; the equations may not describe the measurements",
                term.name,
                term.unexplained()
            ),
        };
        // How well the model fits its data is known only once its equations are solved.
        let is_solved = !terms.iter().any(|term| term.noise.is_none() && is_unmet(term));
        let is_shown = |term: &&TermResidual| is_unmet(term) && term.noise.is_some() == is_solved;
        let mut warnings: Vec<String> = terms.iter().filter(is_shown).map(unmet).collect();
        let loose = |(index, (name, uncertainty)): (usize, &(String, f64))| {
            let amount = if *uncertainty < 1.0 {
                format!("{:.0}% of", 100.0 * uncertainty)
            } else {
                "more than".to_owned()
            };
            let measure = if index < problem.stated_fields().len() { "range" } else { "value" };
            match problem.has_data() {
                true => format!(
                    "{LOOSE_FIT} `{name}` poorly: its standard error is {amount} its {measure}"
                ),
                false => format!(
                    "do not trust `{name}`: it could change by {amount} its {measure} without a larger residual; a condition may be missing, or the problem unstable or near a resonance"
                ),
            }
        };
        if is_solved {
            warnings.extend(
                uncertainties
                    .iter()
                    .enumerate()
                    .filter(|(_, (_, uncertainty))| *uncertainty > POOR_UNCERTAINTY)
                    .map(loose),
            );
        }
        for (index, (unknown, &found)) in
            problem.unknowns.iter().zip(&measurement.unknowns).enumerate()
        {
            let Some((low, high)) = unknown.bounds else { continue };
            let error = errors.get(problem.stated_fields().len() + index).copied().unwrap_or(0.0);
            // Within wide bounds such as [0, 1000], a value of 0.1 may well be right. So the value must
            // also be within its own error of the bound, or agree with it to a few digits.
            let is_reached = |bound: &f64| {
                (found - bound).abs()
                    <= (NEAR_A_BOUND * (high - low)).min(error.max(NEAR_A_BOUND * bound.abs()))
            };
            if let Some(bound) = [low, high].into_iter().find(is_reached) {
                warnings.push(format!(
                    "`{}` has ended at its bound of {}, and a better fit may lie beyond",
                    unknown.name,
                    format_number(bound)
                ));
            }
        }
        Verdict {
            terms,
            residual: windows.iter().map(|window| window.residual).fold(0.0, f64::max),
            uncertainties,
            standard_errors: (problem.unknowns.iter().map(|unknown| unknown.name.clone()))
                .zip(errors.iter().copied().skip(problem.stated_fields().len()))
                .collect(),
            fit: Fit::default(),
            warnings,
        }
    }
}

/// Half of a field's range over all the windows.
fn overall_size(windows: &[&Measurement], field: usize) -> f64 {
    let ends = |window: &&Measurement| {
        [-1.0, 1.0].map(|sign| window.ranges[field].offset + sign * window.audit.sizes[field])
    };
    FieldScale::spanning(windows.iter().flat_map(ends)).size
}
