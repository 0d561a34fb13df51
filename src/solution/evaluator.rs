//! Expressions of a solution's fields and their derivatives, at any number of points.

use std::collections::{BTreeMap, HashMap};

use super::Solution;
use super::means::Averager;
use crate::device::{Device, Machine};
use crate::geometry::Points;
use crate::graph::Goal;
use crate::plan::{Formulas, Probe};
use crate::problem::Quantities;
use crate::symbolic::{Expr, Pool, Program, Site};
use crate::train::Window;

/// Points go through in batches that hold about this many numbers, which bounds the memory.
const NUMBERS_IN_A_BATCH: usize = 1 << 20;
const SMALLEST_BATCH: usize = 64;
/// One step of a program at one point, in the units of [`Machine::take_work`].
const WORK_OF_A_STEP: f64 = 60.0;

/// The field references that are taken at one site. Its time decides which window answers for them.
struct Lookup {
    site: Site,
    references: Vec<Expr>,
    /// For each window, once a point has fallen in it: a machine and its batch size.
    machines: Vec<Option<(Machine, usize)>>,
}

pub struct Evaluator<'a> {
    solution: &'a Solution,
    pool: &'a Pool,
    program: Program,
    lookups: Vec<Lookup>,
    /// Each with the reference that it answers.
    averagers: Vec<(Expr, Averager<'a>)>,
    work: f64,
}

impl<'a> Evaluator<'a> {
    /// The expressions refer to the solution's variables and fields by their numbers.
    pub fn new(solution: &'a Solution, pool: &'a Pool, expressions: &[Expr]) -> Self {
        Evaluator::with_averagers(solution, pool, expressions, |_| None)
    }

    /// For expressions in the quantities' pool.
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
            let machines = solution.windows.iter().map(|_| None).collect();
            Lookup { site, references, machines }
        };
        let (program, lookups) = (Program::new(pool, expressions), sites.into_iter().map(lookup));
        Evaluator { solution, pool, program, lookups: lookups.collect(), averagers, work: 0.0 }
    }

    /// How many points are worth giving to [`Evaluator::at`] at once.
    pub fn batch_size(&self) -> usize {
        let variables = self.solution.windows[0].model.domain.dimension();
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

    /// An estimate, from these points, in the operations of a matrix product.
    pub fn work_at_a_point(&mut self, points: &Points) -> f64 {
        self.work = 0.0;
        self.at(points);
        self.work / points.count() as f64
    }
}

impl Lookup {
    fn at(
        &mut self,
        solution: &Solution,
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
        for ((window, machine), members) in windows.iter().zip(&mut self.machines).zip(members) {
            if members.is_empty() {
                continue;
            }
            let (machine, size) =
                machine.get_or_insert_with(|| machine_for(window, pool, &self.references));
            for batch in members.chunks(*size) {
                machine.set_points(0, &points.select(batch));
                let values = machine.run(Goal::Values, &window.parameters).values;
                for (column, values) in columns.iter_mut().zip(values) {
                    batch.iter().zip(values).for_each(|(&index, value)| column[index] = value);
                }
            }
            *work += machine.take_work();
        }
        columns
    }
}

fn machine_for(window: &Window, pool: &Pool, references: &[Expr]) -> (Machine, usize) {
    let mut model = window.model.compacted(&mut []);
    let define = |&reference: &Expr| {
        let reference = model.pool.import(pool, reference);
        model.pool.define_fields(reference, &model.fields)
    };
    let values = references.iter().map(define).collect();
    let formulas = Formulas::plain(&model, values);
    let inputs =
        |probe: &Probe| probe.channels.len() * model.networks[probe.network].features.len();
    // The parts that hold no field become columns too, and there may be some for each channel.
    let known = model.pool.reachable_until(&formulas.values, |part| !model.pool.has_field(part));
    let columns = formulas.probes.iter().map(inputs).sum::<usize>() + known.len();
    (Machine::new(Device::precise(), &model, [&formulas]), batch_size(columns))
}

fn batch_size(columns: usize) -> usize {
    (NUMBERS_IN_A_BATCH / columns.max(1)).max(SMALLEST_BATCH)
}
