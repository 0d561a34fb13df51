//! The one training loop. It owns limits, redraws, rollbacks and stopping; an optimizer supplies the step.

use super::Aim;
use super::attempt::Attempt;
use super::context::Context;
use super::descent::Descent;
use super::ntk::{TangentKernel, mean_traces};
use super::state::{Course, Sound};
use super::trace::Moment;
use super::validation::Validation;
use super::{Diverged, Progress, Stop};
use crate::assess::Misfit;
use crate::device::Machine;
use crate::geometry::Random;
use crate::graph::Goal;
use crate::optimize::{OptimizerState, StepStatus};
use crate::plan::{Role, Stage, Weighting};
use crate::problem::settings::Method;

/// A residual this many times larger on fresh points than in training calls for more points.
const OVERFIT: f64 = 3.0;
const MOST_ROLLBACKS: i32 = 3;
/// Each rollback multiplies Adam's rate by this.
const CAUTION: f64 = 0.25;
/// A state whose loss has grown this much is on its way to infinity, and not one to go back to.
const BLOW_UP: f64 = 1e3;
/// Steps between updates of the weights that balance the kernel's traces.
const BALANCE_EVERY: usize = 100;
/// The history's rows come twice as far apart after each so many.
const ROWS_AT_ONE_SPACING: usize = 250;

/// Steps between the things that are done now and then.
struct Spacing {
    check: usize,
    sound_state: usize,
    history: usize,
}

pub struct Running<'a, 'plan> {
    attempt: &'a mut Attempt<'plan>,
    stage: &'plan Stage,
    course: Course,
    descent: Descent,
    /// At the validation's points.
    fresh: Option<Machine>,
    spacing: Spacing,
}

impl<'a, 'plan> Running<'a, 'plan> {
    pub fn new(
        attempt: &'a mut Attempt<'plan>,
        course: Course,
        optimizer: OptimizerState,
        context: &Context,
    ) -> Self {
        let (stage, collocation) = (&attempt.stages[course.stage], &mut attempt.collocation);
        collocation.machine = collocation.machine.on(context.backend.device(stage.precision));
        let fresh =
            course.validation.as_ref().map(|validation| collocation.precise_at(&validation.points));
        let team = context.team(attempt.plan, stage);
        let spacing = match stage.method {
            Method::Levenberg => Spacing { check: 10, sound_state: 1, history: 1 },
            // Each of these gathers all the weights from the ranks.
            Method::Adam { .. } if team.is_some() => {
                Spacing { check: 500, sound_state: 500, history: 500 }
            }
            _ => Spacing { check: 500, sound_state: 100, history: 20 },
        };
        let descent = Descent::new(optimizer, collocation, team);
        let mut running = Running { attempt, stage, course, descent, fresh, spacing };
        // Setting up is free, so that a resumed stage spends what an unbroken one does.
        running.take_work();
        running
    }

    pub fn run(mut self, aim: Aim, context: &mut Context) -> Result<Stop, Diverged> {
        let stop = loop {
            let (plan, stages) = (self.attempt.plan, self.attempt.stages);
            let pause = || {
                self.settle();
                self.attempt.pause(&self.course, self.descent.save())
            };
            if context.halts(plan, stages, pause) {
                break Stop::Interrupted;
            }
            self.study_kernel();
            let mut stop = self.reason_to_stop(aim, context);
            if stop.is_none() {
                self.renew_points(&mut context.random);
                stop = self.step(context)?;
            }
            match stop {
                Some(Stop::Converged) if self.ease_data_weights().is_some() => {}
                Some(stop) => break stop,
                None => {}
            }
        };
        self.settle();
        if self.course.step > 0 && !self.is_history_due() {
            self.write_history(context);
        }
        if let Some((mut validation, mut fresh)) = self.course.validation.zip(self.fresh) {
            validation.check(&mut fresh, &self.attempt.fitted.parameters);
            self.attempt.fitted.parameters = validation.best;
        }
        Ok(stop)
    }

    fn settle(&mut self) {
        self.descent.settle(&mut self.attempt.collocation, &mut self.attempt.fitted.parameters);
    }

    fn loss(&self, losses: &[f64]) -> f64 {
        losses
            .iter()
            .zip(self.attempt.collocation.importances())
            .map(|(loss, importance)| loss * importance)
            .sum()
    }

