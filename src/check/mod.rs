//! Syntax tree → checked problem: names resolved, expressions expanded, places and settings valid.
//!
//! `file` gives the order of the work. `statements` and `settings` read the tree, and have the `checker`
//! lower each expression in it by the methods in `expressions`. The checker is made of the small parts
//! in `state` and `derive`, which know nothing of it.

mod checker;
mod derive;
mod expressions;
mod file;
mod quantities;
mod sampling;
mod settings;
mod state;
mod statements;
#[cfg(test)]
mod tests;
mod tuning;

pub use file::{Checked, check};
pub use quantities::{QuantityError, Solved, output_names, quantities};
#[cfg(test)]
pub use state::{SPECIAL_FUNCTIONS, built_in_names};
pub use tuning::MOST_KERNEL_POINTS;
