//! The colours and sizes of the charts. Lengths are CSS pixels, and a pair is a width and a height.

use crate::report::drawing::{Colour, Pen};

// Colours

/// Text and borders.
pub const INK: Colour = Colour::hex(0x1b1f24);
pub const PAPER: Colour = Colour::hex(0xffffff);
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
/// The edge of a region.
pub const OUTLINE: Pen = Pen::solid(INK, 1.0);
/// An edge that is not that of what is shown, such as a body's before it moved.
pub const GHOST: Pen = Pen { dashed: true, ..Pen::solid(FAINT, 0.8) };
/// Where two faces of a solid meet.
pub const EDGE: Pen = Pen::solid(INK, 0.7);
pub const DARK_CONTOUR: Pen = Pen { opacity: 0.4, ..Pen::solid(INK, 0.6) };
pub const LIGHT_CONTOUR: Pen = Pen { opacity: 0.55, ..Pen::solid(PAPER, 0.6) };
pub const STREAMLINE: Pen = Pen { opacity: 0.9, ..Pen::solid(PAPER, 0.8) };
/// The part of a colour map that an ordered family of curves takes. Its end is too pale to see on white.
pub const FAMILY_SHADES: f64 = 0.88;

/// The colour of one of an ordered family of curves, from dark to light.
pub fn family_colour(index: usize, count: usize) -> Colour {
    let at = FAMILY_SHADES * index as f64 / (count.max(2) - 1) as f64;
    Colour(colorous::VIRIDIS.eval_continuous(at).into_array())
}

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
pub const WIDEST_NAME: f32 = 700.0;
/// A figure is widened to this, if its legend needs it.
pub const WIDEST_LEGEND: f32 = WIDEST_NAME + SWATCH + 2.0 * GUTTER;

// A panel

/// The size of a panel of curves, in a row of one, two and three.
pub const CURVES: [[f32; 2]; 3] = [[400.0, 230.0], [400.0, 230.0], [255.0, 170.0]];
/// The same in a figure of the solution itself.
pub const LARGE_CURVES: [[f32; 2]; 3] = [[720.0, 380.0], [390.0, 320.0], [255.0, 200.0]];
/// The room for a map, in a row of one, two and three.
pub const MAPS: [[f32; 2]; 3] = [[740.0, 280.0], [330.0, 250.0], [215.0, 190.0]];
/// The same in a figure of the solution itself.
pub const LARGE_MAPS: [[f32; 2]; 3] = [[780.0, 480.0], [375.0, 340.0], [235.0, 260.0]];
/// Maps wider than these ratios go one, and two, to a row.
pub const WIDE_MAPS: [f64; 2] = [2.5, 1.6];
/// Between a map that has an outline and its axes, so that neither is taken for the other.
pub const AXIS_OFFSET: f32 = 5.0;
/// Room on each side of a map without axes, for the labels round it.
pub const BARE_MARGIN: f32 = 26.0;
/// A title may be at least this wide, and [`TITLE_OVERHANG`] more.
pub const NARROW_PANEL: f32 = 200.0;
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
pub const BAR_GAP: f32 = 14.0;
pub const BAR_WIDTH: f32 = 11.0;
/// A colour bar is as tall as its maps, within these limits.
pub const BAR_HEIGHTS: [f32; 2] = [100.0, 480.0];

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
/// The radius of a measurement's dot, and the width of the rim that sets it off.
pub const BEAD_RADIUS: f32 = 3.2;
pub const BEAD_RIM: f32 = 0.9;
/// An arrowhead's length, and half its width.
pub const ARROWHEAD: [f32; 2] = [6.0, 2.3];
/// The distance between arrowheads along a line.
pub const ARROW_SPACING: f32 = 260.0;
/// A line keeps only the points that move it by more than this.
pub const LINE_TOLERANCE: f32 = 0.1;
/// Half the width of a band along a boundary, which is drawn as overlapping dots.
pub const BAND_RADIUS: f32 = 2.0;
/// The radius of the disc behind a number on a map.
pub const BADGE_RADIUS: f32 = 8.5;
