//! The one training loop. It owns limits, redraws, rollbacks and stopping; an optimizer supplies the step.

mod adaptation;
mod recording;
mod rollback;
mod stage_run;
mod steps;
mod stopping;

pub use self::stage_run::StageRun;
