//! The numbers that were chosen for the lints. Where in doubt they err towards saying nothing.

use std::ops::{Range, RangeInclusive};

// Samples

/// Points at which a condition is examined. A fault in a smaller share of its place may be missed, and each point costs a determinant.
pub const SAMPLE_POINTS: usize = 64;
/// How far trial fields stray from their middle, in expected sizes. Each is tried with both signs. The last two
/// cover an estimate of the size that is far off.
pub const REACHES: [f64; 4] = [1.0, 0.3, 1e-3, 30.0];
/// The trial states nearest the middle, in which a temperature or a density keeps its sign.
pub const MILD_TRIALS: [usize; 2] = [4, 5];
/// Rows of a data file that are examined. Each costs a pass over the shifts.
pub const SAMPLED_MEASUREMENTS: usize = 1024;
/// Each reference gets its own factor from this range, so that no terms cancel by chance and none is near zero.
pub const TRIAL_FACTORS: Range<f64> = 0.5..1.0;
/// Sizes of fields and terms whose squares fit in an f64, with room for sums and weights.
pub const SIZES: RangeInclusive<f64> = 1e-140..=1e140;

// Counting conditions

/// The range is cut into this many parts in search of a place where the equations degenerate.
pub const CUTS: usize = 8;
/// Lines along which conditions are counted. They differ little unless there is a `where`, and then every sample point gets one.
pub const FEW_LINES: usize = 12;
/// More conditions than this along one variable are measurements, and are not counted.
pub const MOST_ROWS: usize = 256;
/// With more space variables, ripples along the rest are not tried for ill-posedness. Each takes a count of the modes at every point.
pub const MOST_DIRECTIONS: usize = 4;

// Modes

/// A mode whose rate has a smaller real share than this is taken for a travelling wave. Repeated roots are computed with few digits.
pub const LEAST_DAMPING: f64 = 0.02;
/// The distances from a face, as shares of the range, at which a coefficient's trend is read. On the face itself it may be undefined.
pub const FACE_APPROACH: [f64; 2] = [1e-4, 1e-8];
/// A coefficient that changes by this factor between those distances is taken to vanish or blow up at the face. A smooth one hardly changes.
pub const TREND_FACTOR: f64 = 2.0;
/// The angle of the rate in time, in radians. It is off the real axis, so that diffusion of either sign has one mode for each face.
pub const TIME_WAVE_ANGLE: f64 = 0.6;
/// The fractional parts of its multiples make the variables' wavenumbers unequal, so that nothing cancels by chance.
/// The golden ratio spreads them most evenly.
pub const WAVE_STAGGER: f64 = 0.618_034;
/// The factor on one variable's wavenumber that makes its derivatives outweigh those along the others.
pub const AIMED_WAVE_FACTOR: f64 = 30.0;
/// A sum smaller than this share of its terms is a cancellation. Kept, its rounding error would count as a mode.
pub const CANCELLED: f64 = 1e-10;
/// A computed root is dropped if the polynomial there is above this share of its terms, since it is then mostly rounding.
pub const ROOT_TOLERANCE: f64 = 1e-8;
/// Bounds the memory for a determinant. It admits ten equations that each hold every field.
pub const MOST_MINORS: usize = 256;
/// Bounds the time for a determinant, in products of coefficients.
pub const MOST_PRODUCTS: usize = 200_000;

// Radial problems

/// The share of the range from the axis at which the coefficients are read, where `1/r` outweighs any smooth term.
pub const NEAR_AXIS: f64 = 1e-6;
/// A second reading, far enough from the first that a constant coefficient cannot pass for `1/r` at both.
pub const NEARER_AXIS: f64 = 1e-3 * NEAR_AXIS;
/// The `m` of `u_rr + m·u_r/r` that marks an axis. Below 1 a value can be given there, and far above the term is no plain `1/r`.
pub const RADIAL_FACTORS: Range<f64> = 0.99..100.0;
/// A term `c·u/r²` counts from this `c` on. Any less singular term reads as almost zero so near the axis.
pub const LEAST_BARRIER: f64 = 0.01;

// Boundaries of shapes

/// A smaller share of a solid's boundary without a condition may be only the edge of a `where`.
pub const LEAST_BARE_SHARE: f64 = 0.03;
/// A point within this share of the box's size from a surface is on it. Sampled points are off by rounding.
pub const ON_BOUNDARY: f64 = 1e-9;
/// Faces and solids that are examined. Each is sampled and compared with every condition.
pub const MOST_BOUNDARY_PARTS: usize = 64;

// Far fields

