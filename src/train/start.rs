//! Starting from an earlier solution.
//!
//! Scales and built-in conditions change with a problem's constants, so the same parameters would
//! give other fields. The new ansatz is fitted to the earlier solution's values instead.

use serde::{Deserialize, Serialize};

use super::tuning::{
    CLOSE_FIT, FIT_LBFGS_HISTORY, FIT_LBFGS_STEPS, FIT_LEVENBERG_STEPS, MOST_DENSE_FIT_PARAMETERS,
    MOST_MATCHING_WIDENINGS,
};
use crate::analysis::FieldScale;
use crate::ansatz::Ansatz;
use crate::device::Machine;
use crate::geometry::{Points, Random};
use crate::model::NetworkModel;
use crate::optimize::{Local, Optimizer, StepStatus};
use crate::plan::{Effort, Plan, fits_in_memory};
use crate::problem::Problem;
use crate::problem::settings::Method;

/// What is kept of the earlier solution. Checkpoints hold it, so a resumed run does not need its folder.
#[derive(Clone, Serialize, Deserialize)]
pub struct Start {
    /// Points of the new problem's domain, whose data are the earlier solution's fields.
    pub samples: Points,
    /// The earlier solution's first window of time, if that is a whole network.
    pub window: Option<NetworkModel>,
}

impl Start {
    /// The earlier network's parameters, if it has the same layers.
    fn parameters_for(&self, ansatz: &Ansatz) -> Option<&[f64]> {
        let window = self.window.as_ref()?;
        (ansatz.layers() == window.ansatz.layers()).then_some(&window.parameters)
    }

    /// A plan scaled to the earlier fields, with the default network widened as the earlier one was.
    pub fn matching_plan(&self, problem: &Problem, plan: &Plan) -> Option<Plan> {
        let mut ranges = plan.scales.fields.clone();
        ranges
            .iter_mut()
            .zip(&self.samples.data)
            .for_each(|(range, values)| *range = FieldScale::spanning(values.iter().copied()));
        let grown = |growth| {
            Plan::new(
                problem,
                &Effort { growth, measured: Some(ranges.clone()), ..Effort::default() },
            )
            .ok()
        };
        let is_wider = (self.window.as_ref())
            .is_some_and(|window| window.parameters.len() > plan.ansatz.parameter_count());
        let growths = (1..=MOST_MATCHING_WIDENINGS).take_while(|_| is_wider && plan.retries > 0);
        growths
            .map_while(grown)
            .find(|wider| self.parameters_for(&wider.ansatz).is_some())
            .or_else(|| grown(0))
    }

    /// Parameters with which the plan's fields match the samples, found by least squares.
    pub fn parameters(&self, plan: &Plan, random: &mut Random) -> Vec<f64> {
        let mut parameters = match self.parameters_for(&plan.ansatz) {
            Some(earlier) => earlier.to_vec(),
            None => plan.initial_parameters(random),
        };
        let mut ansatz = plan.ansatz.clone();
        let mut misfits = Vec::new();
        for (index, scale) in plan.scales.fields.iter().enumerate().take(self.samples.data.len()) {
            let earlier = ansatz.pool.datum(index);
            let misfit = scale.size.recip() * (ansatz.fields[index] - earlier);
            misfits.push(ansatz.pool.build(misfit));
        }
        let residuals = misfits.len() * self.samples.count();
        let is_dense = parameters.len() <= MOST_DENSE_FIT_PARAMETERS
            && fits_in_memory(Method::Levenberg, parameters.len(), residuals);
        let mut objective = Local::new(Machine::for_values(&ansatz, misfits, &self.samples));
        let (method, steps) = match is_dense {
            true => (Method::Levenberg, FIT_LEVENBERG_STEPS),
            false => (Method::Lbfgs { history: FIT_LBFGS_HISTORY }, FIT_LBFGS_STEPS),
        };
        let mut optimizer = Optimizer::new(method, parameters.len());
        for _ in 0..steps {
            let step = optimizer.step(&mut objective, &mut parameters);
            let squares: f64 = step.residuals.iter().flatten().map(|misfit| misfit * misfit).sum();
            if step.status != StepStatus::Moved || squares < CLOSE_FIT * self.samples.count() as f64
            {
                break;
            }
        }
        parameters
    }
}
