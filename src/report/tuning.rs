//! The numbers that decide what a report shows, and how finely. The charts' colours and sizes are in
//! `chart/style_sheet.rs`.

use std::ops::{Range, RangeInclusive};

// The verdict

/// A relative error or uncertainty above this leaves fewer than two correct digits, and calls for care.
pub const LARGEST_SOUND_ERROR: f64 = 1e-2;
/// One above this leaves no correct digit, and the solution is not to be trusted.
pub const LARGEST_ROUGH_ERROR: f64 = 0.1;

// How much is drawn

/// Fields that get plots, which bounds the page's size. Later ones are only in its tables.
pub const MOST_FIELDS: usize = 6;
/// Subjects that get a figure across each parameter.
pub const MOST_SWEPT: usize = 2;
/// Panels in a row: as many as span a printed page with legible text.
pub const COLUMNS: usize = 3;
/// Panels in one figure: three full rows.
pub const MOST_PANELS: usize = 9;
/// Terms whose weights get a panel by bands of time. With the panel of all terms, they fill two rows.
pub const MOST_BANDED_TERMS: usize = 2 * COLUMNS - 1;
/// Variables whose values fit in a panel's title. With more, it names only the first.
pub const MOST_NAMED: usize = 3;
/// A field with a longer name is numbered in its files' names, which a file system might refuse.
pub const LONGEST_FILE_NAME: usize = 40;
/// If a term's points take no more values of a variable than this, they lie on its faces, one at each
/// end of the range. Each face then gets its own curve.
pub const MOST_FACES: usize = 2;

// Where slices are cut

/// In time, as fractions of the range: early, midway and at the end.
pub const TIME_CUTS: [f64; 3] = [0.1, 0.5, 1.0];
/// In space. These avoid the halves and quarters, where a symmetric solution is often zero.
pub const SPACE_CUTS: [f64; 3] = [0.2, 0.45, 0.7];
/// A slice moves by at most this fraction of a range to meet a reference's points. That is the spacing
/// of the cuts in space, so it still shows about the part of the domain that it was meant to.
pub const FURTHEST_SLICE_MOVE: f64 = 0.25;
/// Fewer of a reference's points than this at one value of a variable are there by chance.
pub const FEWEST_ON_A_SLICE: usize = 3;
/// A slice's position is printed to this many digits of its range, which is finer than a plot shows.
pub const POSITION_DIGITS: f64 = 3.0;
/// A parameter is shown at both ends of its range and at its middle.
pub const PARAMETER_CUTS: [f64; 3] = [0.0, 0.5, 1.0];
/// The same for a family of curves, which has room for more.
pub const FAMILY: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
/// The round fractions of the time from which snapshots are chosen.
pub const ROUND_TIMES: [f64; 18] = [
    0.0, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.75, 0.8, 0.9,
    1.0,
];
/// Snapshots of a field, which make a square.
pub const SNAPSHOTS: usize = 4;
/// The points at which a field is watched, to tell when it changes.
pub const WATCHED_POINTS: usize = 200;

// How finely slices are sampled

/// Floating-point operations for the chief figures of all the fields. A costly model gets coarser
/// plots, so that the report stays quick beside the training.
pub const WORK_FOR_FIELDS: f64 = 6e9;
/// The same for the plot of the residuals.
pub const WORK_FOR_RESIDUALS: f64 = 4e9;
/// The same for all the films.
pub const WORK_FOR_FILMS: f64 = 5e9;
/// What a field's comparison may cost, beside its chief figure. Its maps are smaller.
pub const COMPARISON_SHARE: f64 = 0.35;
/// The same for its cross-sections.
pub const SECTIONS_SHARE: f64 = 0.1;
/// Points in the small sample from which the work for one point is estimated.
pub const COST_PROBES: usize = 4;
/// The least and the most points along a line: enough for a smooth curve of a costly integral, and for some tens of waves.
pub const LINE_POINTS: [usize; 2] = [25, 2000];
/// The same on a plane: enough to show a shape, and nearly one for each unit of the largest map.
pub const PLANE_POINTS: [usize; 2] = [600, 120_000];
/// The most points in all the planes of one figure, those of a single finest plane.
pub const MOST_PLANE_POINTS: usize = PLANE_POINTS[1];
/// The same for the residuals, whose maps are small, and too noisy to compress.
pub const RESIDUAL_POINTS: usize = 50_000;

// Films

