//! Lowering an expression from the syntax tree into the pool, and checks on what results.
//!
//! Expressions nest, so these files call each other, as methods of the checker.

mod arithmetic;
mod calls;
mod derivatives;
mod finite;
mod forms;
mod names;
mod normals;
mod sites;
mod special;
mod suffixes;
mod suggestions;
mod tables;

pub use arithmetic::apply;
pub use finite::require_finite;
pub use normals::require_normals;
pub use suffixes::base_of_derivative;
