//! Plan → trained parameters for the whole network: the self-adaptive loop, on one process or several.

mod aim;
mod attempt;
mod bench;
mod budget;
pub mod cluster;
mod context;
mod data_weights;
mod descent;
mod fitted_parameters;
mod location;
mod ntk;
mod objective;
mod points;
mod progress;
mod resident;
mod sequence;
mod stage;
mod start;
mod state;
mod stop;
#[cfg(test)]
mod tests;
mod trace;
mod tuning;
mod validation;

pub use self::aim::{Aim, Deadline};
pub use self::bench::time_adam_step;
pub use self::context::{Context, Options};
pub use self::ntk::TangentKernel;
pub use self::progress::{Observer, Progress};
pub use self::sequence::train_stages;
pub use self::start::Start;
pub use self::state::{CellRecord, Fitted, TrainingState};
pub use self::stop::{Diverged, Stop};
pub use self::trace::{Block, Moment, Spectrum, TermMoment, TermTrace, Trace, Weighted};
pub use self::tuning::TIME_BANDS;
