//! Sparse least squares by nested dissection, for *elements* that are joined in pairs by *links*.
//!
//! An element has unknowns `δ` of its own, rows `A` that involve only those, and for each of its links
//! rows `B`, whose values should equal those of the element on the other side. Each link gets unknowns
//! `s` that both sides aim at, so the problem is to minimise
//!
//! ```text
//! Σ over elements of  |A·δ - a|² + |B·δ - s - b|² + |μ·δ - m|²
//! ```
//!
//! Each element eliminates its `δ`. Then neighbouring groups merge up a binary tree, and each merge
//! eliminates the links between its two halves. All of it is by QR, since forming `AᵀA` would square
//! a condition number that reaches 1e10 for a slender beam.
//!
//! Several processes can share the tree, each with some of its subtrees. Every front is computed from
//! the same numbers in the same order wherever it is, so that does not change a bit of the result.

mod builder;
mod elimination;
mod follower;
mod front;
mod leader;
mod message;
mod partition;
mod solver;
mod subtrees;

pub use self::builder::{Element, Grouping, Link};
pub use self::follower::Follower;
pub use self::message::Peers;
pub use self::solver::{Dissection, Factors};
