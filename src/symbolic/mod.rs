//! A deduplicated expression graph: build, simplify, differentiate, evaluate and print.

mod calculus;
mod display;
mod formula;
mod hashing;
mod interpolant;
mod operations;
mod pool;
mod program;
mod radial;
mod rewrite;
mod simplify;
mod spline;
#[cfg(test)]
mod tests;
mod tuning;

pub use display::{Names, format_number};
pub use formula::Formula;
use hashing::{Map, Set};
pub use interpolant::{Interpolant, MOST_ARGUMENTS, TableContent, Unfit, checksum};
pub use operations::{Binary, Unary};
pub use pool::{Derivative, Expr, FieldRef, Node, Pool, Site, Tabulated};
pub use program::{Instruction, Program};
pub use tuning::MOST_SCATTERED;
