//! The colours and sizes of the charts. Lengths are CSS pixels, and a pair is a width and a height.

use crate::report::drawing::{Colour, Pen};

// Colours

/// Text and borders.
pub const INK: Colour = Colour::hex(0x1b1f24);
/// Text and lines of lesser importance.
pub const FAINT: Colour = Colour::hex(0x68707a);
/// Curves that have no colour of their own.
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
/// The background of a shaded stretch of an axis.
pub const BAND: Colour = Colour::hex(0xf3f5f7);
pub const BORDER: Pen = Pen::solid(INK, 0.8);
/// Thin, so that small boxes stay apart.
pub const BOX_EDGE: Pen = Pen::solid(INK, 0.4);
pub const BOX_FILL: Colour = Colour::hex(0xdcebf5);
pub const GRID: Pen = Pen::solid(Colour::hex(0xe3e6ea), 0.7);
/// How far along its colour map the smallest weight is. The very end would vanish on white.
pub const PALEST_WEIGHT: f64 = 0.95;

// Text

pub const TICK_SIZE: f32 = 11.5;
pub const LABEL_SIZE: f32 = 13.0;
/// The height of a digit, in ems.
pub const CAP_HEIGHT: f32 = 0.7;

// A figure

/// Around the figure, and between its rows.
pub const MARGIN: f32 = 8.0;
/// Between its columns.
pub const GUTTER: f32 = 14.0;
/// The length of a sample of line in the legend.
pub const SWATCH: f32 = 24.0;
pub const LEGEND_ROW: f32 = 20.0;
/// A longer name in the legend is cut short.
pub const WIDEST_NAME: f32 = 220.0;

// A panel

/// The size of a panel of curves in a full row.
pub const SMALL_CURVES: [f32; 2] = [255.0, 170.0];
/// Its size in a shorter row.
pub const LARGE_CURVES: [f32; 2] = [400.0, 230.0];
/// The size of a map, unless both axes are lengths and it is drawn in its true shape.
pub const MAP: [f32; 2] = [200.0, 170.0];
/// How many times wider, and taller, a map in its true shape may be.
pub const MAP_STRETCH: [f32; 2] = [1.15, 1.1];
/// The greatest ratio of its sides. A longer domain is drawn compressed.
pub const MOST_ELONGATED: f32 = 3.0;
/// How many times larger a map is when it has its row to itself.
pub const LONE_MAP_GROWTH: f32 = 1.4;
/// Room above the axes for the title.
pub const ABOVE: f32 = 24.0;
/// Room beneath them for the ticks and the label.
pub const BELOW: f32 = 40.0;
/// Room for the last tick's number to overhang a panel of curves.
pub const RIGHT_OF_CURVES: f32 = 12.0;
/// From the axes up to the title's baseline.
pub const TITLE_RISE: f32 = 9.0;
/// How much wider than its panel a title may be.
pub const TITLE_OVERHANG: f32 = 70.0;
/// Between a map and its colour bar.
pub const BAR_GAP: f32 = 9.0;
pub const BAR_WIDTH: f32 = 10.0;

// An axis

/// The length of a tick.
pub const TICK: f32 = 4.0;
pub const MINOR_TICK: f32 = 0.55 * TICK;
/// Between a tick, its number and the label.
pub const GAP: f32 = 3.0;
/// The least distances between ticks, across and up.
pub const SPACING: [f32; 2] = [40.0, 27.0];
/// From the horizontal axis down to its label's baseline.
pub const AXIS_LABEL_DROP: f32 = BELOW - 6.0;
/// The label of a shorter axis is fitted as if the axis were this long.
pub const SHORT_AXIS: f32 = 150.0;
/// Room kept after a label for a power of ten.
pub const ROOM_FOR_A_POWER: f32 = 30.0;
/// Added at each end of a linear axis, as a fraction of its range, to keep curves off the border.
pub const LINEAR_MARGIN: f64 = 0.06;
/// The same for a logarithmic axis.
pub const LOGARITHMIC_MARGIN: f64 = 0.03;
/// The same for a map of dots.
pub const DOTS_MARGIN: f64 = 0.03;
/// The same for a colour bar. Samples stop just short of a round extreme, and this lets its tick show.
pub const COLOUR_BAR_MARGIN: f64 = 0.004;

// Lines and markers

pub const LINE_WIDTH: f32 = 1.5;
pub const RING_RADIUS: f32 = 2.6;
/// Rings nearer than this would hide the curve beneath them.
pub const RING_SPACING: f32 = 8.0;
/// The radius of a dot among many.
pub const SMALL_DOT: f32 = 1.3;
/// The radius of a dot among few.
pub const LARGE_DOT: f32 = 1.9;
/// Only one dot of a series is drawn in each square of this many radii, since more would overlap.
pub const DOT_SPACING: f32 = 1.5;
/// The radius of a map's dots as a fraction of their mean spacing, so that they nearly touch.
pub const MAP_DOT_SHARE: f32 = 0.42;
pub const LARGEST_MAP_DOT: f32 = 3.0;
