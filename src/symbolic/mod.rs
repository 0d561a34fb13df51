//! A deduplicated expression graph: build, simplify, differentiate, evaluate and print.

mod bessel;
mod calculus;
mod coordinates;
mod display;
mod formula;
mod hashing;
mod interpolant;
mod operations;
pub mod polygamma;
mod pool;
mod program;
mod radial;
mod rewrite;
mod simplify;
mod site;
mod special;
mod special_formulas;
mod spline;
#[cfg(test)]
mod tests;
mod tuning;

pub use bessel::EULER;
pub use display::{Names, format_number};
pub use formula::Formula;
use hashing::{Map, Set};
pub use interpolant::{Interpolant, MOST_ARGUMENTS, TableContent, Unfit, checksum};
pub use operations::{Binary, Unary};
pub use pool::{Derivative, Expr, FieldRef, Node, Pool, Tabulated};
pub use program::{Instruction, Program};
pub use site::Site;
pub use special::{Bessel, Special};
pub use tuning::{HIGHEST_BESSEL_ORDER, MOST_SCATTERED};
