//! Every condition of a problem, scaled by the ranges that its solution turned out to have.

use crate::analysis::scales::size_of_unknown;
use crate::analysis::thin_layers::ThinLayer;
use crate::analysis::{
    ConditionGroup, Expectations, FieldScale, PointBudget, Scaled, Scales, condition_groups,
    scaled_residual,
};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::model::{Compiled, Model};
use crate::problem::Problem;
use crate::symbolic::{Expr, Pool};

/// Points at which the fields' ranges, and their changes, are measured.
pub const FIELD_POINTS: usize = 1024;

pub struct Audit {
    /// With the unknowns' guesses replaced by the values found.
    pub problem: Problem,
    pub groups: Vec<ConditionGroup>,
    /// Each condition's scaled residual, and the typical size of its terms.
    pub residuals: Vec<(f64, Scaled)>,
    /// The size that each stated field, and then each unknown, is taken to have.
    pub sizes: Vec<f64>,
    scales: Scales,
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
        let mut scales = expected.scales.clone();
        for (scale, range) in scales.fields.iter_mut().zip(ranges) {
            // A field that turns out constant would make any residual look large.
            *scale = FieldScale { size: range.size.max(1e-2 * scale.size), ..*range };
        }
        let budget = PointBudget { parameter_count: model.parameter_count(), growth: 1.0 };
        let groups = condition_groups(&problem, |_, _| false, budget);
        let Problem { pool, domain, conditions, .. } = &mut problem;
        let scaled = |condition| scaled_residual(pool, domain, condition, Some(&scales));
        let residuals = conditions.iter().map(scaled).collect();
        let of_fields =
            scales.fields.iter().map(|scale| scale.size).take(problem.stated_fields().len());
        let of_unknowns =
            unknowns.iter().zip(guessed).map(|(found, guessed)| found.abs().max(1e-6 * guessed));
        let sizes = of_fields.chain(of_unknowns).collect();
        Audit {
            problem,
            groups,
            residuals,
            sizes,
            scales,
            thin_layers: expected.thin_layers.to_vec(),
        }
    }

    /// The residuals of a model at fresh points, and those points. `count` is given each group's usual number.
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

/// The first so many fields, and then the first so many unknowns, at fresh points all over the region.
pub fn watch<'a>(
    problem: &Problem,
    model: &'a dyn Model,
    [fields, unknowns]: [usize; 2],
    random: &mut Random,
) -> Box<dyn Compiled + 'a> {
    let mut pool = Pool::default();
    let mut watched: Vec<Expr> = (0..fields).map(|field| pool.field(field)).collect();
    watched.extend((0..unknowns).map(|index| pool.unknown(index, problem.unknowns[index].guess)));
    let Problem { domain, pool: places, .. } = problem;
    let points = Place::interior().sample(domain, places, FIELD_POINTS, Sampler::Sobol, random);
    let mut compiled = model.compile_plain(&pool, &watched);
    compiled.set_points(0, &points);
    compiled
}
