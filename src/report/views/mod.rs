//! Ways of looking at a domain: along a line, across a plane, or at a solid from outside.

mod plane;
mod slice;
mod solid;
mod tuning;

pub use self::plane::{Plane, Sheet};
pub use self::slice::{Slice, rounded};
pub use self::solid::{Camera, SolidView};
