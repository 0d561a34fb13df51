//! One pair of axes with what is drawn between them.

use super::axis::{Axis, Ticks, is_drawable};
use super::style_sheet::{
    AXIS_LABEL_DROP, BAND, BAR_GAP, BAR_WIDTH, BORDER, BOX_EDGE, BOX_FILL, CAP_HEIGHT, DOTS_MARGIN,
    FAINT, GAP, GREY, GRID, LABEL_SIZE, LARGE_CURVES, LONE_MAP_GROWTH, MAP, MAP_STRETCH,
    MINOR_TICK, MOST_ELONGATED, RIGHT_OF_CURVES, SMALL_CURVES, SPACING, TICK, TICK_SIZE,
    TITLE_OVERHANG, TITLE_RISE,
};
use super::text::{text, turned_text};
use super::{Series, Shading, Spots};
use crate::report::drawing::{Frame, Image, Label, Mark, Text};
use crate::report::tuning::COLUMNS;

/// A named stretch of the horizontal axis.
#[derive(Clone)]
pub struct Band {
    pub range: [f64; 2],
    pub name: String,
}

enum Content {
    Curves(Vec<Series>, Vec<Band>),
    /// With the ratio of width to height, if both axes are lengths.
    Map(Spots, Box<Shading>, Option<f32>),
    /// Each rectangle's ranges across and up, and the same ratio.
    Boxes(Vec<[[f64; 2]; 2]>, Option<f32>),
}

pub struct Panel {
    title: Label,
    axes: [Axis; 2],
    content: Content,
}

impl Panel {
    pub fn curves(title: Label, axes: [Axis; 2], series: Vec<Series>, bands: &[Band]) -> Self {
        Panel { title, axes, content: Content::Curves(series, bands.to_vec()) }
    }

    pub fn map(
        title: Label,
        axes: [Axis; 2],
        aspect: Option<f64>,
        spots: Spots,
        shading: Shading,
    ) -> Self {
        // Dots on the boundary would be lost under the border.
        let margin = if matches!(spots, Spots::Dots { .. }) { DOTS_MARGIN } else { 0.0 };
        let content = Content::Map(spots, Box::new(shading), aspect.map(|aspect| aspect as f32));
        Panel { title, axes: axes.map(|axis| axis.padded(margin)), content }
    }

    pub fn boxes(
        title: Label,
        axes: [Axis; 2],
        aspect: Option<f64>,
        boxes: Vec<[[f64; 2]; 2]>,
    ) -> Self {
        Panel { title, axes, content: Content::Boxes(boxes, aspect.map(|aspect| aspect as f32)) }
    }

    /// The size between the axes, among this many columns of panels.
    pub(super) fn size(&self, columns: usize) -> [f32; 2] {
        let growth = if columns == 1 { LONE_MAP_GROWTH } else { 1.0 };
        let size = match self.content {
            Content::Curves(..) if columns < COLUMNS => LARGE_CURVES,
            Content::Curves(..) => SMALL_CURVES,
            Content::Map(.., None) | Content::Boxes(_, None) => MAP.map(|side| growth * side),
            Content::Map(.., Some(aspect)) | Content::Boxes(_, Some(aspect)) => {
                let aspect = aspect.clamp(1.0 / MOST_ELONGATED, MOST_ELONGATED);
                let height =
                    growth * f32::min(MAP_STRETCH[0] * MAP[0] / aspect, MAP_STRETCH[1] * MAP[1]);
                [aspect * height, height]
            }
        };
        size.map(f32::round)
    }

    /// The room that ticks, labels and a colour bar take on the left and on the right.
    pub(super) fn margins(&self, [width, height]: [f32; 2]) -> [f32; 2] {
        let beside = |axis: &Axis| reach(&axis.ticks(height, SPACING[1])) + LABEL_SIZE + 2.0 * GAP;
        let right = match &self.content {
            Content::Curves(..) | Content::Boxes(..) => RIGHT_OF_CURVES,
            Content::Map(_, shading, _) => BAR_GAP + BAR_WIDTH + beside(&shading.axis),
        };
        let overhang = 0.5 * (self.fitted_title(width).width(LABEL_SIZE) - width);
        [beside(&self.axes[1]), right].map(|margin| margin.max(overhang).ceil())
    }

    fn fitted_title(&self, width: f32) -> Label {
        self.title.fitted(LABEL_SIZE, width.max(MAP[0]) + TITLE_OVERHANG)
    }

