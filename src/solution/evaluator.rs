//! Expressions of a solution's fields and their derivatives, at any number of points.

use std::collections::{BTreeMap, HashMap};

use super::Solution;
use super::lookup::{Lookup, batch_size};
use super::tuning::{BEYOND_A_MOVING_END, POINTS_ON_A_LINE, WORK_OF_A_STEP};
use crate::geometry::{Points, QUADRATURE_POINTS, integration_rule};
use crate::problem::{Mean, Quantities};
use crate::symbolic::{Expr, FieldRef, Node, Pool, Program, Site};

impl Solution {
    /// Each field's values, in the user's units.
    pub fn fields_at(&self, points: &Points) -> Vec<Vec<f64>> {
        self.evaluate(&Quantities::of_fields(self.field_names()), points)
    }

    /// A column for each component of each quantity. [`Solution::quantities`] makes them from text.
    pub fn evaluate(&self, quantities: &Quantities, points: &Points) -> Vec<Vec<f64>> {
        Evaluator::with_integrals(self, quantities, &quantities.components()).at(points)
    }
}

/// Asks the models for each field reference in some expressions, and computes the rest from those.
///
/// Points are in the user's coordinates. A field is NaN where it does not exist.
pub struct Evaluator<'a> {
    solution: &'a Solution,
    pool: Pool,
    program: Program,
    lookups: Vec<Lookup<'a>>,
    /// One for each integral, with the field reference that stands for it in the expressions.
    averagers: Vec<(Expr, Averager<'a>)>,
    /// That of the moving ends, once it has been needed.
    ends: Option<Box<Evaluator<'a>>>,
    /// How far beyond a moving end, as a share of the width, a point counts as being on it.
    pub slack: f64,
    work: f64,
}

impl<'a> Evaluator<'a> {
    /// The expressions refer to the solution's variables and fields by their numbers.
    pub fn new(solution: &'a Solution, pool: &Pool, expressions: &[Expr]) -> Self {
        Evaluator::with_averagers(solution, pool, expressions, &solution.view.definitions, |_| None)
    }

    /// For expressions of the problem, whose fields are as they were solved for, without what the view adds.
    pub fn as_solved(solution: &'a Solution, pool: &Pool, expressions: &[Expr]) -> Self {
        Evaluator::with_averagers(solution, pool, expressions, &[], |_| None)
    }

    /// The low and the high end of each variable whose ends move.
    pub(super) fn of_ends(solution: &'a Solution) -> Self {
        let ends = Vec::from_iter(solution.view.stretches.iter().flat_map(|stretch| stretch.ends));
        Evaluator::as_solved(solution, &solution.view.pool, &ends)
    }

    /// For expressions in the quantities' pool, which may hold integrals over space.
    pub fn with_integrals(
        solution: &'a Solution,
        quantities: &'a Quantities,
        expressions: &[Expr],
    ) -> Self {
        let averager =
            |leaf| Some(Averager::new(solution, quantities, quantities.means.get(&leaf)?));
        Evaluator::with_averagers(
            solution,
            &quantities.pool,
            expressions,
            &solution.view.definitions,
            averager,
        )
    }

    /// The `definitions` of fields are in the view's pool.
    fn with_averagers(
        solution: &'a Solution,
        from: &Pool,
        expressions: &[Expr],
        definitions: &[(usize, Expr)],
        averager: impl Fn(Expr) -> Option<Averager<'a>>,
    ) -> Self {
        let mut pool = Pool::default();
        let averagers: Vec<(Expr, Averager)> = from
            .field_refs(expressions)
            .into_iter()
            .filter_map(|(leaf, reference)| Some((pool.field_ref(reference), averager(leaf)?)))
            .collect();
        let found = solution.unknowns();
        let defined = |&expr: &Expr| {
            let mut expr = pool.import(from, expr);
            for &(field, definition) in definitions {
                let definition = pool.import(&solution.view.pool, definition);
                expr = pool.define_field(expr, field, definition);
            }
            pool.substitute(expr, |pool, node| match *node {
                Node::Unknown(index, _) => found.get(index).map(|&(_, value)| pool.number(value)),
                _ => None,
            })
        };
        let expressions: Vec<Expr> = expressions.iter().map(defined).collect();
        // Fields that exist in different shapes are taken at different points beside an interface.
        let mut sites = BTreeMap::<(Site, Option<usize>), Vec<(Expr, FieldRef)>>::new();
        for (leaf, reference) in pool
            .field_refs(&expressions)
            .into_iter()
            .filter(|(leaf, _)| averagers.iter().all(|own| own.0 != *leaf))
        {
            let home = solution
                .view
                .homes
                .iter()
                .position(|home| Some(&home.1) == solution.view.home(reference.field));
            sites.entry((reference.site.clone(), home)).or_default().push((leaf, reference));
        }
        let lookups = sites
            .into_iter()
            .map(|((site, _), references)| Lookup::new(solution, site, references))
            .collect();
        let program = Program::new(&pool, &expressions);
        Evaluator {
            solution,
            pool,
            program,
            lookups,
            averagers,
            ends: None,
            slack: BEYOND_A_MOVING_END,
            work: 0.0,
        }
    }

