//! Plan → trained parameters: the loop, the optimizers, the self-adaptive weights and the verdict.

mod attempt;
mod budget;
mod collocation;
mod optimizer;
mod progress;
mod weights;

use std::time::Duration;

use rand::SeedableRng;

use self::attempt::{Aim, Attempt, Context};
use self::budget::Budget;
pub use self::progress::{Diverged, Observer, Progress, Stop};
use crate::device::{Device, InstructionSet};
use crate::geometry::Random;
use crate::plan::{Effort, Plan};
use crate::problem::Problem;
use crate::problem::settings::Precision;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub set: InstructionSet,
}

impl Options {
    fn device(&self, precision: Precision) -> Device {
        Device::Cpu(self.set, precision)
    }
}

pub fn train(problem: &Problem, options: &Options, observer: &mut dyn Observer) -> Result<(Plan, Vec<f64>, Stop), Diverged> {
    let context = &mut Context { options, observer, random: Random::seed_from_u64(options.seed), budget: Budget::new(options.time_limit), steps: 0 };
    let plan = Plan::new(problem, &Effort::default());
    let mut parameters = plan.initial_parameters(&mut context.random);
    let march = crate::tune("march", 1.0) as usize;
    let mut stop = Stop::Steps;
    for part in 1..=march {
        let mut domain = problem.domain.clone();
        if let Some(time) = domain.time() { let v = &mut domain.variables[time]; v.high = v.low + v.length() * part as f64 / march as f64; }
        let mut attempt = Attempt::new(&plan, domain, parameters, context);
        let aim = Aim { residual: if part < march { crate::tune("partial", 1e-3) } else { crate::tune("target", 1e-10) }, improvement: if part < march { 2.0 } else { crate::tune("improve", 1.2) }, until: 1.0 };
        stop = attempt.run(&plan.stages[usize::from(part > 1)..], aim, context)?;
        parameters = attempt.parameters;
    }
    Ok((plan, parameters, stop))
}
