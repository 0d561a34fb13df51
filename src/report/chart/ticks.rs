//! Drawing an axis's ticks, their numbers and its label.

use super::axis::{Axis, Ticks};
use super::style_sheet::{
    AXIS_LABEL_DROP, BORDER, CAP_HEIGHT, GAP, LABEL_SIZE, MINOR_TICK, SPACING, TICK, TICK_SIZE,
};
use super::text::{text, turned_text};
use crate::report::drawing::{Frame, Mark};

/// The room that an upright axis of this height takes, with its label.
pub fn room_beside(axis: &Axis, height: f32) -> f32 {
    reach(&axis.ticks(height, SPACING[1])) + LABEL_SIZE + 2.0 * GAP
}

/// How far the ticks and their numbers stand out from an upright axis.
pub fn reach(ticks: &Ticks) -> f32 {
    let widest = ticks.major.iter().map(|(_, label)| label.width(TICK_SIZE)).fold(0.0, f32::max);
    TICK + 2.0 * GAP + widest
}

/// Each tick's place and length.
fn strokes(ticks: &Ticks) -> impl Iterator<Item = (f32, f32)> {
    let minor = ticks.minor.iter().map(|&at| (at, MINOR_TICK));
    ticks.major.iter().map(|&(at, _)| (at, TICK)).chain(minor)
}

pub fn draw_ticks_below(frame: Frame, ticks: Ticks, marks: &mut Vec<Mark>) {
    let at = |fraction: f32, drop: f32| [frame.at(fraction, 0.0)[0], frame.bottom() + drop];
    let lines = strokes(&ticks).map(|(place, length)| vec![at(place, 0.0), at(place, length)]);
    marks.push(Mark::Lines(lines.collect(), BORDER));
    for (place, label) in ticks.major {
        marks.push(Mark::Text(text(label, TICK_SIZE, at(place, TICK + TICK_SIZE + 1.0), 0.5)));
    }
    marks.push(Mark::Text(text(ticks.title, LABEL_SIZE, at(0.5, AXIS_LABEL_DROP), 0.5)));
}

/// `side` is -1 for the frame's left edge and 1 for its right.
pub fn draw_ticks_beside(frame: Frame, ticks: Ticks, side: f32, marks: &mut Vec<Mark>) {
    let edge = if side < 0.0 { frame.left } else { frame.right() };
    let at = |fraction: f32, out: f32| [edge + side * out, frame.at(0.0, fraction)[1]];
    let lines = strokes(&ticks).map(|(place, length)| vec![at(place, 0.0), at(place, length)]);
    marks.push(Mark::Lines(lines.collect(), BORDER));
    let reach = reach(&ticks);
    // Numbers line up at their right ends on either side, and letters rise to the left of their baseline.
    let (end, baseline) = if side < 0.0 {
        (TICK + GAP, reach + 2.0 * GAP)
    } else {
        (reach - GAP, reach + LABEL_SIZE)
    };
    for (place, label) in ticks.major {
        let [x, y] = at(place, end);
        marks.push(Mark::Text(text(label, TICK_SIZE, [x, y + 0.5 * CAP_HEIGHT * TICK_SIZE], 1.0)));
    }
    marks.push(turned_text(ticks.title, at(0.5, baseline)));
}
