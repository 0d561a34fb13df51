//! One solve with cells, within the run's budget and checkpoints.

use std::sync::Arc;

use super::candidate::Candidate;
use super::tuning::{
    AMPLE_ERROR, CELL_BUDGETS, CELL_BYTES, CELL_SHARE_OF_A_TIME_LIMIT, CELL_SHARE_OF_MEMORY,
    FIRST_WORK_RATE, GOOD_ERROR, HINTED_SHARE, ROUNDING_RESIDUAL,
};
use crate::assess::{Measurement, OwnEstimate, Verdict};
use crate::cells::{Beginning, CellSolution, CellState, Ending, Host, LevelReport, Limits, Solver};
use crate::diagnostic::counted;
use crate::geometry::Points;
use crate::model::Model;
use crate::plan::Plan;
use crate::problem::{Field, Problem, Unknown};
use crate::symbolic::{Expr, Pool};
use crate::train::{Context, Moment, Progress, Stop, TermMoment};

/// The name that progress and the history give to levels of cells.
const STAGE: &str = "cells";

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
    let start = (context.budget.work(), context.budget.seconds());
    let resumed = context.recall_cells().and_then(|state| Solver::resume(problem, state));
    let solver = resumed.unwrap_or_else(|| begin(problem, network, context.earlier.as_deref()));
    let tolerance = if context.budget.has_time_limit() { ROUNDING_RESIDUAL } else { AMPLE_ERROR };
    let budgets = CELL_BUDGETS[problem.domain.dimension() - 1];
    let solved = solver.solve(
        Limits { tolerance, most_bytes: most_bytes() },
        &mut Run { context, start, budgets },
    );
    // Cells have a budget of their own, so a network that follows them has all that it had.
    context.budget.resume(start.0, context.budget.seconds());
    let CellSolution { mut model, error, freedom, ending } = solved?;
    let stop = match ending {
        Ending::Converged => Stop::Converged,
        Ending::Stalled if error < GOOD_ERROR => Stop::Converged,
        Ending::Stalled | Ending::Failed => Stop::Stalled,
        Ending::OutOfWork => context.budget.exhausted(),
        Ending::OutOfMemory => Stop::Memory,
        Ending::Halted => Stop::Interrupted,
    };
    let measured = Arc::new(model.clone());
    let measurement =
        Measurement::new(problem, plan.expectations(), measured, |_| false, &mut context.random);
    let verdict = Verdict::with_own_estimate(&measurement, &OwnEstimate { error, freedom });
    model.field_names.truncate(problem.stated_fields().len());
    Some(SolvedWithCells { model: Arc::new(model), verdict, stop, error })
}

/// The memory that a level may take. Only Linux tells how much there is, and other systems get the least.
fn most_bytes() -> usize {
    let report = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let total = report.lines().find_map(|line| line.strip_prefix("MemTotal:"));
    let kibibytes = total.and_then(|total| total.split_whitespace().next()?.parse::<f64>().ok());
    ((CELL_SHARE_OF_MEMORY * 1024.0 * kibibytes.unwrap_or(0.0)) as usize)
        .clamp(CELL_BYTES.0, CELL_BYTES.1)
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

struct Run<'a, 'b> {
    context: &'a mut Context<'b>,
    /// The work and the seconds that had been spent before the cells began.
    start: (f64, f64),
    /// The work allowed once the solution is good, and before that.
    budgets: [f64; 2],
}

impl Host for Run<'_, '_> {
    fn spend(&mut self, work: f64) {
        self.context.budget.spend(work);
    }

    fn work_left(&self, error: f64) -> f64 {
        let budget = &self.context.budget;
        let (work, seconds) = (budget.work() - self.start.0, budget.seconds() - self.start.1);
        match budget.time_limit() {
            None => self.budgets[usize::from(error >= GOOD_ERROR)] - work,
            Some(limit) => {
                let rate = if work > 0.0 { work / seconds } else { FIRST_WORK_RATE };
                rate * (CELL_SHARE_OF_A_TIME_LIMIT * limit.as_secs_f64() - budget.seconds())
            }
        }
    }

    fn peers(&self) -> Option<Arc<dyn crate::optimize::dissection::Peers>> {
        self.context.peers()
    }

    fn halts(&mut self, state: &CellState) -> bool {
        self.context.halts_cells(state)
    }

    fn report(&mut self, LevelReport { level, cells, error, multiple, unknowns }: &LevelReport) {
        let (left, seconds) = (self.work_left(*error).max(0.0), self.context.budget.seconds());
        let context = &mut *self.context;
        let (work, loss) = (context.budget.work() - self.start.0, error * error);
        context.steps += 1;
        let eased = if *multiple > 1.0 {
            format!(", with the highest derivatives {multiple:.1} times as large")
        } else {
            String::new()
        };
        context.note(&format!(
            "level {level} has {} and an estimated error of {error:.1e}{eased}",
            counted(*cells, "cell")
        ));
        context.observer.unknowns(unknowns);
        context.observer.progress(&Progress {
            stage: STAGE,
            step: *level,
            fraction: work / (work + left),
            loss,
            seconds,
        });
        context.state.history.push(Moment {
            step: context.steps,
            seconds,
            attempt: context.attempts.saturating_sub(1),
            stage: STAGE.to_owned(),
            terms: vec![TermMoment {
                name: "estimated error".to_owned(),
                loss,
                weight: None,
                band_weights: Vec::new(),
            }],
            unknowns: unknowns.clone(),
        });
    }
}
