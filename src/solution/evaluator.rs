//! Expressions of a solution's fields and their derivatives, at any number of points.

use std::collections::{BTreeMap, HashMap};

use super::Solution;
use super::tuning::{NUMBERS_IN_A_BATCH, POINTS_ON_A_LINE, SMALLEST_BATCH, WORK_OF_A_STEP};
use crate::geometry::{Points, QUADRATURE_POINTS, mean_points};
use crate::model::Compiled;
use crate::problem::{Mean, Quantities};
use crate::symbolic::{Expr, Pool, Program, Site};

/// The field references that are taken at one site. Its time decides which window answers for them.
struct Lookup<'a> {
    site: Site,
    references: Vec<Expr>,
    /// The references compiled by each window's model, once a point has fallen in that window.
    compiled: Vec<Option<Box<dyn Compiled + 'a>>>,
}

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
pub struct Evaluator<'a> {
    solution: &'a Solution,
    pool: &'a Pool,
    program: Program,
    lookups: Vec<Lookup<'a>>,
    /// One for each integral, with the field reference that stands for it in the expressions.
    averagers: Vec<(Expr, Averager<'a>)>,
    work: f64,
}

impl<'a> Evaluator<'a> {
    /// The expressions refer to the solution's variables and fields by their numbers.
    pub fn new(solution: &'a Solution, pool: &'a Pool, expressions: &[Expr]) -> Self {
        Evaluator::with_averagers(solution, pool, expressions, |_| None)
    }

    /// For expressions in the quantities' pool, which may hold integrals over space.
    pub fn with_integrals(
        solution: &'a Solution,
        quantities: &'a Quantities,
        expressions: &[Expr],
    ) -> Self {
        let averager =
            |leaf| Some(Averager::new(solution, quantities, *quantities.means.get(&leaf)?));
        Evaluator::with_averagers(solution, &quantities.pool, expressions, averager)
    }

    fn with_averagers(
        solution: &'a Solution,
        pool: &'a Pool,
        expressions: &[Expr],
        averager: impl Fn(Expr) -> Option<Averager<'a>>,
    ) -> Self {
        let (mut sites, mut averagers) = (BTreeMap::<Site, Vec<Expr>>::new(), Vec::new());
        for (expr, reference) in pool.field_refs(expressions) {
            match averager(expr) {
                Some(averager) => averagers.push((expr, averager)),
                None => sites.entry(reference.site).or_default().push(expr),
            }
        }
        let lookup = |(site, references)| {
            let compiled = solution.windows.iter().map(|_| None).collect();
            Lookup { site, references, compiled }
        };
        let (program, lookups) = (Program::new(pool, expressions), sites.into_iter().map(lookup));
        Evaluator { solution, pool, program, lookups: lookups.collect(), averagers, work: 0.0 }
    }

    /// How many points are worth giving to [`Evaluator::at`] at once.
    pub fn batch_size(&self) -> usize {
        let variables = self.solution.windows[0].domain().dimension();
        batch_size(2 * variables + self.program.inputs.len() + self.program.outputs.len())
    }

    /// A column for each expression, in the user's units.
    pub fn at(&mut self, points: &Points) -> Vec<Vec<f64>> {
        let mut columns = vec![Vec::with_capacity(points.count()); self.program.outputs.len()];
        for batch in (0..points.count()).collect::<Vec<_>>().chunks(self.batch_size()) {
            let points = points.select(batch);
            let mut known: HashMap<Expr, Vec<f64>> = HashMap::new();
            for lookup in &mut self.lookups {
                let values = lookup.at(self.solution, self.pool, &points, &mut self.work);
                known.extend(lookup.references.iter().copied().zip(values));
            }
            known.extend(
                self.averagers.iter_mut().map(|(leaf, averager)| (*leaf, averager.at(&points))),
            );
            let values = points.run_with(self.pool, &self.program, |input| &known[&input]);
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

impl<'a> Lookup<'a> {
    fn at(
        &mut self,
        solution: &'a Solution,
        pool: &Pool,
        points: &Points,
        work: &mut f64,
    ) -> Vec<Vec<f64>> {
        let (windows, last) = (&solution.windows, points.coordinates.len() - 1);
        let mut members = vec![Vec::new(); windows.len()];
        for (index, &time) in points.coordinates[last].iter().enumerate() {
            let time = self.site.value_of(last).unwrap_or(time);
            let window = windows.partition_point(|window| window.end() < time);
            members[window.min(windows.len() - 1)].push(index);
        }
        let mut columns = vec![vec![0.0; points.count()]; self.references.len()];
        for ((window, compiled), members) in windows.iter().zip(&mut self.compiled).zip(members) {
            if members.is_empty() {
                continue;
            }
            let compiled =
                compiled.get_or_insert_with(|| window.compile_plain(pool, &self.references));
            for batch in members.chunks(batch_size(compiled.numbers_per_point())) {
                compiled.set_points(0, &points.select(batch));
                let values = compiled.evaluate().values;
                for (column, values) in columns.iter_mut().zip(values) {
                    batch.iter().zip(values).for_each(|(&index, value)| column[index] = value);
                }
            }
            *work += compiled.take_work();
        }
        columns
    }
}

fn batch_size(columns: usize) -> usize {
    (NUMBERS_IN_A_BATCH / columns.max(1)).max(SMALLEST_BATCH)
}

/// The mean of an expression over the region in space.
struct Averager<'a> {
    integrand: Evaluator<'a>,
    points: Points,
    /// The variable of time, if the mean changes with it.
    time: Option<usize>,
    /// The means computed so far, by the bits of their time.
    known: HashMap<u64, f64>,
}

impl<'a> Averager<'a> {
    fn new(solution: &'a Solution, quantities: &'a Quantities, mean: Mean) -> Self {
        let domain = solution.domain();
        let count = if domain.space().len() == 1 { POINTS_ON_A_LINE } else { QUADRATURE_POINTS };
        Averager {
            integrand: Evaluator::with_integrals(solution, quantities, &[mean.integrand]),
            points: mean_points(&domain, &quantities.pool, count),
            time: domain.time().filter(|_| mean.follows_time),
            known: HashMap::new(),
        }
    }

    /// The mean at each point's time.
    fn at(&mut self, points: &Points) -> Vec<f64> {
        let at_point = |index: usize| {
            let now = self.time.map_or(0.0, |time| points.coordinates[time][index]);
            *self.known.entry(now.to_bits()).or_insert_with(|| {
                self.time.inspect(|&time| self.points.coordinates[time].fill(now));
                self.integrand.at(&self.points)[0].iter().sum::<f64>() / self.points.count() as f64
            })
        };
        (0..points.count()).map(at_point).collect()
    }
}
