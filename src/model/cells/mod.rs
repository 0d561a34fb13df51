//! A tree of cells, each with a small network of its own.

mod basis;
mod evaluation;
mod frame;
mod storage;
mod surfaces;
mod trained;
mod tree;

pub use self::basis::{Basis, Design, Orders, legendre, orders_of, orders_up_to};
pub use self::frame::{Frame, MOST_AXES, Point, as_columns, row};
pub use self::storage::{KIND, restore};
pub use self::surfaces::{Surface, Surfaces};
pub use self::trained::{CellModel, highest_orders};
pub use self::tree::{Cell, CellId, Cut, Node, Tree};
