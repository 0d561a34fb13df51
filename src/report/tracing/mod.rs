//! Values on a lattice → lines: contours, outlines and streamlines. It knows nothing of equations or pixels.

mod crossings;
mod lattice;
mod outline;
mod raster;
mod streamlines;
mod tuning;
mod warp;

pub use self::lattice::{Lattice, Path, Position};
pub use self::outline::outline;
pub use self::raster::Raster;
pub use self::streamlines::streamlines;
pub use self::warp::Warp;
