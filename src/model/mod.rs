//! A trained model: the fields as functions of the variables, whatever made them.
//!
//! Judging, saving, evaluating and plotting know only the [`Model`] trait.

pub mod cells;
mod interface;
mod kinds;
mod network;
pub mod slabs;
mod stored;
mod tuning;

pub use self::interface::{Compiled, Model};
pub use self::kinds::restore;
pub use self::network::{FittedTerm, Loss, NetworkModel};
pub use self::stored::{Archive, Damaged, Stored, Tensor};
