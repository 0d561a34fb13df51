//! The points at which lints evaluate a problem, and the trial values that they give its fields.

use std::collections::HashMap;

use rand::seq::index;

use super::context::LintContext;
use super::tuning;
use crate::analysis::survey;
use crate::geometry::{Patch, Place, Points, Sampler};
use crate::problem::{Condition, Problem};
use crate::symbolic::{Expr, FieldRef, Node, Program};

/// The number of trial states: each reach with both signs.
pub const TRIALS: usize = 2 * tuning::REACHES.len();

impl LintContext<'_> {
    /// The sample points on a patch, with its normal.
    pub fn points_on(&self, patch: &Patch) -> Points {
        if !patch.is_pinned() {
            return self.points_in(&patch.clone().into());
        }
        let mut points = self.interior.moved(&patch.site);
        if let Some((variable, side)) = patch.face(&self.problem.domain) {
            points.normals[variable].fill(side.outward());
        }
        points
    }

    /// For each point, whether the condition's `where` and the region keep it.
    pub fn holds_at(&self, condition: &Condition, points: &Points) -> Vec<bool> {
        let Problem { pool, domain, .. } = &self.problem;
        let passes = condition.place.filter.map(|filter| points.evaluate(pool, filter));
        let holds = |index: usize| {
            passes.as_ref().is_none_or(|passes| passes[index] != 0.0)
                && (domain.region.is_none() || domain.contains(&points.point(index)))
        };
        (0..points.count()).map(holds).collect()
    }

    /// Some points of a condition's place, on each of its patches.
    pub fn points_of(&self, condition: &Condition) -> Points {
        let Some(measured) = condition.place.measured() else {
            return self.points_in(&condition.place);
        };
        // Rows at even intervals could all be one sensor's.
        let kept = measured.count().min(tuning::SAMPLED_MEASUREMENTS);
        measured
            .select(&index::sample(&mut survey::fixed_random(), measured.count(), kept).into_vec())
    }

    pub fn points_in(&self, place: &Place) -> Points {
        let Problem { pool, domain, .. } = &self.problem;
        let mut random = survey::fixed_random();
        place.sample(domain, pool, tuning::SAMPLE_POINTS, Sampler::Latin, &mut random)
    }

    /// How far a reference is expected to stray from the centre of its range.
    pub fn size_of(&self, reference: &FieldRef) -> f64 {
        let scales = &self.plan.scales;
        scales.fields[reference.field].size * scales.growth(&reference.derivative)
    }

    /// Runs a program with the fields in one of the trial states, which is the same at every point.
    pub fn run_trial(&self, program: &Program, points: &Points, trial: usize) -> Vec<Vec<f64>> {
        self.run(program, points, |leaf, reference| {
            vec![self.trial_value(leaf, reference, trial); points.count()]
        })
    }

    pub fn trial_value(&self, leaf: Expr, reference: &FieldRef, trial: usize) -> f64 {
        let is_value = reference.derivative.order() == 0;
        let middle = if is_value { self.plan.scales.fields[reference.field].offset } else { 0.0 };
        let reach = tuning::REACHES[trial / 2] * [1.0, -1.0][trial % 2];
        let draw = self.draws.get(&leaf).map_or(f64::NAN, |draws| draws[trial / 2]);
        middle + reach * draw * self.size_of(reference)
    }

    /// The slopes of a condition's terms at each point, in one of the trial states.
    pub fn slopes(&self, condition: usize, points: &Points, trial: usize) -> Vec<Vec<f64>> {
        let slopes = Vec::from_iter(self.linearisation[condition].iter().map(|term| term.slope));
        self.run_trial(&Program::new(&self.problem.pool, &slopes), points, trial)
    }

    /// A condition's residual at each point, with every field zero.
    pub fn source(&self, condition: &Condition, points: &Points) -> Vec<f64> {
        let program = Program::new(&self.problem.pool, &[condition.residual]);
        self.run(&program, points, |_, _| vec![0.0; points.count()]).swap_remove(0)
    }

    /// Whether a condition is linear in the fields, and holds no unknown and no step of a field.
    pub fn is_linear(&self, condition: usize) -> bool {
        let (pool, residual) = (&self.problem.pool, self.problem.conditions[condition].residual);
        let is_switch = |&part: &Expr| pool[part].is_step() && pool.has_field(part);
        !pool.has_unknown(residual)
            && !pool.reachable(&[residual]).iter().any(is_switch)
            && self.linearisation[condition].iter().all(|term| !pool.has_field(term.slope))
    }

    /// Runs a program, given each reference's values. If it needs more, such as measurements, all is NaN.
    pub fn run(
        &self,
        program: &Program,
        points: &Points,
        values: impl Fn(Expr, &FieldRef) -> Vec<f64>,
    ) -> Vec<Vec<f64>> {
        let pool = &self.problem.pool;
        let column = |&input: &Expr| match &pool[input] {
            Node::Field(reference) => Some((input, values(input, reference))),
            _ => None,
        };
        let columns: HashMap<Expr, Vec<f64>> = program.inputs.iter().filter_map(column).collect();
        let is_given = |input: &Expr| {
            columns.contains_key(input)
                || matches!(pool[*input], Node::Variable(_) | Node::Normal(_))
        };
        match program.inputs.iter().all(is_given) {
            true => points.run_with(pool, program, |input| &columns[&input]),
            false => vec![vec![f64::NAN; points.count()]; program.outputs.len()],
        }
    }

    /// Whether an equation holds with every field zero.
    pub fn is_homogeneous(&self, equation: &Condition) -> bool {
        self.source(equation, &self.interior).iter().all(|&x| x == 0.0)
    }
}
