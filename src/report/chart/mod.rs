//! Numbers → a drawing: axes, colour scales, panels and their layout. It knows nothing of equations.

mod axis;
mod figure;
mod panel;
mod series;
mod shading;
mod spots;
mod style_sheet;
mod text;

pub use self::axis::Axis;
pub use self::figure::Figure;
pub use self::panel::{Band, Panel};
pub use self::series::{Line, Series, Style};
pub use self::shading::Shading;
pub use self::spots::{Merge, Spots};
pub use self::style_sheet::{COLOURS, FAINT, GREY};