    /// Once an open-ended stage has slowed, weights its data anew if that would help, and starts a new validation.
    fn ease_data_weights(&mut self) -> Option<()> {
        let plan = self.attempt.plan;
        (self.stage.steps.is_none() && plan.terms().any(|term| term.role == Role::Data))
            .then_some(())?;
        self.settle();
        let (validation, fresh) = self.course.validation.as_mut().zip(self.fresh.as_mut())?;
        let Attempt { collocation, fitted, .. } = self.attempt;
        let evaluation = fresh.run(Goal::Values, &validation.best);
        let (mut physics, mut misfit) = (0.0, Misfit::default());
        let terms =
            plan.groups.iter().flat_map(|group| group.terms.iter().map(move |term| (group, term)));
        for (((group, term), values), loss) in terms.zip(&evaluation.values).zip(&evaluation.losses)
        {
            if let Some(points) = group.place.measured() {
                misfit.add(Misfit::new(&plan.ansatz.domain, points, values));
            } else if term.role == Role::Physics {
                physics += loss;
            }
        }
        fitted.data_weights = fitted.data_weights.eased(
            physics,
            misfit,
            plan.terms().any(|term| term.role == Role::Smoothness),
        )?;
        fitted.parameters = validation.best.clone();
        collocation.set_data_weights(fitted.data_weights);
        *fresh = collocation.precise_at(&validation.points);
        *validation = Validation::new(std::mem::take(&mut validation.points), &fitted.parameters);
        self.attempt.sound = None;
        self.course.was_stuck = false;
        self.descent.forget_values();
        self.take_work();
        Some(())
    }

    fn take_work(&mut self) -> f64 {
        self.descent.take_work()
            + self.attempt.collocation.take_work()
            + self.fresh.as_mut().map_or(0.0, Machine::take_work)
    }

    fn reason_to_stop(&mut self, aim: Aim, context: &Context) -> Option<Stop> {
        let (step, is_open, budget) =
            (self.course.step, self.stage.steps.is_none(), &context.budget);
        if self.fresh.is_some() && step % self.spacing.check == 0 {
            self.settle();
            let in_training = self.loss(&self.course.losses).sqrt();
            let (validation, fresh) = self.course.validation.as_mut().zip(self.fresh.as_mut())?;
            let residual = validation.check(fresh, &self.attempt.fitted.parameters);
            if is_open && step > 0 && residual > OVERFIT * in_training {
                self.attempt.collocation.thicken();
            }
            let is_overdue = aim.until_if_poor.is_some_and(|until| budget.used() >= until);
            if is_open && validation.is_finished(aim.residual) {
                return Some(Stop::Converged);
            } else if is_open && validation.is_poor() && is_overdue {
                return Some(Stop::Stalled);
            } else if validation.has_slowed() {
                self.ease_data_weights();
            }
        }
        let (before, sharing) = self.course.share;
        let is_spent = budget.used() >= before + (aim.until - before) / sharing;
        if Some(step) == self.stage.steps {
            Some(Stop::Steps)
        } else {
            (step > 0 && (is_open || budget.has_time_limit()) && is_spent)
                .then(|| budget.exhausted())
        }
    }

    /// Whatever changes the points or their weights from outside, when it is due.
    fn renew_points(&mut self, random: &mut Random) {
        let (plan, step, is_min_max) =
            (self.attempt.plan, self.course.step, self.stage.is_min_max());
        let redraws =
            self.stage.redraw > 0 && (step % self.stage.redraw == 0 || self.course.was_stuck);
        let resample =
            plan.resample.filter(|resample| is_min_max && step > 0 && step % resample.every == 0);
        let balances = is_min_max
            && step % BALANCE_EVERY == 0
            && plan.terms().any(|term| term.weighting == Weighting::Balanced);
        if !redraws && resample.is_none() && !balances {
            return;
        }
        self.settle();
        let Attempt { collocation, fitted, .. } = self.attempt;
        if redraws {
            collocation.redraw(&fitted.parameters, random);
        }
        if let Some(resample) = resample {
            collocation.resample(resample.process, random);
        }
        if balances {
            collocation.balance(&mean_traces(
                &plan.ansatz,
                &fitted.parameters,
                &collocation.terms(),
            ));
        }
        self.descent.forget_values();
    }

