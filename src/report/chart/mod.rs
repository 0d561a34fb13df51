//! Numbers → a drawing: axes, colour scales, panels and their layout. It knows nothing of equations.

mod axis;
mod figure;
mod panel;
mod series;
mod shading;
mod spots;

pub use self::axis::Axis;
pub use self::figure::{COLUMNS, Figure};
pub use self::panel::{Band, Panel};
pub use self::series::{Line, Series, Style};
pub use self::shading::Shading;
pub use self::spots::{Merge, Spots};
use super::drawing::{Colour, Label, Mark, Point, Text};

const INK: Colour = Colour::hex(0x1b1f24);
pub const FAINT: Colour = Colour::hex(0x68707a);
pub const GREY: Colour = Colour::hex(0xa9b0b8);
/// Okabe and Ito's colours, which colour-blind readers can tell apart, with a brown for their faint yellow.
pub const COLOURS: [Colour; 8] = [
    Colour::hex(0x0072b2),
    Colour::hex(0xd55e00),
    Colour::hex(0x009e73),
    Colour::hex(0xcc79a7),
    Colour::hex(0xe69f00),
    Colour::hex(0x56b4e9),
    Colour::hex(0x222222),
    Colour::hex(0x8c6d31),
];

const TICK_SIZE: f32 = 11.5;
const LABEL_SIZE: f32 = 13.0;
/// The height of a digit, in ems.
const CAP_HEIGHT: f32 = 0.7;

/// Text whose baseline passes through `at`, with the fraction `anchor` of its width before that.
fn text(label: Label, size: f32, [x, y]: Point, anchor: f32) -> Text {
    Text { origin: [x - anchor * label.width(size), y], label, size, colour: INK, turned: false }
}

/// A label that reads upwards, with the middle of its baseline at a point.
fn turned_text(label: Label, [x, y]: Point) -> Mark {
    let origin = [x, y + 0.5 * label.width(LABEL_SIZE)];
    Mark::Text(Text { origin, label, size: LABEL_SIZE, colour: INK, turned: true })
}
