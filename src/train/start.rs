//! Starting from an earlier solution.
//!
//! Scales and built-in conditions change with a problem's constants, so the same parameters would
//! give other fields. The new model is fitted to the earlier solution's values instead.

use serde::{Deserialize, Serialize};

use super::optimizer::{self, Local, Outcome};
use super::window::Window;
use crate::device::Machine;
use crate::geometry::{Points, Random};
use crate::plan::{Effort, FieldScale, MOST_DENSE_PARAMETERS, Model, Plan};
use crate::problem::Problem;
use crate::problem::settings::Method;

/// A mean square that leaves nothing for the fit to do.
const CLOSE: f64 = 1e-14;
const MOST_GROWTH: usize = 8;

#[derive(Clone, Serialize, Deserialize)]
pub struct Start {
    /// Points of the new problem's domain, whose data are the earlier solution's fields.
    pub samples: Points,
    /// Its first window.
    pub window: Window,
}

impl Start {
    fn is_shaped_like(&self, model: &Model) -> bool {
        model.layers() == self.window.model.layers()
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
        let is_wider = self.window.parameters.len() > plan.model.parameter_count();
        let growths = (1..=MOST_GROWTH).take_while(|_| is_wider && plan.retries > 0);
        growths
            .map_while(grown)
            .find(|wider| self.is_shaped_like(&wider.model))
            .or_else(|| grown(0))
    }

    pub fn parameters(&self, plan: &Plan, random: &mut Random) -> Vec<f64> {
        let mut parameters = match self.is_shaped_like(&plan.model) {
            true => self.window.parameters.clone(),
            false => plan.initial_parameters(random),
        };
        let mut model = plan.model.clone();
        let mut misfits = Vec::new();
        for (index, scale) in plan.scales.fields.iter().enumerate().take(self.samples.data.len()) {
            let earlier = model.pool.datum(index);
            let misfit = model.pool.sub(model.fields[index], earlier);
            misfits.push(model.pool.scale(scale.size.recip(), misfit));
        }
        let mut objective = Local::new(Machine::for_values(&model, misfits, &self.samples));
        let (method, steps) = match parameters.len() <= MOST_DENSE_PARAMETERS / 2 {
            true => (Method::Levenberg, 40),
            false => (Method::Lbfgs { history: 20 }, 300),
        };
        let mut optimizer = optimizer::new(method, parameters.len());
        for _ in 0..steps {
            let step = optimizer.step(&mut objective, &mut parameters);
            let squares: f64 = step.residuals.iter().flatten().map(|misfit| misfit * misfit).sum();
            if step.outcome != Outcome::Moved || squares < CLOSE * self.samples.count() as f64 {
                break;
            }
        }
        parameters
    }
}
