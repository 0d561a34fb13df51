//! Slabs of time, each with its own tree of cells in space, whose weights are polynomials of the time.

mod evaluation;
mod layout;
mod slab;
mod storage;
mod trained;

pub use self::slab::{Slab, polynomials_of_time};
pub use self::storage::{KIND, restore};
pub use self::trained::SlabModel;
