//! Lowering an expression from the syntax tree into the pool, and checks on what results.
//!
//! Expressions nest, so these files call each other, as methods of the checker.

mod arithmetic;
mod calls;
mod complex;
mod derivatives;
mod finite;
mod forms;
mod integrals;
mod names;
mod normals;
mod reach;
mod sites;
mod special;
mod suffixes;
mod suggestions;
mod tables;
mod vectors;

pub use arithmetic::apply;
pub use finite::require_finite;
pub use normals::require_normals;
pub use reach::require_within_reach;
pub use suffixes::base_of_derivative;