/// A face is far away if a mode decays by this many factors of e on the way there, which leaves under 1%.
pub const FAR_FIELD_DECAY: f64 = 5.0;
/// The state of rest must meet the equation there to this share of its terms. A source may not have quite died away.
pub const FAR_FIELD_RESIDUAL: f64 = 1e-3;

// The balance of fluxes

/// In more space variables the sums would be too rough to show anything.
pub const MOST_BALANCED_DIMENSIONS: usize = 3;
/// The points on each face and inside. Those inside are cheap, and must not all miss a narrow source.
pub const BALANCE_POINTS: [usize; 2] = [1 << 10, 1 << 16];
/// The share of the time range at which the balance is taken, where no periodic inflow is likely to vanish.
pub const BALANCED_TIME: f64 = 0.618_034;
/// An imbalance must be this share of all that flows, since constants are rounded and profiles cut off.
pub const BALANCE_TOLERANCE: f64 = 0.01;
/// It must also exceed so many standard errors of the sums.
pub const BALANCE_ERRORS: f64 = 4.0;

// Units

/// Angles in degrees are mostly multiples of this, and angles in radians hardly ever.
pub const ANGLE_STEP: f64 = 15.0;
/// The lengths of a range that mark it as being in degrees.
pub const TURNS_IN_DEGREES: [f64; 4] = [90.0, 180.0, 270.0, 360.0];
/// A run is often cut short of a switch in time. One that is this many time ranges away is in other units.
pub const FAR_BEYOND_THE_END: f64 = 30.0;

// Free constants

/// With more fields times variables than this, only constants are tried. The work grows with the square of the number of shifts.
pub const MOST_SHIFTS: usize = 40;
/// The trial states in which a shift must change nothing: the first two, which are of the expected size.
pub const SHIFT_TRIALS: usize = 2;
/// A shift's effect below this share of its parts is rounding. With more, a weak but real dependence would be called none.
pub const SHIFT_ROUNDING: f64 = 1e-11;
/// A shift with a smaller share in a free combination is rounding, and its field is not named.
pub const LEAST_SHIFT_SHARE: f64 = 1e-6;

// Prescribed values

/// A smaller difference, as a share of the expected size, is rounding or a truncated series.
pub const NOTICEABLE: f64 = 1e-4;
/// An equation must be missed by this many times more, since the size of its terms is a rougher estimate.
pub const UNMET_FACTOR: f64 = 10.0;
/// The quantile of the miss over a face that is judged, so that a few points beside a kink do not count.
pub const UNMET_QUANTILE: f64 = 0.9;
/// Pairs of patches compared for two conditions. A box in many dimensions has too many edges to visit.
pub const MOST_PAIRS: usize = 256;
/// In distinct subexpressions. Longer data are a series, whose derivatives need not converge.
pub const LONGEST_DIFFERENTIATED_DATA: usize = 200;

// Poles

/// Factors of denominators tried in one condition. Each costs a bisection.
pub const MOST_DIVISORS: usize = 16;
/// Bounds the search for those factors, which could meet a shared subexpression any number of times.
pub const MOST_FACTOR_STEPS: usize = 8 * MOST_DIVISORS;
/// Patches of one condition that are searched. A box in many dimensions has too many faces.
pub const MOST_POLE_PATCHES: usize = 16;
/// They locate a zero to 1e-12 of the line that crosses it, far closer than the growth is read.
pub const POLE_BISECTIONS: usize = 40;
/// The distances from a zero at which growth is read, as shares of the line that leads to it.
pub const POLE_APPROACH: [f64; 2] = [1e-2, 1e-5];
/// A simple pole grows a thousandfold between them, and an integrable `1/√x` only thirtyfold.
pub const LEAST_POLE_GROWTH: f64 = 300.0;
/// A coefficient that grows this much between them is singular itself.
pub const SINGULAR_COEFFICIENT_GROWTH: f64 = 10.0;
/// A pole's coordinate below this share of the range is the bisection's error, and is shown as 0.
pub const ZERO_COORDINATE: f64 = 1e-9;

// Exact solutions

/// The share of its terms by which a condition may be missed: constants are rounded, and far fields cut off.
pub const EXACT_TOLERANCE: f64 = 1e-3;
/// A truncated series ripples, so it is judged by its median miss, and leniently.
pub const SERIES_TOLERANCE: f64 = 0.1;
/// A term is taken to be at least this share of its expected size, or one that should vanish would be compared with its own rounding.
pub const LEAST_TERM_SHARE: f64 = 1e-6;
/// A derivative with more subexpressions than this is not differentiated again, to keep checking quick.
pub const MOST_PARTS: usize = 20_000;
/// A formula may change branch on a face, so it is also read this share of the range inside.
pub const NUDGE: f64 = 1e-9;
