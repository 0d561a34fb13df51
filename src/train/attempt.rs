//! One plan trained through its stages. This is the one loop: it owns limits, redraws and stopping.

use super::budget::Budget;
use super::collocation::Collocation;
use super::measurement::POOR_RESIDUAL;
use super::optimizer::{self, Outcome};
use super::{Diverged, Observer, Progress, Stop};
use crate::device::{Backend, Machine};
use crate::geometry::Random;
use crate::graph::Goal;
use crate::plan::{Plan, Stage};
use crate::problem::settings::Method;
use crate::symbolic::format_number;

/// A stage has levelled off when the last third of its checks, and at least so many, gained less than this factor.
const IMPROVEMENT: f64 = 1.5;
const FEWEST_CHECKS: usize = 5;
/// A residual this many times larger on fresh points than in training calls for more points.
const OVERFIT: f64 = 3.0;

/// What a run's attempts share.
pub struct Context<'a> {
    pub backend: Backend,
    pub observer: &'a mut dyn Observer,
    pub random: Random,
    pub budget: Budget,
    pub steps: usize,
}

pub struct Attempt<'a> {
    plan: &'a Plan,
    collocation: Collocation<'a>,
    pub parameters: Vec<f64>,
}

/// When an open-ended stage has done enough.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// A residual on fresh points that needs no improving.
    pub residual: f64,

    /// The fraction of the budget at which to stop.
    pub until: f64,
    /// An earlier one that applies while the residual is poor.
    pub until_if_poor: Option<f64>,
}

/// The residual on fresh points at each check, and the parameters that gave the least.
struct Record {
    fresh: Machine,
    least: Vec<f64>,
    best: Vec<f64>,
}

impl Record {
    /// Gives the residual.
    fn check(&mut self, parameters: &[f64]) -> f64 {
        let residual = self.fresh.run(Goal::Values, parameters).loss().sqrt();
        let so_far = self.least.last().copied().unwrap_or(f64::INFINITY);
        if residual < so_far {
            self.best = parameters.to_vec();
        }
        self.least.push(residual.min(so_far));
        residual
    }

    fn is_poor(&self) -> bool {
        self.least.last().is_some_and(|&least| least > POOR_RESIDUAL)
    }

    fn is_finished(&self, aim: Aim) -> bool {
        let checks = self.least.len();
        let latest = self.least[checks - 1];
        let window = (checks / 3).max(FEWEST_CHECKS);
        latest <= aim.residual
            || (checks > window && self.least[checks - 1 - window] < IMPROVEMENT * latest)
    }
}

impl<'a> Attempt<'a> {
    pub fn new(plan: &'a Plan, parameters: Vec<f64>, context: &mut Context) -> Self {
        let device = context.backend.device(plan.stages[0].precision);
        Attempt {
            plan,
            collocation: Collocation::new(plan, device, &mut context.random),
            parameters,
        }
    }

    /// Runs the stages, which share the budget so that the last one still runs.
    pub fn run(
        &mut self,
        stages: &[Stage],
        aim: Aim,
        context: &mut Context,
    ) -> Result<Stop, Diverged> {
        let mut stop = Stop::Steps;
        for (index, stage) in stages.iter().enumerate() {
            let used = context.budget.used();
            let until = used + (aim.until - used) / (stages.len() - index) as f64;
            stop = self.run_stage(stage, Aim { until, ..aim }, context)?;
            if stop == Stop::Interrupted {
                break;
            }
        }
        Ok(stop)
    }

    fn run_stage(
        &mut self,
        stage: &Stage,
        aim: Aim,
        context: &mut Context,
    ) -> Result<Stop, Diverged> {
        let Attempt { plan, collocation, parameters } = self;
        collocation.machine = collocation.machine.on(context.backend.device(stage.precision));
        let mut optimizer = optimizer::new(stage.method, parameters.len());

        // A stage of fixed length on fixed points ends where it ends, as in the paper.
        let mut record = (stage.steps.is_none() || stage.redraw > 0).then(|| Record {
            fresh: collocation.fresh(2, &mut context.random),
            least: Vec::new(),
            best: parameters.clone(),
        });
        let check_every = if stage.method == Method::Levenberg { 10 } else { 500 };
        let (mut step, mut was_stuck, mut loss) = (0, false, f64::INFINITY);
        let stop = loop {
            if let Some(record) = record.as_mut().filter(|_| step % check_every == 0) {
                if record.check(parameters) > OVERFIT * f64::sqrt(loss) && stage.steps.is_none() {
                    collocation.thicken();
                }

                if stage.steps.is_none() && record.is_finished(aim) {
                    break Stop::Converged;
                } else if stage.steps.is_none()
                    && record.is_poor()
                    && aim.until_if_poor.is_some_and(|until| context.budget.used() >= until)
                {
                    break Stop::Stalled;
                }
            }
            if Some(step) == stage.steps {
                break Stop::Steps;
            } else if context.observer.should_stop() {
                break Stop::Interrupted;
            } else if step > 0
                && (stage.steps.is_none() || context.budget.has_time_limit())
                && context.budget.used() >= aim.until
            {
                break context.budget.exhausted();
            }
            if stage.redraw > 0 && (step % stage.redraw == 0 || was_stuck) {
                collocation.redraw(parameters, &mut context.random);
                optimizer.forget_values();
            }

            let taken = optimizer.step(&mut collocation.machine, parameters);
            match taken.outcome {
                Outcome::NotFinite => {
                    return Err(divergence(plan, collocation, &taken.residuals, stage, step));
                }
                Outcome::Stuck if was_stuck || stage.redraw == 0 => break Stop::Converged,
                outcome => was_stuck = outcome == Outcome::Stuck,
            }
            if let Method::Adam { .. } = stage.method {
                collocation.ascend(&taken.residuals);
            }
            step += 1;
            let work = optimizer.take_work()
                + collocation.take_work()
                + record.as_mut().map_or(0.0, |record| record.fresh.take_work());
            if stage.steps.is_none() {
                context.budget.spend(work);
            }
            let mean_square = |values: &Vec<f64>| {
                values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64
            };
            loss = taken.residuals.iter().map(mean_square).sum();
            let seconds = context.budget.seconds();
            let fraction =
                stage.steps.map_or(context.budget.used(), |steps| step as f64 / steps as f64);
            context.observer.progress(&Progress {
                stage: stage.name(),
                step,
                fraction,
                loss,
                seconds,
            });
        };
        context.steps += step;
        if let Some(mut record) = record {
            record.check(parameters);
            *parameters = record.best;
        }
        Ok(stop)
    }
}

/// Names the first term and point whose residual is not finite.
fn divergence(
    plan: &Plan,
    collocation: &Collocation,
    residuals: &[Vec<f64>],
    stage: &Stage,
    step: usize,
) -> Diverged {
    let terms = plan
        .groups
        .iter()
        .zip(&collocation.points)
        .flat_map(|(group, points)| group.terms.iter().map(move |term| (term, points)));
    let culprit = terms.zip(residuals).find_map(|((term, points), residuals)| {
        let point = points.point(residuals.iter().position(|residual| !residual.is_finite())?);
        let pin = |(name, value): (String, f64)| format!("{name} = {}", format_number(value));
        let pins: Vec<String> = plan.model.domain.names().into_iter().zip(point).map(pin).collect();
        Some((format!("the residual of `{}`", term.name), format!(" at {},", pins.join(", "))))
    });
    let (what, place) =
        culprit.unwrap_or_else(|| ("the gradient of the loss".to_owned(), String::new()));
    Diverged { what, place, stage: stage.name(), step }
}
