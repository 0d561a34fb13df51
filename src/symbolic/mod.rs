//! A deduplicated expression graph: build, simplify, differentiate, evaluate and print.

mod calculus;
mod display;
mod operations;
mod pool;
mod program;
mod rewrite;
mod simplify;
#[cfg(test)]
mod tests;

pub use display::{Names, format_number};
pub use operations::{Binary, Unary};
pub use pool::{Derivative, Expr, FieldRef, Node, Pool, Site};
pub use program::{Instruction, Program};
