//! One pair of axes with what is drawn between them.

use super::axis::Axis;
use super::bar::{bar_height, bar_room, draw_bar};
use super::map::Map;
use super::series::Series;
use super::shading::Shading;
use super::style_sheet::{
    AXIS_OFFSET, BAND, BARE_MARGIN, BELOW, BORDER, CURVES, FAINT, GAP, GREY, GRID, LABEL_SIZE,
    LARGE_CURVES, LARGE_MAPS, MAPS, NARROW_PANEL, RIGHT_OF_CURVES, SPACING, TICK_SIZE,
    TITLE_OVERHANG, TITLE_RISE,
};
use super::text::text;
use super::ticks::{draw_ticks_below, draw_ticks_beside, reach, room_beside};
use crate::report::drawing::{Frame, Label, Mark, Text};

/// A named stretch of the horizontal axis.
#[derive(Clone)]
pub struct Band {
    pub range: [f64; 2],
    pub name: String,
}

enum Content {
    Curves(Vec<Series>, Vec<Band>),
    Map(Box<Map>),
}

pub struct Panel {
    title: Label,
    axes: [Axis; 2],
    content: Content,
    /// The ratio of its width to its height, if that matters.
    pub(super) aspect: Option<f64>,
    /// Whether the figure has one colour bar in place of its own.
    pub(super) shares_bar: bool,
}

impl Panel {
    pub fn curves(title: Label, axes: [Axis; 2], series: Vec<Series>, bands: &[Band]) -> Self {
        let content = Content::Curves(series, bands.to_vec());
        Panel { title, axes, content, aspect: None, shares_bar: false }
    }

    pub fn map(title: Label, axes: [Axis; 2], aspect: f64, map: Map) -> Self {
        let axes = axes.map(|axis| axis.padded(map.margin()));
        Panel {
            title,
            axes,
            content: Content::Map(Box::new(map)),
            aspect: Some(aspect),
            shares_bar: false,
        }
    }

    pub fn square(self) -> Self {
        Panel { aspect: Some(1.0), ..self }
    }

    pub(super) fn shading(&self) -> Option<&Shading> {
        match &self.content {
            Content::Map(map) => map.shading(),
            Content::Curves(..) => None,
        }
    }

    fn own_bar(&self) -> Option<&Shading> {
        self.shading().filter(|_| !self.shares_bar)
    }

    fn is_bare(&self) -> bool {
        matches!(&self.content, Content::Map(map) if map.is_bare)
    }

    /// How far its axes stand off from what it shows.
    fn offset(&self) -> f32 {
        let is_outlined = matches!(&self.content, Content::Map(map) if !map.outline.is_empty());
        if is_outlined { AXIS_OFFSET } else { 0.0 }
    }

    /// The size between the axes, among this many columns of panels.
    pub(super) fn size(&self, columns: usize, is_large: bool) -> [f32; 2] {
        let sizes = match self.content {
            Content::Curves(..) => [CURVES, LARGE_CURVES],
            Content::Map(_) => [MAPS, LARGE_MAPS],
        };
        let [width, height] = sizes[usize::from(is_large)][columns.min(CURVES.len()) - 1];
        let Some(aspect) = self.aspect else { return [width, height] };
        let height = height.min(width / aspect as f32);
        [aspect as f32 * height, height]
    }

    /// The room that ticks, labels and a colour bar take on the left and on the right.
    pub(super) fn margins(&self, [width, height]: [f32; 2]) -> [f32; 2] {
        let (left, right) = match self.is_bare() {
            true => (BARE_MARGIN, BARE_MARGIN),
            false => (self.offset() + room_beside(&self.axes[1], height), RIGHT_OF_CURVES),
        };
        let right = self.own_bar().map_or(right, |shading| bar_room(shading, height));
        let overhang = 0.5 * (self.fitted_title(width).width(LABEL_SIZE) - width);
        [left, right].map(|margin| margin.max(overhang).ceil())
    }

    /// The room that it takes from the top of its axes down.
    pub(super) fn depth(&self, height: f32) -> f32 {
        let bar = self.shading().map_or(0.0, |_| bar_height(height));
        bar.max(height + self.offset() + BELOW)
    }

    fn fitted_title(&self, width: f32) -> Label {
        self.title.fitted(LABEL_SIZE, width.max(NARROW_PANEL) + TITLE_OVERHANG)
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
            Content::Map(map) => {
                map.draw(frame, [x, y], marks);
                map.has_values()
            }
        };
        if let Some(shading) = self.own_bar() {
            draw_bar(frame, shading, marks);
        }
        if !has_values {
            let note = text(Label::plain("no values"), LABEL_SIZE, frame.at(0.5, 0.5), 0.5);
            marks.push(Mark::Text(Text { colour: GREY, ..note }));
        }
        if !self.is_bare() {
            let below = Frame { top: frame.top + self.offset(), ..frame };
            let beside = Frame { left: frame.left - self.offset(), ..frame };
            let spines = [
                [below.at(0.0, 0.0), below.at(1.0, 0.0)],
                [beside.at(0.0, 0.0), beside.at(0.0, 1.0)],
            ];
            marks.push(match self.offset() {
                0.0 => Mark::Outline(frame.corners(), BORDER),
                _ => Mark::Lines(spines.map(Vec::from).into(), BORDER),
            });
            draw_ticks_below(below, across, marks);
            draw_ticks_beside(beside, up, -1.0, marks);
        }
        if !self.title.is_empty() {
            let at = [frame.left + 0.5 * frame.width, frame.top - TITLE_RISE];
            marks.push(Mark::Text(text(self.fitted_title(frame.width), LABEL_SIZE, at, 0.5)));
        }
    }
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
            marks.push(Mark::Area(vec![band.corners()], BAND));
        }
        let name = Label::plain(name);
        if name.width(TICK_SIZE) + GAP < band.width {
            let at = [left + 0.5 * band.width, frame.top - 2.0 * GAP];
            marks.push(Mark::Text(Text { colour: FAINT, ..text(name, TICK_SIZE, at, 0.5) }));
        }
    }
}
