//! Every condition of a problem, scaled by the ranges that its solution turned out to have.

use super::tuning::{FIELD_POINTS, LEAST_FIELD_SIZE, LEAST_UNKNOWN_SIZE};
use crate::analysis::scales::size_of_unknown;
use crate::analysis::thin_layers::ThinLayer;
use crate::analysis::{
    ConditionGroup, Expectations, FieldScale, PointBudget, Scaled, Scales, condition_groups,
    scaled_residual,
};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::model::{Compiled, Model};
use crate::plan::fits_in_memory;
use crate::problem::Problem;
use crate::problem::settings::Method;
use crate::symbolic::{Expr, Pool};

/// The conditions as they are judged: all of them, whether or not training had a term for them.
pub struct Audit {
    /// The problem, with the unknowns' guesses replaced by the values found.
    pub problem: Problem,
    pub groups: Vec<ConditionGroup>,
    /// For each condition, the typical size of its terms and its scaled residual.
    pub residuals: Vec<(f64, Scaled)>,
    /// The size that each stated field, and then each unknown, is taken to have.
    pub sizes: Vec<f64>,
    /// Each field's, before there was a solution.
    pub expected_sizes: Vec<f64>,
    pub scales: Scales,
    thin_layers: Vec<ThinLayer>,
}

impl Audit {
    pub fn new(
        problem: &Problem,
        expected: Expectations,
        model: &dyn Model,
        ranges: &[FieldScale],
        unknowns: &[f64],
    ) -> Self {
        let mut problem = Problem { pool: expected.pool.clone(), ..problem.clone() };
        let guessed: Vec<f64> = (0..unknowns.len())
            .map(|index| size_of_unknown(&mut problem, index, expected.scales))
            .collect();
        problem.set_guesses(unknowns);
        for condition in &mut problem.conditions {
            condition.residual = condition.judged.take().unwrap_or(condition.residual);
        }
        let mut scales = expected.scales.clone();
        for (scale, range) in scales.fields.iter_mut().zip(ranges) {
            *scale = FieldScale { size: range.size.max(LEAST_FIELD_SIZE * scale.size), ..*range };
        }
        let budget = PointBudget { parameter_count: model.parameter_count(), growth: 1.0 };
        let groups = condition_groups(&problem, |_, _| false, budget);
        let Problem { pool, domain, conditions, .. } = &mut problem;
        let scaled = |condition| scaled_residual(pool, domain, condition, Some(&scales));
        let residuals = conditions.iter().map(scaled).collect();
        let of_fields =
            scales.fields.iter().map(|scale| scale.size).take(problem.stated_fields().len());
        let of_unknowns = unknowns
            .iter()
            .zip(guessed)
            .map(|(found, guessed)| found.abs().max(LEAST_UNKNOWN_SIZE * guessed));
        let sizes = of_fields.chain(of_unknowns).collect();
        Audit {
            problem,
            groups,
            residuals,
            sizes,
            expected_sizes: expected.scales.fields.iter().map(|scale| scale.size).collect(),
            scales,
            thin_layers: expected.thin_layers.to_vec(),
        }
    }

    /// Whether the memory allows a dense Jacobian at each group's `points`, with so many `more` rows.
    pub fn has_room_for_a_jacobian(
        &self,
        model: &dyn Model,
        points: &[Points],
        more: usize,
    ) -> bool {
        let rows: usize = self
            .groups
            .iter()
            .zip(points)
            .map(|(group, points)| group.members.len() * points.count())
            .sum();
        fits_in_memory(Method::Levenberg, model.parameter_count(), rows + more)
    }

    /// A model's residuals, ready to evaluate at fresh points, and those points. `count` turns the number
    /// of points that training would give a group into the number to draw.
    pub fn at_fresh_points<'a>(
        &self,
        model: &'a dyn Model,
        count: impl Fn(usize) -> usize,
        random: &mut Random,
    ) -> (Box<dyn Compiled + 'a>, Vec<Points>) {
        let Audit { problem: Problem { domain, pool, .. }, scales, thin_layers, .. } = self;
        let residuals = |group: &ConditionGroup| {
            group.members.iter().map(|&condition| self.residuals[condition].1).collect()
        };
        let mut compiled = model.compile(pool, &Vec::from_iter(self.groups.iter().map(residuals)));
        let expected = Expectations { domain, pool, scales, thin_layers };
        let mut points = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            points.push(expected.draw(&group.place, count(group.points), Sampler::Sobol, random));
            compiled.set_points(index, &points[index]);
        }
        (compiled, points)
    }
}

/// The first `fields` fields and then the first `unknowns` unknowns, ready to evaluate at fresh points
/// all over the region. A field is NaN where it does not exist.
pub fn fields_at_fresh_points<'a>(
    problem: &Problem,
    model: &'a dyn Model,
    [fields, unknowns]: [usize; 2],
    random: &mut Random,
) -> Box<dyn Compiled + 'a> {
    let mut pool = Pool::default();
    let where_it_exists = |field: usize| {
        let (value, nothing) = (pool.field(field), pool.number(f64::NAN));
        problem.fields[field].home.as_ref().map_or(value, |home| {
            let test = pool.import(&problem.pool, home.test);
            pool.select(test, value, nothing)
        })
    };
    let mut estimated: Vec<Expr> = (0..fields).map(where_it_exists).collect();
    estimated.extend((0..unknowns).map(|index| pool.unknown(index, problem.unknowns[index].guess)));
    let Problem { domain, pool: places, .. } = problem;
    let points = Place::interior().sample(domain, places, FIELD_POINTS, Sampler::Sobol, random);
    let mut compiled = model.compile_plain(&pool, &estimated);
    compiled.set_points(0, &points);
    compiled
}

/// One field, ready to evaluate at some points.
pub fn field_at<'a>(model: &'a dyn Model, field: usize, points: &Points) -> Box<dyn Compiled + 'a> {
    let mut pool = Pool::default();
    let value = pool.field(field);
    let mut compiled = model.compile_plain(&pool, &[value]);
    compiled.set_points(0, points);
    compiled
}
