//! The bars in the headers of `problems/`, and how a run is judged against them.
//!
//! The `problems` command and `tests/bars.rs` both use this module.

mod bar;
mod catalog;
mod judge;

pub use bar::Bar;
pub use catalog::{ProblemFile, problem_files};
pub use judge::Run;
