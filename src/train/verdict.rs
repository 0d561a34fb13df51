//! How far a trained solution can be trusted, judged without any reference.

use super::measurement::{POOR_RESIDUAL, TermResidual};
use super::refine::Candidate;
use super::sensitivity::possible_errors;
use crate::geometry::Random;
use crate::plan::FieldScale;

/// A field that could be wrong by more than this fraction of its range gets a warning.
const POOR_UNCERTAINTY: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Verdict {
    /// Like `residual`, each is the largest over the windows.
    pub terms: Vec<TermResidual>,
    pub residual: f64,
    /// For each field, how wrong it could be, as a fraction of its range. Empty for a large network.
    pub uncertainties: Vec<f64>,
    pub warnings: Vec<String>,
}

impl Verdict {
    pub fn new(windows: &[Candidate], random: &mut Random) -> Self {
        let mut terms: Vec<TermResidual> = Vec::new();
        for term in windows.iter().flat_map(|window| &window.measurement.terms) {
            match terms.iter_mut().find(|same| same.name == term.name) {
                Some(same) => {
                    (same.rms, same.largest) =
                        (same.rms.max(term.rms), same.largest.max(term.largest))
                }
                None => terms.push(term.clone()),
            }
        }
        let errors = possible_errors(windows, random).unwrap_or_default();
        let uncertainties: Vec<f64> = errors
            .iter()
            .enumerate()
            .map(|(field, error)| error / overall_size(windows, field))
            .collect();

        let unmet = |term: &TermResidual| {
            format!(
                "do not trust this solution: `{}` is not met on fresh points (its residual is {:.1e} of the size of its terms)",
                term.name, term.rms
            )
        };
        let mut warnings: Vec<String> =
            terms.iter().filter(|term| term.rms > POOR_RESIDUAL).map(unmet).collect();
        if warnings.is_empty() {
            let fields = uncertainties.iter().zip(&windows[0].problem.fields);
            warnings.extend(fields.filter(|&(&uncertainty, _)| uncertainty > POOR_UNCERTAINTY).map(|(uncertainty, field)| {
                let amount = if *uncertainty < 1.0 { format!("{:.0}% of", 100.0 * uncertainty) } else { "more than".to_owned() };
                format!(
                    "do not trust `{}`: it could change by {amount} its range without a larger residual; a condition may be missing, or the problem unstable or near a resonance",
                    field.name
                )
            }));
        }
        Verdict {
            terms,
            residual: windows.iter().map(Candidate::residual).fold(0.0, f64::max),
            uncertainties,
            warnings,
        }
    }
}

fn overall_size(windows: &[Candidate], field: usize) -> f64 {
    let ends = |window: &Candidate| {
        [-1.0, 1.0].map(|sign| {
            window.measurement.ranges[field].offset + sign * window.measurement.audit.sizes[field]
        })
    };
    FieldScale::spanning(windows.iter().flat_map(ends)).size
}
