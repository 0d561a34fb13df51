//! An evolution → slabs of time, each with its own tree of cells in space.
//!
//! A *march* solves slab after slab at one tolerance. Marches are repeated at ever tighter tolerances, and
//! the difference between two of them measures the error that builds up over the whole span.

mod aim;
mod attempt;
mod comparison;
mod delays;
mod errors;
mod evolution;
mod fit;
mod fitted;
mod grid;
mod march;
mod progress;
mod projection;
mod radau;
mod schedule;
mod setup;
mod shocks;
mod solve;
mod space;
mod stages;
mod state;
mod timeline;
mod trial;
mod tuning;
mod yardstick;

pub use self::evolution::Evolution;
pub use self::fit::fit_unknowns;
pub use self::solve::{Shocks, SlabSolution, SlabSolver};
pub use self::state::SlabState;
