//! The bar that explains a scale of colours.

use super::shading::Shading;
use super::style_sheet::{BAR_GAP, BAR_HEIGHTS, BAR_WIDTH, BORDER, SPACING};
use super::ticks::{draw_ticks_beside, room_beside};
use crate::report::drawing::{Frame, Image, Mark};

/// Its height beside maps of this height.
pub fn bar_height(height: f32) -> f32 {
    height.clamp(BAR_HEIGHTS[0], BAR_HEIGHTS[1])
}

/// The room that it takes beside them.
pub fn bar_room(shading: &Shading, height: f32) -> f32 {
    BAR_GAP + BAR_WIDTH + room_beside(&shading.axis, bar_height(height))
}

/// Draws it to the right of a frame. It ends in a point where values run past it.
pub fn draw_bar(map: Frame, shading: &Shading, marks: &mut Vec<Mark>) {
    let height = bar_height(map.height);
    let map = Frame { top: map.top + 0.5 * (map.height - height).max(0.0), height, ..map };
    let [below, above] = shading.overflows.map(|overflows| if overflows { BAR_WIDTH } else { 0.0 });
    let (left, height) = (map.right() + BAR_GAP, map.height - below - above);
    let bar = Frame { left, top: map.top + above, width: BAR_WIDTH, height };
    marks.push(Mark::Image(bar, shading.image(1, (0..Image::BLANK).rev().collect())));
    let ends =
        [(0.0, map.bottom(), shading.palette.first()), (1.0, map.top, shading.palette.last())];
    let mut outline = Vec::new();
    for (end, tip, colour) in ends {
        let point = vec![bar.at(end, end), [left + 0.5 * BAR_WIDTH, tip], bar.at(1.0 - end, end)];
        outline.extend(&point);
        marks.extend(colour.map(|&colour| Mark::Area(vec![point], colour)));
    }
    marks.push(Mark::Outline(outline, BORDER));
    draw_ticks_beside(bar, shading.axis.ticks(map.height, SPACING[1]), 1.0, marks);
}
