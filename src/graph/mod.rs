//! Plan → a `luminal::Graph` of a few coarse operators, which a device then compiles.

mod chain_rule;
mod goal;
mod lower;
mod nodes;
mod operators;
mod split;
mod tensors;

pub use chain_rule::{ChainRule, Monomial};
pub use goal::Goal;
pub use lower::{CoarseGraph, lower, points_dimension};
pub use nodes::add_node;
pub use operators::{Coarse, Input, Operation, Pointwise};
pub use split::SplitFormulas;
pub use tensors::{Evaluation, HostTensor};
