//! A trained model's residuals on fresh points.

use serde::Serialize;

use super::misfit::Misfit;
use crate::device::{Device, Machine};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::graph::Goal;
use crate::plan::{Audit, FieldScale, Model, Plan};
use crate::problem::Problem;
use crate::symbolic::Expr;

const FRESH_POINTS: usize = 16_384;
pub const FIELD_POINTS: usize = 1024;
/// A term with a larger relative residual is not solved.
pub const POOR_RESIDUAL: f64 = 1e-3;

#[derive(Clone, Debug, Serialize)]
pub struct TermResidual {
    pub name: String,
    /// Both are relative to the size of the terms in the condition.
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

    /// The part that a better solution could remove.
    pub fn unexplained(&self) -> f64 {
        self.noise.map_or(self.rms, |noise| (self.rms * self.rms - noise * noise).max(0.0).sqrt())
    }
}

pub struct Measurement {
    /// In the order of the conditions.
    pub terms: Vec<TermResidual>,
    /// The root of the sum of the terms' mean squares, without the noise in measurements.
    pub residual: f64,
    /// How much of that noise is left in a mean over the measurements.
    pub noise_of_mean: f64,
    pub unknowns: Vec<f64>,
    /// Each field's range in the solution.
    pub ranges: Vec<FieldScale>,
    pub audit: Audit,
}

pub fn fields_machine(model: &Model, values: Vec<Expr>, random: &mut Random) -> Machine {
    let points =
        Place::interior().sample(&model.domain, &model.pool, FIELD_POINTS, Sampler::Sobol, random);
    Machine::for_values(model, values, &points)
}

/// A machine for every condition, and its points. `count` is given each group's usual number.
pub fn audit_machine(
    plan: &Plan,
    audit: &Audit,
    count: impl Fn(usize) -> usize,
    random: &mut Random,
) -> (Machine, Vec<Points>) {
    let Audit { model, groups, .. } = audit;
    let mut machine =
        Machine::new(Device::precise(), model, groups.iter().map(|group| &group.formulas));
    let mut points = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        points.push(plan.draw(&group.place, count(group.points), Sampler::Sobol, random));
        machine.set_points(index, &points[index]);
    }
    (machine, points)
}

impl Measurement {
    /// Measures every condition, built in or not, on points that neither training nor stopping has seen.
    pub fn new(problem: &Problem, plan: &Plan, parameters: &[f64], random: &mut Random) -> Self {
        let values = fields_machine(&plan.model, plan.model.fields.clone(), random)
            .run(Goal::Values, parameters)
            .values;
        let ranges: Vec<FieldScale> = values.into_iter().map(FieldScale::spanning).collect();
        let unknowns: Vec<f64> =
            plan.model.unknown_values(parameters).into_iter().map(|(_, value)| value).collect();
        let audit = plan.audit(problem, &ranges, &unknowns);
        let (mut machine, _) =
            audit_machine(plan, &audit, |usual| FRESH_POINTS.min(8 * usual), random);
        let evaluation = machine.run(Goal::Values, parameters);

        let mut terms: Vec<(Option<usize>, TermResidual)> = Vec::new();
        let (mut squares, mut noise_of_mean) = (0.0, 0.0f64);
        for (((group, term), values), &loss) in audit
            .groups
            .iter()
            .flat_map(|group| group.terms.iter().map(move |term| (group, term)))
            .zip(&evaluation.values)
            .zip(&evaluation.losses)
        {
            let largest = values.iter().copied().map(size_of_error).fold(0.0, f64::max);
            let built_in = plan.terms().all(|soft| soft.condition != term.condition);
            let misfit = group
                .place
                .measured()
                .filter(|_| loss.is_finite())
                .map(|points| Misfit::new(&problem.domain, points, values));
            squares += misfit.map_or(loss, |misfit| misfit.systematic);
            let noise = misfit.map(|misfit| misfit.noise().sqrt());
            noise_of_mean = noise_of_mean.max(noise.unwrap_or(0.0) / (values.len() as f64).sqrt());
            terms.push((
                term.condition,
                TermResidual {
                    name: term.name.clone(),
                    rms: size_of_error(loss).sqrt(),
                    largest,
                    built_in,
                    noise,
                },
            ));
        }
        terms.sort_by_key(|&(condition, _)| condition);
        let terms = terms.into_iter().map(|(_, term)| term).collect();
        Measurement {
            terms,
            residual: size_of_error(squares).sqrt(),
            noise_of_mean,
            unknowns,
            ranges,
            audit,
        }
    }
}
