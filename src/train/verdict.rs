//! How far a trained solution can be trusted, judged without any reference.
//!
//! A small residual is not enough: if conditions are missing, or the problem is near a resonance or
//! unstable, very different fields have small residuals. So the verdict also measures how far each
//! field can move for a given change in the residual.

use rand::RngExt;
use serde::Serialize;

use super::optimizer::{DampedSystem, dot, times};
use crate::device::{Device, Machine};
use crate::geometry::{Place, Random, Sampler};
use crate::graph::Goal;
use crate::plan::{Audit, FieldScale, Formulas, MOST_DENSE_PARAMETERS, Plan};
use crate::problem::Problem;

const FRESH_POINTS: usize = 16_384;
const FIELD_POINTS: usize = 1024;
/// A term with a larger relative residual is not solved.
pub const POOR_RESIDUAL: f64 = 1e-3;
/// A field that could be wrong by more than this fraction of its range gets a warning.
const POOR_UNCERTAINTY: f64 = 0.05;
const POWER_ITERATIONS: usize = 8;

#[derive(Clone, Debug, Serialize)]
pub struct TermResidual {
    pub name: String,
    /// Both are relative to the size of the terms in the condition.
    pub rms: f64,
    pub largest: f64,
    pub built_in: bool,
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub terms: Vec<TermResidual>,
    /// The root of the sum of the terms' mean squares.
    pub residual: f64,
    /// Each field's range in the solution.
    pub ranges: Vec<FieldScale>,
    /// For each field, how wrong it could be at this residual, as a fraction of its range. It is
    /// empty until [`Verdict::conclude`], and for networks too large to factor.
    pub uncertainties: Vec<f64>,
    pub warnings: Vec<String>,
}

fn fields_machine(plan: &Plan, random: &mut Random) -> Machine {
    let model = &plan.model;
    let mut machine =
        Machine::new(Device::precise(), model, [&Formulas::plain(model, model.fields.clone())]);
    machine.set_points(
        0,
        &Place::interior().sample(&model.domain, &model.pool, FIELD_POINTS, Sampler::Sobol, random),
    );
    machine
}

fn audit_machine(audit: &Audit, count: impl Fn(usize) -> usize, random: &mut Random) -> Machine {
    let Audit { model, groups, .. } = audit;
    let mut machine =
        Machine::new(Device::precise(), model, groups.iter().map(|group| &group.formulas));
    for (index, group) in groups.iter().enumerate() {
        machine.set_points(
            index,
            &group.place.sample(
                &model.domain,
                &model.pool,
                count(group.points),
                Sampler::Sobol,
                random,
            ),
        );
    }
    machine
}

impl Verdict {
    /// Measures every condition, built in or not, on points that neither training nor stopping has seen.
    pub fn measure(
        problem: &Problem,
        plan: &Plan,
        parameters: &[f64],
        random: &mut Random,
    ) -> Self {
        let values = fields_machine(plan, random).run(Goal::Values, parameters).values;
        let ranges: Vec<FieldScale> = values.into_iter().map(FieldScale::spanning).collect();
        let audit = plan.audit(problem, &ranges);
        let evaluation =
            audit_machine(&audit, |_| FRESH_POINTS, random).run(Goal::Values, parameters);
        // Whatever is not a number counts as infinitely wrong.
        let size = |value: f64| if value.is_nan() { f64::INFINITY } else { value.abs() };
        let mut terms: Vec<(usize, TermResidual)> = Vec::new();
        for ((term, values), &loss) in audit
            .groups
            .iter()
            .flat_map(|group| &group.terms)
            .zip(&evaluation.values)
            .zip(&evaluation.losses)
        {
            let largest = values.iter().copied().map(size).fold(0.0, f64::max);
            let built_in = plan.terms().all(|soft| soft.condition != term.condition);
            terms.push((
                term.condition,
                TermResidual { name: term.name.clone(), rms: size(loss).sqrt(), largest, built_in },
            ));
        }
        terms.sort_by_key(|&(condition, _)| condition);
        let terms = terms.into_iter().map(|(_, term)| term).collect();
        Verdict {
            terms,
            residual: size(evaluation.loss()).sqrt(),
            ranges,
            uncertainties: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Adds the uncertainties and the warnings.
    pub fn conclude(
        &mut self,
        problem: &Problem,
        plan: &Plan,
        parameters: &[f64],
        random: &mut Random,
    ) {
        let audit = plan.audit(problem, &self.ranges);
        if parameters.len() <= MOST_DENSE_PARAMETERS && self.residual.is_finite() {
            let amplifications = amplifications(plan, &audit, parameters, self.residual, random);
            self.uncertainties = amplifications
                .iter()
                .zip(&audit.sizes)
                .map(|(factor, size)| factor * self.residual / size)
                .collect();
        }
        for term in self.terms.iter().filter(|term| term.rms > POOR_RESIDUAL) {
            self.warnings.push(format!(
                "do not trust this solution: `{}` is not met on fresh points (its residual is {:.1e} of the size of its terms)",
                term.name, term.rms
            ));
        }
        let is_solved = self.warnings.is_empty();
        for (field, uncertainty) in problem.fields.iter().zip(&self.uncertainties) {
            if is_solved && *uncertainty > POOR_UNCERTAINTY {
                self.warnings.push(format!(
                    "do not trust `{}`: it could change by {} its range without a larger residual; a condition may be missing, or the problem unstable or near a resonance",
                    field.name,
                    if *uncertainty < 1.0 { format!("{:.0}% of", 100.0 * uncertainty) } else { "more than".to_owned() }
                ));
            }
        }
    }
}

/// For each field, the largest ratio of its change to the residual's, over small changes of the parameters.
fn amplifications(
    plan: &Plan,
    audit: &Audit,
    parameters: &[f64],
    residual: f64,
    random: &mut Random,
) -> Vec<f64> {
    let count = |usual: usize| (2 * usual).min(4 * parameters.len()).max(256);
    let of_residuals = audit_machine(audit, count, random).run(Goal::Jacobian, parameters).jacobian;
    let of_fields = fields_machine(plan, random).run(Goal::Jacobian, parameters).jacobian;
    let (Some(of_residuals), Some(of_fields)) = (of_residuals, of_fields) else {
        return Vec::new();
    };
    let mut system = DampedSystem::new(parameters.len());
    // Directions that the network can follow only with huge parameters are not ones that training takes.
    let damping = (1e-4 * residual * residual).clamp(1e-28, 1e-10);
    if !system.begin((*of_residuals).as_ref())
        || system.factorize((*of_residuals).as_ref(), damping).is_none()
    {
        return Vec::new();
    }
    let of_field = |field: usize| {
        let jacobian = of_fields.subrows(field * FIELD_POINTS, FIELD_POINTS);
        let mut change: Vec<f64> =
            (0..FIELD_POINTS).map(|_| random.random_range(-1.0..1.0)).collect();
        for _ in 0..POWER_ITERATIONS {
            let norm = dot(&change, &change).sqrt().max(f64::MIN_POSITIVE);
            change.iter_mut().for_each(|value| *value /= norm);
            change = times(jacobian, &system.solve(times(jacobian.transpose(), &change)));
        }
        dot(&change, &change).powf(0.25)
    };
    (0..plan.model.fields.len()).map(of_field).collect()
}