/// Enough for time and five parameters.
pub const MOST_FILMS: usize = 6;
/// Frames of a film, and of one of many. Both give round steps through a round range.
pub const FRAMES: [usize; 2] = [41, 21];
/// The most points of a frame, and of all the frames of a page, which keep it to a few megabytes.
pub const FRAME_POINTS: usize = 10_000;
pub const FILM_POINTS: usize = 600_000;

// The search for a field's range

/// Points spread over the domain, from the best of which the search starts.
pub const RANGE_POINTS: usize = 4096;
/// About this share of them is on each face, where extremes usually are.
pub const SHARE_ON_A_FACE: f64 = 0.08;
/// Each round tries so many points in a box about the best, and narrows the box by this factor.
pub const RANGE_TRIALS: usize = 24;
pub const RANGE_NARROWING: f64 = 0.6;
/// Enough rounds to place an extreme to about 1e-5 of the domain.
pub const RANGE_ROUNDS: u64 = 20;
/// A range's ends are printed to this many digits of its length.
pub const RANGE_DIGITS: f64 = 4.0;

// Vectors

/// The equations that are searched for a vector. A larger system has too many fields to draw.
pub const MOST_EQUATIONS_READ: usize = 32;
/// A fraction of each range, and a value of each field, at which no factor is likely to vanish.
pub const GENERIC_FRACTION: f64 = 0.37;
/// Streamlines across a square map: a small one, and one that has a figure to itself.
pub const STREAMLINES: [f64; 2] = [18.0, 32.0];
/// A displacement of this share of the body's size is drawn as it is.
pub const VISIBLE_DISPLACEMENT: Range<f64> = 0.03..0.5;
/// Any other is magnified to at most this share.
pub const LARGEST_SHOWN_DISPLACEMENT: f64 = 0.12;
/// Nor may its slopes exceed this in the mean, at which the shape starts to look distorted.
pub const LARGEST_SHOWN_STRAIN: f64 = 0.2;

// Fields of one variable

/// Curves on one pair of axes. More would merge.
pub const MOST_CURVES: usize = 64;
/// A field this many times smaller than the largest would look flat, and is multiplied by a power of ten.
pub const SMALL_BESIDE: f64 = 30.0;
/// Time is logarithmic if a field makes this share of all its changes within this share of the time.
pub const EARLY_SHARE: f64 = 0.35;
pub const EARLY_TIME: f64 = 0.005;
/// That axis starts at the decade in which a field has made this share of them.
pub const FIRST_CHANGE: f64 = 0.02;
/// The decades that are searched for it, and the points in them.
pub const MOST_TIME_DECADES: f64 = 18.0;
pub const TIME_PROBES: usize = 720;
/// A field turns back if it travels this share further than from its first value to its last.
pub const TURNING_SHARE: f64 = 0.2;
/// Measurements at no more places than this are drawn as a curve for each.
pub const MOST_STATIONS: usize = 12;

// The picture of the conditions

/// Statements that are marked and listed.
pub const MOST_MARKED: usize = 24;
/// Points on each piece of a place: enough to merge into a band along an edge, and to stipple a face.
pub const POINTS_ON_A_PATCH: usize = 4096;
/// The share of its range that a parameter keeps while it is held at its middle.
pub const NARROW_PARAMETER: f64 = 1e-6;
/// Room round the region for the conditions' numbers, as a share of the picture's width.
pub const SKETCH_MARGIN: f64 = 0.07;
/// The ratio of width to height of the picture of a problem in one variable.
pub const LINE_ASPECT: f64 = 9.0;

// The range of an axis

/// Larger values are not drawn, since their differences could overflow.
pub const LARGEST_DRAWN: f64 = 1e300;
/// Values below [`LARGEST_DRAWN`] to minus this power are drawn as zero, since the steps between their
/// ticks could underflow.
pub const SMALLEST_DRAWN_POWER: f64 = 0.95;
/// Values within this many rounding errors of each other are drawn as a constant, and not as noise.
pub const FLAT_ROUNDINGS: f64 = 64.0;
/// The axis of a constant reaches this fraction of it to each side, so that it has a length.
pub const FLAT_MARGIN: f64 = 0.1;
/// Positive values that span more than this ratio get a logarithmic axis, where there is a choice. On
/// a linear one the smallest could not be told from zero.
pub const LOGARITHMIC_RATIO: f64 = 1e3;
/// A logarithmic axis of fewer decades might not have two ticks, and is stretched to whole decades.
pub const FEWEST_DECADES: f64 = 2.0;
/// The most decades on an axis. A squared residual this far below the largest is rounding error.
pub const MOST_DECADES: f64 = 32.0;
/// The fractions of an axis at which a point is drawn. Rounding must not drop one at either end.
pub const WITHIN_AXES: RangeInclusive<f32> = -1e-3..=1.001;
/// The least length of the axis of steps or seconds, so that it runs up from zero even for no training.
pub const SHORTEST_HISTORY: f64 = 1e-3;

