//! A deduplicated expression graph: build, simplify, differentiate, evaluate and print.

mod calculus;
mod display;
mod formula;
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

pub use display::{Names, format_number};

pub use interpolant::{Interpolant, MOST_ARGUMENTS, MOST_SCATTERED, TableContent, Unfit, checksum};
pub use operations::{Binary, Unary};
pub use pool::{Derivative, Expr, FieldRef, Node, Pool, Site, Tabulated};
pub use program::{Instruction, Program};

/// Walks over expressions are mostly hashing, and the standard hasher would double their time.
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::RandomState>;
type Set<K> = std::collections::HashSet<K, foldhash::fast::RandomState>;
