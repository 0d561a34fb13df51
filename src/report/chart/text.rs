//! Placing labels on a drawing.

use super::style_sheet::{INK, LABEL_SIZE};
use crate::report::drawing::{Label, Mark, Point, Text};

/// Text whose baseline passes through `at`, with the fraction `anchor` of its width before that.
pub fn text(label: Label, size: f32, [x, y]: Point, anchor: f32) -> Text {
    Text { origin: [x - anchor * label.width(size), y], label, size, colour: INK, turned: false }
}

/// A label that reads upwards, with the middle of its baseline at a point.
pub fn turned_text(label: Label, [x, y]: Point) -> Mark {
    let origin = [x, y + 0.5 * label.width(LABEL_SIZE)];
    Mark::Text(Text { origin, label, size: LABEL_SIZE, colour: INK, turned: true })
}
