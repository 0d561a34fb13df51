//! A trained model's residuals on fresh points.

use std::sync::Arc;

use serde::Serialize;

use super::Misfit;
use super::audit::{Audit, fields_at_fresh_points};
use super::tuning::{FRESH_POINTS_FACTOR, MOST_FRESH_POINTS, POOR_RESIDUAL};
use crate::analysis::{Expectations, FieldScale};
use crate::geometry::Random;
use crate::model::Model;
use crate::problem::Problem;

/// How well one condition is met.
#[derive(Clone, Debug, Serialize)]
pub struct TermResidual {
    pub name: String,
    /// Like `largest`, it is relative to the size of the terms in the condition.
    pub rms: f64,
    pub largest: f64,
    pub built_in: bool,
    /// For measurements, the part of `rms` that is scatter from point to point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<f64>,
}

/// Whatever is not a number counts as infinitely wrong.
pub fn size_of_error(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value.abs() }
}

impl TermResidual {
    pub fn is_unmet(&self) -> bool {
        self.unexplained() > POOR_RESIDUAL
    }

    /// The part of `rms` that is not noise, and that a better solution could remove.
    pub fn unexplained(&self) -> f64 {
        self.noise.map_or(self.rms, |noise| (self.rms * self.rms - noise * noise).max(0.0).sqrt())
    }
}

/// A model with what was measured of it.
pub struct Measurement {
    pub model: Arc<dyn Model>,
    /// In the order of the conditions.
    pub terms: Vec<TermResidual>,
    /// The root of the sum of the terms' mean squares, without the noise in measurements.
    pub residual: f64,

    pub unknowns: Vec<f64>,
    /// Each field's range in the solution.
    pub ranges: Vec<FieldScale>,
    pub(super) audit: Audit,
}

impl Measurement {
    /// Measures every condition on points that neither training nor stopping has seen, even those
    /// that are `built_in`, which the model is meant to meet by its form.
    pub fn new(
        problem: &Problem,
        expected: Expectations,
        model: Arc<dyn Model>,
        built_in: impl Fn(usize) -> bool,
        random: &mut Random,
    ) -> Self {
        let values = fields_at_fresh_points(problem, &*model, [problem.fields.len(), 0], random)
            .evaluate()
            .values;
        let ranges: Vec<FieldScale> = values.into_iter().map(FieldScale::spanning).collect();
        let unknowns: Vec<f64> = model.unknowns().into_iter().map(|(_, value)| value).collect();
        let audit = Audit::new(problem, expected, &*model, &ranges, &unknowns);
        let count = |usual: usize| MOST_FRESH_POINTS.min(FRESH_POINTS_FACTOR * usual);
        let evaluation = audit.at_fresh_points(&*model, count, random).0.evaluate();
        let members = (audit.groups.iter())
            .flat_map(|group| group.members.iter().map(move |&condition| (group, condition)));
        let mut terms: Vec<(usize, TermResidual)> = Vec::new();
        let mut squares = 0.0;
        for (((group, condition), values), &loss) in
            members.zip(&evaluation.values).zip(&evaluation.losses)
        {
            let measured = group.place.measured().filter(|_| loss.is_finite());
            let misfit = measured.map(|points| Misfit::new(&problem.domain, points, values));
            squares += misfit.map_or(loss, |misfit| misfit.systematic);
            let noise = misfit.map(|misfit| misfit.noise().sqrt());
            let term = TermResidual {
                name: problem.conditions[condition].name.clone(),
                rms: size_of_error(loss).sqrt(),
                largest: values.iter().copied().map(size_of_error).fold(0.0, f64::max),
                built_in: built_in(condition),
                noise,
            };
            terms.push((condition, term));
        }
        terms.sort_by_key(|&(condition, _)| condition);
        let terms = terms.into_iter().map(|(_, term)| term).collect();
        let residual = size_of_error(squares).sqrt();
        Measurement { model, terms, residual, unknowns, ranges, audit }
    }

    pub fn is_poor(&self) -> bool {
        self.residual > POOR_RESIDUAL
    }
}
