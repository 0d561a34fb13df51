//! Syntax tree → checked problem: names resolved, expressions expanded, places and settings valid.

mod annotations;
mod blocks;
mod calls;
mod checker;
mod conditions;
mod declarations;
mod derivatives;
mod expressions;
mod file;
mod files;
mod finite;
mod integrals;
mod interfaces;
mod jumps;
mod measurements;
mod names;
mod ntk;
mod options;
mod places;
mod quantities;
mod references;
mod resample;
mod shapes;
mod suggestions;
mod tables;
#[cfg(test)]
mod tests;
mod unknowns;
mod weights;

#[cfg(test)]
pub use calls::built_in_names;
pub use file::{Checked, check};
pub use ntk::MOST_KERNEL_POINTS;
pub use quantities::{QuantityError, Solved, quantities};
