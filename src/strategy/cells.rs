//! One solve with cells, within the run's budget and checkpoints.

use std::sync::Arc;

use super::candidate::Candidate;
use super::host::{Run, stop_for};
use super::tuning::{CELL_BUDGETS, HINTED_SHARE};
use crate::assess::{Measurement, OwnEstimate, Verdict};
use crate::cells::{Beginning, CellSolution, Solver};
use crate::geometry::Points;
use crate::model::Model;
use crate::plan::Plan;
use crate::problem::{Field, Problem, Unknown};
use crate::symbolic::{Expr, Pool};
use crate::train::{Context, Stop};

pub struct SolvedWithCells {
    pub model: Arc<dyn Model>,
    pub verdict: Verdict,
    pub stop: Stop,
    /// The estimated error, which is infinite if the stated problem was never reached.
    pub error: f64,
}

/// Starts from the run's earlier solution if it has one, or else from the whole `network`'s.
/// `None` if the region is too thin or too intricate for cells.
pub fn solve_with_cells(
    problem: &Problem,
    plan: &Plan,
    network: Option<&Candidate>,
    context: &mut Context,
) -> Option<SolvedWithCells> {
    let mut run = Run::new(
        context,
        CELL_BUDGETS[problem.domain.dimension() - 1],
        problem.settings.train.tolerance,
    );
    let resumed = run.context.recall_cells().and_then(|state| Solver::resume(problem, state));
    let solver = resumed.unwrap_or_else(|| begin(problem, network, run.context.earlier.as_deref()));
    let solved = solver.solve(run.limits(), &mut run);
    run.finish();
    let CellSolution { mut model, error, estimate, freedom, ending } = solved?;
    let stop = stop_for(ending, error, context);
    let measured = Arc::new(model.clone());
    let measurement =
        Measurement::new(problem, plan.expectations(), measured, |_| false, &mut context.random);
    let verdict =
        Verdict::with_own_estimate(&measurement, OwnEstimate { estimate, freedom, fit: None });
    model.field_names.truncate(problem.stated_fields().len());
    Some(SolvedWithCells { model: Arc::new(model), verdict, stop, error })
}

fn begin(problem: &Problem, network: Option<&Candidate>, earlier: Option<&dyn Model>) -> Solver {
    let hints = network.and_then(heaviest_points);
    let Some(model) = earlier.or(network.map(|network| &*network.measurement.model)) else {
        return Solver::new(problem, Beginning::default());
    };
    let found = model.unknowns();
    let guess = |unknown: &Unknown| {
        let same = found.iter().find(|(name, value)| *name == unknown.name && value.is_finite());
        let is_allowed =
            |value: &f64| unknown.bounds.is_none_or(|(low, high)| (low..=high).contains(value));
        same.map(|&(_, value)| value).filter(is_allowed).unwrap_or(unknown.guess)
    };
    let mut values = |pool: &Pool, expressions: &[Expr], points: &Points| {
        let pool = &mut pool.clone();
        // The earlier solution may have its fields in another order, and lacks those that the compiler added.
        let theirs =
            |field: &Field| match model.field_names().iter().position(|name| *name == field.name) {
                Some(index) => pool.field(index),
                None => pool.number(f64::NAN),
            };
        let fields: Vec<Expr> = problem.fields.iter().map(theirs).collect();
        let expressions: Vec<Expr> =
            expressions.iter().map(|&expr| pool.define_fields(expr, &fields)).collect();
        let mut compiled = model.compile_plain(pool, &expressions);
        compiled.set_points(0, points);
        compiled.evaluate().values
    };
    let guesses = Some(problem.unknowns.iter().map(guess).collect());
    Solver::new(problem, Beginning { earlier: Some(&mut values), guesses, hints })
}

/// The collocation points of the equations whose self-adaptive weights grew the most.
fn heaviest_points(network: &Candidate) -> Option<Points> {
    let learnt = network.fitted.terms.iter().filter_map(|term| term.learnt.as_ref());
    let weighted = learnt.max_by_key(|learnt| learnt.points.count())?;
    let mut order: Vec<usize> = (0..weighted.points.count()).collect();
    order.sort_by(|&a, &b| weighted.masks[b].total_cmp(&weighted.masks[a]));
    Some(weighted.points.select(&order[..(HINTED_SHARE * order.len() as f64) as usize]))
}