    fn study_kernel(&mut self) {
        let (plan, steps) = (self.attempt.plan, self.attempt.fitted.steps);
        let is_done =
            self.attempt.fitted.spectra.last().is_some_and(|spectrum| spectrum.step == steps);
        if let Some(ntk) = plan.ntk.as_ref().filter(|ntk| !is_done && ntk.at.contains(&steps)) {
            self.settle();
            let Attempt { collocation, fitted, .. } = self.attempt;
            let kernel = TangentKernel::new(
                &plan.ansatz,
                &fitted.parameters,
                &collocation.terms(),
                ntk.points,
            );
            fitted.spectra.extend(kernel.spectra(steps));
            fitted.blocks.extend(kernel.blocks(steps));
        }
    }

    fn step(&mut self, context: &mut Context) -> Result<Option<Stop>, Diverged> {
        let before = (self.course.step.is_multiple_of(self.spacing.sound_state)).then(|| {
            self.settle();
            (self.attempt.fitted.parameters.clone(), self.attempt.collocation.sample.clone())
        });
        let taken =
            self.descent.step(&mut self.attempt.collocation, &mut self.attempt.fitted.parameters);
        match taken.status {
            StepStatus::NotFinite => return self.roll_back(context),
            StepStatus::Stuck if self.course.was_stuck || self.stage.redraw == 0 => {
                return Ok(Some(Stop::Converged));
            }
            status => self.course.was_stuck = status == StepStatus::Stuck,
        }
        let (loss, sound) = (self.loss(&taken.losses), &mut self.attempt.sound);
        if let Some((parameters, sample)) = before
            && sound.as_ref().is_none_or(|earlier| loss <= BLOW_UP * earlier.loss)
        {
            *sound = Some(Sound { parameters, sample, loss });
        }
        self.course.losses = taken.losses;
        self.count_step(context);
        if self.is_history_due() {
            self.write_history(context);
        }
        let (step, budget) = (self.course.step, &context.budget);
        let fraction = self.stage.steps.map_or(budget.used(), |steps| step as f64 / steps as f64);
        let progress =
            Progress { stage: self.stage.name(), step, fraction, loss, seconds: budget.seconds() };
        context.observer.progress(&progress);
        Ok(None)
    }

    fn count_step(&mut self, context: &mut Context) {
        self.course.step += 1;
        self.attempt.fitted.steps += 1;
        context.steps += 1;
        let work = self.take_work();
        if self.stage.steps.is_none() {
            context.budget.spend(work);
        }
    }

    /// Goes back to the last sound state with a fresh, more cautious optimizer, or in the end gives up there.
    fn roll_back(&mut self, context: &mut Context) -> Result<Option<Stop>, Diverged> {
        self.settle();
        let Attempt { collocation, fitted, sound, .. } = self.attempt;
        let (what, place) = collocation.culprit(&fitted.parameters);
        let cause =
            Diverged { what, place, stage: self.stage.name().to_owned(), step: self.course.step };
        let Some(Sound { parameters, sample, .. }) = sound.clone() else { return Err(cause) };
        fitted.parameters = parameters;
        collocation.set_sample(sample);
        self.course.rollbacks += 1;
        let mut method = self.stage.method;
        if let Method::Adam { rate, .. } = &mut method {
            *rate *= CAUTION.powi(self.course.rollbacks);
        }
        let team = context.team(collocation.plan, self.stage);
        self.descent =
            Descent::new(OptimizerState::new(method, fitted.parameters.len()), collocation, team);
        let gives_up = self.course.rollbacks > MOST_ROLLBACKS;
        let sequel = if gives_up { "ended the stage at" } else { "went back to" };
        let message = format!("{cause}; training {sequel} the last good state");
        context.note(&message);
        context.state.rollbacks.push(message);
        // The failed step counts, so that what was due before it is not done twice.
        self.count_step(context);
        Ok(gives_up.then_some(Stop::NotFinite))
    }

    fn is_history_due(&self) -> bool {
        let (step, first) = (self.course.step, self.spacing.history);
        step == 1
            || step % (first * (1 + step / (first * ROWS_AT_ONE_SPACING)).next_power_of_two()) == 0
    }

    fn write_history(&mut self, context: &mut Context) {
        if context.is_halted() {
            return;
        }
        self.settle();
        let unknowns = self.attempt.plan.ansatz.unknown_values(&self.attempt.fitted.parameters);
        context.observer.unknowns(&unknowns);
        context.state.history.push(Moment {
            unknowns,
            step: context.steps,
            seconds: context.budget.seconds(),
            attempt: context.attempts - 1,
            stage: self.stage.name().to_owned(),
            terms: self.attempt.collocation.moments(&self.course.losses),
        });
    }
}
