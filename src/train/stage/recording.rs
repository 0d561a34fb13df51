//! What a stage records for the report: its history, and the tangent kernel.

use super::stage_run::StageRun;
use crate::train::attempt::Attempt;
use crate::train::context::Context;
use crate::train::ntk::TangentKernel;
use crate::train::trace::Moment;
use crate::train::tuning::ROWS_AT_ONE_SPACING;

impl StageRun<'_, '_> {
    pub(super) fn is_history_due(&self) -> bool {
        let (step, first) = (self.state.step, self.spacing.history);
        step == 1
            || step % (first * (1 + step / (first * ROWS_AT_ONE_SPACING)).next_power_of_two()) == 0
    }

    pub(super) fn write_history(&mut self, context: &mut Context) {
        if context.is_halted() {
            return;
        }
        self.sync_to_host();
        let unknowns = self.attempt.plan.ansatz.unknown_values(&self.attempt.fitted.parameters);
        context.observer.unknowns(&unknowns);
        context.state.history.push(Moment {
            unknowns,
            step: context.steps,
            seconds: context.budget.seconds(),
            attempt: context.attempts - 1,
            stage: self.stage.name().to_owned(),
            terms: self.attempt.collocation.history_entries(&self.state.losses),
        });
    }

    /// Keeps the kernel's spectra and blocks, if the problem asks for them at this step.
    pub(super) fn record_tangent_kernel(&mut self) {
        let (plan, steps) = (self.attempt.plan, self.attempt.fitted.steps);
        let is_done =
            self.attempt.fitted.spectra.last().is_some_and(|spectrum| spectrum.step == steps);
        if let Some(ntk) = plan.ntk.as_ref().filter(|ntk| !is_done && ntk.at.contains(&steps)) {
            self.sync_to_host();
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
}
