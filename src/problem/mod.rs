//! Syntax tree → checked problem: names resolved, expressions expanded, places and settings valid.

mod definition;
pub mod settings;

pub use definition::{Condition, Field, Kind, Problem, Reference};
