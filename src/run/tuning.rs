//! A run's defaults and limits.

use std::time::Duration;

// Defaults

/// A fixed seed, so that the same command gives the same result.
pub const DEFAULT_SEED: u64 = 0;
/// Each restart is a whole training, so there is only one unless more are asked for.
pub const DEFAULT_RESTARTS: usize = 1;
/// In bytes, for each thread of the pool. The whole run takes place on one of them, so it gets the
/// usual stack of a main thread rather than Rust's 2 MiB.
pub const STACK_SIZE: usize = 8 << 20;
/// Points at which an earlier solution is sampled, for the new network to be fitted to. They must
/// outnumber the parameters that Levenberg-Marquardt fits, and every checkpoint holds them.
pub const START_POINTS: usize = 4096;

/// Reading and checking the problem count towards a time limit, up to this share of it. A limit that they
/// use up cannot be kept anyway, and should still give some training.
pub const LARGEST_PREPARATION: f64 = 0.75;

// Checkpoints

/// From the end of one checkpoint to the step after which the next is made. It is about the most
/// work that a kill can lose, and a shorter one would spend more of the run on writing.
pub const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(5);
/// In MiB. The largest matrix that `broyden` may keep takes a little over half of it.
pub const LARGEST_CHECKPOINT: u64 = 16_384;

// Messages

/// Changes listed when a run cannot resume. Another file altogether would fill the screen.
pub const MOST_CHANGES_SHOWN: usize = 12;
/// The summary shows the scatter of measurements once it is this share of their misfit. Less does
/// little to explain the misfit.
pub const NOTABLE_SCATTER: f64 = 0.5;
/// Of three or more unknowns, the text shows only pairs with a stronger correlation. JSON has them all.
pub const NOTABLE_CORRELATION: f64 = 0.5;

/// In MiB, the largest report or summary that a loaded solution keeps. They take a few at most.
pub const LARGEST_KEPT_FILE: u64 = 256;