    pub(super) fn draw(&self, frame: Frame, marks: &mut Vec<Mark>) {
        let [x, y] = &self.axes;
        let spacing = SPACING[0].max(reach(&x.ticks(frame.width, SPACING[0])) + GAP);
        let (across, up) = (x.ticks(frame.width, spacing), y.ticks(frame.height, SPACING[1]));
        let has_values = match &self.content {
            Content::Curves(series, bands) => {
                draw_bands(frame, x, bands, marks);
                let upright = across.major.iter().map(|&(at, _)| [(at, 0.0), (at, 1.0)]);
                let level = up.major.iter().map(|&(at, _)| [(0.0, at), (1.0, at)]);
                let lines =
                    upright.chain(level).map(|ends| ends.map(|(a, b)| frame.at(a, b)).to_vec());
                marks.push(Mark::Lines(lines.collect(), GRID));
                let before = marks.len();
                marks.extend(series.iter().flat_map(|series| series.marks(frame, [x, y])));
                marks.len() > before
            }
            Content::Map(spots, shading, _) => {
                marks.extend(spots.marks(frame, [x, y], shading));
                draw_bar(frame, shading, marks);
                spots.values().iter().any(|&value| is_drawable(value))
            }
            Content::Boxes(boxes, _) => {
                draw_boxes(frame, [x, y], boxes, marks);
                !boxes.is_empty()
            }
        };
        if !has_values {
            let note = text(Label::plain("no values"), LABEL_SIZE, frame.at(0.5, 0.5), 0.5);
            marks.push(Mark::Text(Text { colour: GREY, ..note }));
        }
        marks.push(Mark::Outline(frame.corners(), BORDER));
        draw_ticks_below(frame, across, marks);
        draw_ticks_beside(frame, up, -1.0, marks);
        if !self.title.is_empty() {
            let at = [frame.left + 0.5 * frame.width, frame.top - TITLE_RISE];
            marks.push(Mark::Text(text(self.fitted_title(frame.width), LABEL_SIZE, at, 0.5)));
        }
    }
}

/// How far the ticks and their numbers stand out from an upright axis.
fn reach(ticks: &Ticks) -> f32 {
    let widest = ticks.major.iter().map(|(_, label)| label.width(TICK_SIZE)).fold(0.0, f32::max);
    TICK + 2.0 * GAP + widest
}

/// Each tick's place and length.
fn strokes(ticks: &Ticks) -> impl Iterator<Item = (f32, f32)> {
    let minor = ticks.minor.iter().map(|&at| (at, MINOR_TICK));
    ticks.major.iter().map(|&(at, _)| (at, TICK)).chain(minor)
}

fn draw_ticks_below(frame: Frame, ticks: Ticks, marks: &mut Vec<Mark>) {
    let at = |fraction: f32, drop: f32| [frame.at(fraction, 0.0)[0], frame.bottom() + drop];
    let lines = strokes(&ticks).map(|(place, length)| vec![at(place, 0.0), at(place, length)]);
    marks.push(Mark::Lines(lines.collect(), BORDER));
    for (place, label) in ticks.major {
        marks.push(Mark::Text(text(label, TICK_SIZE, at(place, TICK + TICK_SIZE + 1.0), 0.5)));
    }
    marks.push(Mark::Text(text(ticks.title, LABEL_SIZE, at(0.5, AXIS_LABEL_DROP), 0.5)));
}

/// `side` is -1 for the frame's left edge and 1 for its right.
fn draw_ticks_beside(frame: Frame, ticks: Ticks, side: f32, marks: &mut Vec<Mark>) {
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

/// They are filled, so that a gap between them does not look like one more.
fn draw_boxes(frame: Frame, axes: [&Axis; 2], boxes: &[[[f64; 2]; 2]], marks: &mut Vec<Mark>) {
    let corners = |ranges: &[[f64; 2]; 2]| {
        let [x, y] = [0, 1].map(|k| ranges[k].map(|end| axes[k].fraction(end).clamp(0.0, 1.0)));
        [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| frame.at(x[i], y[j])).to_vec()
    };
    let outlines: Vec<_> = boxes.iter().map(corners).collect();
    marks.extend(outlines.iter().map(|outline| Mark::Polygon(outline.clone(), BOX_FILL)));
    marks.push(Mark::Lines(outlines, BOX_EDGE));
}

/// The bar ends in a point where values run past it.
fn draw_bar(map: Frame, shading: &Shading, marks: &mut Vec<Mark>) {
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
        marks.extend(colour.map(|&colour| Mark::Polygon(point, colour)));
    }
    marks.push(Mark::Outline(outline, BORDER));
    draw_ticks_beside(bar, shading.axis.ticks(map.height, SPACING[1]), 1.0, marks);
}

/// Shades the bands of every second distinct name, and writes each name above its band if it fits.
fn draw_bands(frame: Frame, axis: &Axis, bands: &[Band], marks: &mut Vec<Mark>) {
    let mut names = Vec::new();
    for Band { range, name } in bands {
        if !names.contains(&name) {
            names.push(name);
        }
        let [left, right] = range.map(|end| frame.at(axis.fraction(end).clamp(0.0, 1.0), 0.0)[0]);
        let band = Frame { left, width: right - left, ..frame };
        if names.iter().skip(1).step_by(2).any(|shaded| *shaded == name) {
            marks.push(Mark::Polygon(band.corners(), BAND));
        }
        let name = Label::plain(name);
        if name.width(TICK_SIZE) + GAP < band.width {
            let at = [left + 0.5 * band.width, frame.top - 2.0 * GAP];
            marks.push(Mark::Text(Text { colour: FAINT, ..text(name, TICK_SIZE, at, 0.5) }));
        }
    }
}
