//! One level: a tree's equations solved, and their error estimated.

use super::estimate::{Estimate, freedom, peclet_number};
use super::mesh::Mesh;
use super::newton::Newton;
use super::sizes::{measure, spreads};
use super::state::CellState;
use super::system::System;
use super::tuning::{
    FIRMNESSES, FIT_GOAL, LINEAR_GOAL, MOST_SURPRISE, NEWTON_GOAL, NEWTON_SHARE_OF_TOLERANCE,
    PASSES_OF_AN_ESTIMATE,
};
use super::values::Weights;
use crate::device::Machine;
use crate::symbolic::{Expr, Node};

pub struct Level {
    pub weights: Weights,
    pub estimate: Estimate,
    /// For each field, how much of its size it could change by without any residual.
    pub freedom: Vec<f64>,
    /// The fields' sizes as this level has them, and whether they are out of proportion to those it assumed.
    pub sizes: Vec<f64>,
    pub is_out_of_proportion: bool,
    pub peclet_number: f64,
    pub unknowns: Vec<(String, f64)>,
}

impl Level {
    /// Solves the state's tree from its weights. Also gives the work done, even if it did not converge.
    pub fn solve(
        system: &System,
        mesh: &Mesh,
        machines: &mut [Machine],
        state: &mut CellState,
        tolerance: f64,
        most_work: f64,
    ) -> (Option<Level>, f64) {
        let mut weights: Weights =
            mesh.cells.iter().map(|cell| state.tree.cell(cell.id).weights.clone()).collect();
        let (sizes, firmness, continuation) =
            (&state.sizes, FIRMNESSES[state.firmness], &mut state.continuation);
        let mut newton = Newton {
            mesh,
            machines,
            sizes,
            firmness,
            stiffening: continuation.multiple - 1.0,
            work: 0.0,
            most_work,
        };
        if !system.is_linear
            && state.kept.is_none()
            && !system.domain.has_time
            && continuation.stiffen_for(peclet_number(mesh, &newton.values(&weights, 0.0)))
        {
            newton.stiffening = continuation.multiple - 1.0;
        }
        let finest = if system.has_data { FIT_GOAL } else { NEWTON_SHARE_OF_TOLERANCE * tolerance };
        let goal =
            finest.max(NEWTON_GOAL * state.errors.last().map_or(1.0, |error| error.min(1.0)));
        let linearised = match system.is_linear {
            true => newton.solve_linear(&mut weights, goal.min(LINEAR_GOAL)),
            false if continuation.needs_pseudo_time() && !newton.settle(&mut weights) => None,
            false => newton.solve_damped(&mut weights, goal, system.has_data),
        };
        let Some(linearised) = linearised else { return (None, newton.work) };

        let values = newton.values(&weights, 0.0);
        let mut estimate = Estimate::new(mesh, &linearised, &values.residuals(mesh), sizes);
        let found = measure(mesh, &weights, &values, sizes);
        // The residuals were relative to the sizes assumed, which the first level may show to be far off.
        let varying = (0..sizes.len()).filter(|&field| !system.fields[field].axes.is_empty());
        let surprises = varying.map(|field| sizes[field] / found[field]);
        let surprise = surprises.clone().reduce(f64::max).unwrap_or(1.0);
        (estimate.error, estimate.leak) = (estimate.error * surprise, estimate.leak * surprise);
        let level = Level {
            freedom: freedom(mesh, &linearised, &found),
            is_out_of_proportion: surprises.clone().any(|other| surprise > MOST_SURPRISE * other),
            peclet_number: peclet_number(mesh, &values),
            unknowns: unknown_values(system, mesh, &weights),
            sizes: found,
            estimate,
            weights,
        };
        (Some(level), newton.work + PASSES_OF_AN_ESTIMATE * mesh.work_of_a_pass())
    }
}

fn unknown_values(system: &System, mesh: &Mesh, weights: &Weights) -> Vec<(String, f64)> {
    let (spreads, pool) = (spreads(mesh, weights), &mut system.pool.clone());
    let value = |(name, expr): &(String, Expr)| {
        let value = pool.substitute(*expr, |pool, node| match node {
            Node::Field(reference) => Some(pool.number(spreads[reference.field][0])),
            _ => None,
        });
        (name.clone(), pool.as_number(value).unwrap_or(f64::NAN))
    };
    system.unknowns.iter().map(value).collect()
}
