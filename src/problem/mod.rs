//! Syntax tree → checked problem: names resolved, expressions expanded, places and settings valid.

mod annotations;
mod blocks;
mod calls;
mod checker;
mod conditions;
mod declarations;
mod definition;
mod derivatives;
mod driver;
mod expressions;
mod files;
mod finite;
mod integrals;
mod interfaces;
mod jumps;
mod limits;
mod measurements;
mod names;
mod ntk;
mod options;
mod places;
mod quantities;
mod references;
mod resample;
pub mod settings;
mod shapes;
mod suggestions;
mod tables;
#[cfg(test)]
mod tests;
mod unknowns;
mod weights;

pub use annotations::Annotations;
#[cfg(test)]
pub use calls::built_in_names;
pub use definition::{Condition, Field, Integral, Kind, Kink, Problem, Reference, Unknown};
pub use driver::{Checked, check};
pub use limits::{MOST_CONDITIONS, MOST_PARAMETERS, too_many_conditions};
pub use ntk::MOST_KERNEL_POINTS;
pub use quantities::{Mean, Quantities, QuantityError, Solved, quantities};
