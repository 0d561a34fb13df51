//! One network, or one for each family of fields, over the whole domain.

mod evaluation;
mod storage;
mod trained;

pub use self::storage::restore;
pub use self::trained::{FittedTerm, Loss, NetworkModel};