// Ticks

/// The most intervals between the ticks of an axis, however long it is. More would only add clutter.
pub const MOST_TICK_STEPS: f32 = 7.0;
/// Powers of ten are short to write, so a logarithmic axis may have this many times more ticks.
pub const DECADE_CROWDING: f64 = 1.3;
/// Ticks print as they are when the largest has one of these exponents. Others would be long, so they
/// leave a power of ten to the label.
pub const PLAIN_EXPONENTS: RangeInclusive<i32> = -2..=4;
/// A number in a title or a label prints without a power of ten within this range, where that is short.
pub const PLAIN_MAGNITUDES: Range<f64> = 1e-3..1e6;
/// A range narrower than this fraction of its values is shown as differences from one number, since
/// its ticks would all start with the same digits.
pub const NARROW_RANGE: f64 = 1e-3;
/// A tick that rounding puts this fraction of a step beyond the end of its axis is kept.
pub const END_TICK_SLACK: f64 = 1e-6;
/// A length that rounding puts this little to the wrong side of a round number counts as that number.
pub const ROUND_NUMBER_SLACK: f64 = 1e-9;

// Colour scales

/// Values get a scale that diverges about zero if the lesser side of zero reaches this fraction of the
/// greater. A slight undershoot should not cost a positive field half of its colours.
pub const SIGNED_SHARE: f64 = 0.1;
/// A scale ends at this quantile of its values if those beyond are outliers, as at a
/// singular corner, which would wash out the rest.
pub const BULK_QUANTILE: f64 = 0.998;
/// They are outliers if they would make the scale more than this many times as long.
pub const OUTLIER_FACTOR: f64 = 5.0;
/// Contours on a map, at most. The round step between them leaves from half as many.
pub const MOST_CONTOURS: f64 = 17.0;
/// The part of a scale that has contours.
pub const CONTOURED: Range<f32> = 0.015..0.985;
/// Where the first band of time is on its colour map, just clear of black.
pub const FIRST_BAND_SHADE: f64 = 0.1;
/// How much of the map the bands span. Its end is too pale to see on white.
pub const BAND_SHADE_SPAN: f64 = 0.72;

// Scattered points

/// A series with more points gets smaller dots, so that they do not merge.
pub const MOST_LARGE_DOTS: usize = 500;
/// A map with more points merges them into cells, since dots would hide each other and swell the SVG.
pub const MOST_DOTS: usize = 5_000;
/// So many points to a cell, on average, leave few cells empty by chance.
pub const POINTS_IN_A_CELL: usize = 12;
/// The most such cells a side, about as many as a map is wide.
pub const FINEST_CELLS: usize = 256;
/// Points form a grid only if they have this many values of each variable. Two are just a pair of faces.
pub const FEWEST_GRID_LINES: usize = 3;
/// The grid through them may have this many nodes for each point, which allows for holes. Scattered
/// points would have far more.
pub const MOST_NODES_PER_POINT: usize = 2;
/// A grid is drawn in enough cells a side that a coarse one shows as sharp blocks, and in no more than
/// about the pixels of a map.
pub const GRID_CELLS: RangeInclusive<usize> = 256..=512;
/// A grid's outermost blocks reach outwards by half a step times this, so that rounding leaves no gap.
pub const OUTER_CELL_REACH: f64 = 1.001;

// Rendering

/// A PNG's pixels to a unit of length, which keeps text sharp on a dense screen and in print.
pub const DENSITY: f32 = 2.0;
/// 300 to the inch, at which three panels span a page and the text is about 6 points.
pub const PIXELS_IN_A_METRE: u32 = 11_811;
/// The level of a PNG's compression. The next is much slower, and saves only a twentieth.
pub const PNG_COMPRESSION: u8 = 2;
/// An SVG's coordinates are rounded to this many steps in a unit, which no eye can tell apart.
pub const SVG_STEPS: f32 = 20.0;
/// The lengths of a dash and of a gap, in widths of the line, so that any width looks alike.
pub const DASH: [f32; 2] = [3.2, 2.2];
/// The line of a ring marker is thin, so that the curve shows through the ring.
pub const RING_WIDTH: f32 = 0.9;
/// An exponent's size and the height of its baseline, in ems, about as in print.
pub const EXPONENT: (f32, f32) = (0.74, 0.4);
