//! Files of named arrays. Each format gives a list of entries, and `grid` turns those into columns.

mod elements;
mod grid;
pub mod mat4;
pub mod mat5;
pub mod mat73;
pub mod numpy;

pub use grid::flatten;