    /// How many points are worth giving to [`Evaluator::at`] at once.
    pub fn batch_size(&self) -> usize {
        let variables = self.solution.windows[0].domain().dimension();
        batch_size(2 * variables + self.program.inputs.len() + self.program.outputs.len())
    }

    /// A column for each expression, in the user's units.
    pub fn at(&mut self, points: &Points) -> Vec<Vec<f64>> {
        let solution = self.solution;
        if solution.view.stretches.is_empty() {
            return self.at_solved_points(points);
        }
        let ends = self
            .ends
            .get_or_insert_with(|| Box::new(Evaluator::of_ends(solution)))
            .at_solved_points(points);
        let mut shares = points.clone();
        for (stretch, ends) in solution.view.stretches.iter().zip(ends.chunks(2)) {
            for ((at, low), high) in
                shares.coordinates[stretch.variable].iter_mut().zip(&ends[0]).zip(&ends[1])
            {
                let share = (*at - low) / (high - low);
                *at = if (share - 0.5).abs() < 0.5 + self.slack {
                    share.clamp(0.0, 1.0)
                } else {
                    share
                };
            }
        }
        self.at_solved_points(&shares)
    }

    /// The same at points of the domain that was solved on.
    pub fn at_solved_points(&mut self, points: &Points) -> Vec<Vec<f64>> {
        let mut columns = vec![Vec::with_capacity(points.count()); self.program.outputs.len()];
        for batch in (0..points.count()).collect::<Vec<_>>().chunks(self.batch_size()) {
            let points = points.select(batch);
            let mut known: HashMap<Expr, Vec<f64>> = HashMap::new();
            for lookup in &mut self.lookups {
                let values = lookup.at(&points, &mut self.work);
                known.extend(lookup.leaves.iter().copied().zip(values));
            }
            known.extend(
                self.averagers.iter_mut().map(|(leaf, averager)| (*leaf, averager.at(&points))),
            );
            let values = points.run_with(&self.pool, &self.program, |input| &known[&input]);
            columns.iter_mut().zip(values).for_each(|(column, values)| column.extend(values));
        }
        self.work += WORK_OF_A_STEP * (self.program.instructions.len() * points.count()) as f64;
        columns
    }

    /// The mean work of evaluating one of these points, in the operations of a matrix product.
    pub fn work_at_a_point(&mut self, points: &Points) -> f64 {
        self.work = 0.0;
        self.at(points);
        self.work / points.count() as f64
    }
}

/// The mean of an expression over the region in space, or its like over part of the boundary.
struct Averager<'a> {
    integrand: Evaluator<'a>,
    mean: &'a Mean,
    pool: &'a Pool,
    /// The latest points and weights, with the values of the parameters that they are for.
    rule: Option<(Vec<f64>, Points, Vec<f64>)>,
    /// The means computed so far, by the bits of the variables that they follow.
    known: HashMap<Vec<u64>, f64>,
}

impl<'a> Averager<'a> {
    fn new(solution: &'a Solution, quantities: &'a Quantities, mean: &'a Mean) -> Self {
        let integrand = Evaluator::with_integrals(solution, quantities, &[mean.integrand]);
        Averager { integrand, mean, pool: &quantities.pool, rule: None, known: HashMap::new() }
    }

    /// The mean at each point's parameters and time.
    fn at(&mut self, points: &Points) -> Vec<f64> {
        let at_point = |index: usize| {
            let follows = self.mean.follows.iter();
            let key = Vec::from_iter(
                follows.map(|&variable| points.coordinates[variable][index].to_bits()),
            );
            let known = self.known.get(&key).copied();
            let mean = known.unwrap_or_else(|| self.mean_at(&points.select(&[index])));
            *self.known.entry(key).or_insert(mean)
        };
        (0..points.count()).map(at_point).collect()
    }

    fn mean_at(&mut self, point: &Points) -> f64 {
        let (domain, over) = (self.integrand.solution.solved_domain(), self.mean.over.as_deref());
        let (shaping, moved) =
            (domain.parameters_shaping(over), point.moved(&self.mean.site).point(0));
        let value = |index: usize| {
            if shaping.contains(&index) { moved[index] } else { domain.variables[index].low }
        };
        let values = Vec::from_iter(domain.parameters().map(value));
        self.rule.take_if(|(earlier, ..)| *earlier != values);
        let (_, points, weights) = self.rule.get_or_insert_with(|| {
            let count =
                if domain.space().len() == 1 { POINTS_ON_A_LINE } else { QUADRATURE_POINTS };
            let (points, weights) =
                integration_rule(&domain.at_parameters(&values), self.pool, over, count);
            (values, points, weights)
        });
        for &variable in &self.mean.follows {
            points.coordinates[variable].fill(point.coordinates[variable][0]);
        }
        let values = self.integrand.at_solved_points(points).swap_remove(0);
        values.iter().zip(weights).map(|(value, weight)| value * *weight).sum::<f64>()
            / self.mean.divisor
    }
}
