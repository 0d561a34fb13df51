//! Numbers → a drawing: axes, colour scales, panels and their layout. It knows nothing of equations.

mod axis;
mod bar;
mod figure;
mod map;
mod panel;
mod series;
mod shading;
mod spots;
mod style_sheet;
mod text;
mod thinning;
mod ticks;

pub use self::axis::{Axis, extent};
pub use self::figure::Figure;
pub use self::map::{Layer, Map, Pin};
pub use self::panel::{Band, Panel};
pub use self::series::{Line, Series, Style};
pub use self::shading::Shading;
pub use self::spots::{Merge, Spots};
pub use self::style_sheet::{
    BOX_EDGE, BOX_FILL, COLOURS, EDGE, FAINT, GHOST, GREY, INK, OUTLINE, STREAMLINE, family_colour,
};
