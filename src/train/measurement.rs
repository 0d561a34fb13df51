//! A trained model's residuals on fresh points.

use serde::Serialize;

use crate::device::{Device, Machine};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::graph::Goal;
use crate::plan::{Audit, FieldScale, Model, Plan};
use crate::problem::Problem;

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
}

pub struct Measurement {
    /// In the order of the conditions.
    pub terms: Vec<TermResidual>,
    /// The root of the sum of the terms' mean squares.
    pub residual: f64,
    /// Each field's range in the solution.
    pub ranges: Vec<FieldScale>,
    pub audit: Audit,
}

pub fn fields_machine(model: &Model, random: &mut Random) -> Machine {
    let points =
        Place::interior().sample(&model.domain, &model.pool, FIELD_POINTS, Sampler::Sobol, random);
    Machine::for_values(model, model.fields.clone(), &points)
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
        let values = fields_machine(&plan.model, random).run(Goal::Values, parameters).values;
        let ranges: Vec<FieldScale> = values.into_iter().map(FieldScale::spanning).collect();
        let audit = plan.audit(problem, &ranges);
        let (mut machine, _) =
            audit_machine(plan, &audit, |usual| FRESH_POINTS.min(8 * usual), random);
        let evaluation = machine.run(Goal::Values, parameters);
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
        Measurement { terms, residual: size(evaluation.loss()).sqrt(), ranges, audit }
    }
}
