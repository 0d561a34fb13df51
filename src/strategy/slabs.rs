//! One solve in slabs of time, within the run's budget and checkpoints.

use std::sync::Arc;

use super::cells::SolvedWithCells;
use super::host::{Run, stop_for};
use super::tuning::{SLAB_BUDGETS, SLAB_SHARE_OF_THE_ERROR};
use crate::analysis::Expectations;
use crate::assess::{Measurement, OwnEstimate, Verdict};
use crate::cells::{Ending, Evolution, Limits, Shocks, SlabSolution, SlabSolver, fit_unknowns};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::train::Context;

/// `None` if not even one slab was solved.
pub fn solve_with_slabs(
    problem: &Problem,
    evolution: Evolution,
    plan: &Plan,
    context: &mut Context,
) -> Option<SolvedWithCells> {
    let (time, mut run) = (
        evolution.axes(),
        Run::new(context, SLAB_BUDGETS[evolution.axes()], problem.settings.train.tolerance),
    );
    let mut state = run.context.recall_cells().unwrap_or_default();
    let limits =
        Limits { tolerance: SLAB_SHARE_OF_THE_ERROR * run.limits().tolerance, ..run.limits() };
    let (mut fitted, mut evolution, mut statistics) = (problem.clone(), Some(evolution), None);
    if !problem.unknowns.is_empty() {
        evolution = fit_unknowns(problem, &mut state, limits, &mut run).and_then(|fit| {
            fitted.set_guesses(&fit.values);
            statistics = Some(fit.statistics(&fitted));
            Evolution::of(&fitted).ok()
        });
    }
    let solved = evolution
        .and_then(|evolution| SlabSolver::new(&fitted, evolution).solve(state, limits, &mut run));
    run.finish();
    // Measurements beyond the end of a solution could not be judged.
    let SlabSolution { mut model, reach, estimate, mut freedom, ending, shocks } =
        solved.filter(|solved| solved.reach == 1.0 || !problem.has_data())?;
    freedom.truncate(problem.fields.len());
    freedom.extend(problem.unknowns.iter().map(|_| 0.0));
    let error = estimate.largest();

    // The conditions are judged in the plan's pool, which lacks the expressions that were fitted.
    let part = Problem { domain: model.domain.clone(), ..problem.clone() };
    let expected = Expectations { domain: &part.domain, ..plan.expectations() };
    let measurement =
        Measurement::new(&part, expected, Arc::new(model.clone()), |_| false, &mut context.random);
    let mut verdict = Verdict::with_own_estimate(
        &measurement,
        OwnEstimate { estimate, freedom, fit: statistics },
    );
    if let Some(shocks) = shocks {
        explain(&shocks, &problem.domain.variables[time].name, &mut verdict);
    }
    if reach < 1.0 {
        let cause = match ending {
            Ending::OutOfWork => "the time ran out; a longer `--time-limit` would go further",
            Ending::OutOfMemory => "going on would take too much memory",
            Ending::Halted => "the run was interrupted",
            _ => {
                "no step from there could be solved; the solution may blow up, or leave the range in which the equations make sense"
            }
        };
        verdict.fall_short(&part.domain, cause);
    }
    model.field_names.truncate(problem.stated_fields().len());
    let stop = stop_for(ending, error, context);
    Some(SolvedWithCells {
        model: Arc::new(model),
        verdict,
        stop,
        error: if reach < 1.0 { f64::INFINITY } else { error },
    })
}

fn explain(
    Shocks { time, viscosity, mean_error, unbalanced }: &Shocks,
    variable: &str,
    verdict: &mut Verdict,
) {
    let in_the_mean = mean_error.map_or(String::new(), |error| format!("; most of the error is in the smeared jumps, and in the L1 norm it is about {error:.0e}"));
    verdict.notes.push(format!(
        "the solution has a shock or a jump from about {variable} = {time:.3e}, so each equation for a conserved quantity q got the term \
         {viscosity:.1e}*laplacian(q), and a field without a boundary condition got dn = 0{in_the_mean}"
    ));
    verdict.warnings.extend(unbalanced.iter().map(|name| {
        format!(
            "a shock forms, but `{name}` is not written as a balance, so the shock's speed may not be the one you mean; write it as \
             diff(q, {variable}) + diff(flux, x) = source for the quantity q that is conserved, as in u_t + diff(u^2/2, x) = 0 for u_t + u*u_x = 0"
        )
    }));
}
