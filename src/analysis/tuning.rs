//! The numbers that were chosen for analysing a problem.
//!
//! Frequencies and rates of decay are in radians or e-folds over half of a variable's range.

use std::f64::consts::FRAC_PI_2;

// Surveys

/// Points at which an expression is measured on a place. Fewer miss narrow features, and more slow every check.
pub const SURVEY_POINTS: usize = 1024;
/// Places whose survey points are cached. It bounds the cache's memory and the time to search it.
pub const REMEMBERED_PLACES: usize = 32;
/// The quantile that stands for a quantity that varies. It leans to the large values, which dominate a sum of
/// squares, and stays clear of those beside a singular point.
pub const TYPICAL_QUANTILE: f64 = 0.75;
/// The quantile that stands for a maximum. It drops the three largest of the survey's values, which may lie beside a pole.
pub const PEAK_QUANTILE: f64 = 0.997;
/// A mismatch below this share of the expected size is put down to rounded constants or a truncated series.
pub const NOTICEABLE: f64 = 1e-4;

// Wavenumbers of the data

/// Data that change by less than this share of their size along a variable are constant along it.
/// Their curvature over their slope would be a ratio of rounding errors.
pub const FLAT_DATA: f64 = 1e-9;
/// Turns the mean slope over the amplitude into a wavenumber. For a sine the factor is π/2. It is about twice
/// that because the other variables' factors lower the mean slope.
pub const TURNING_PER_SLOPE: f64 = 3.0;
/// A narrow pulse turns only once, but still needs some high frequencies: this share of its curvature over its slope.
pub const LEAST_TURNING_SHARE: f64 = 0.15;
/// Rows of a file of measurements that are searched for waves. Every trial wavenumber visits them all.
pub const MOST_MEASUREMENTS: usize = 1000;
/// Wavenumbers tried on measurements, which bounds the work.
pub const MOST_TRIAL_WAVENUMBERS: usize = 256;
/// The gap between trial wavenumbers, in radians over the whole range. A peak of the periodogram is about 2π wide, so none is missed.
pub const TRIAL_WAVENUMBER_STEP: f64 = 2.0;
/// The share of the measurements' variance that a wave must carry to be taken for a feature of the solution.
pub const DOMINANT_SHARE: f64 = 0.2;
/// This over the number of measurements is added to that share. Pure noise gives each wavenumber a share of about
/// 2/count, and the best of a few hundred about six times as much.
pub const NOISE_ALLOWANCE: f64 = 12.0;

// Modes of the equations

/// Survey points at which the linearised equations are solved for their modes. Each costs an eigenvalue problem.
pub const MODE_POINTS: usize = 16;
/// The least radius of the circle on which the symbol's determinant is sampled. Roots are most accurate near
/// the circle, so it is about the frequency of one period in the range.
pub const LEAST_CIRCLE_RADIUS: f64 = 3.0;
/// A leading coefficient below this share of all of a polynomial's is rounding. Kept, it would add a huge false root.
pub const NEGLIGIBLE_COEFFICIENT: f64 = 1e-12;
/// A mode is a wave if it turns by this many radians for each e-fold of decay. One that dies sooner leaves only a thin layer.
pub const LEAST_OSCILLATION: f64 = 0.3;
/// Half a period in the range, the slowest mode between two fixed ends. Without a floor, constant data would give derivatives no size.
pub const LOWEST_FREQUENCY: f64 = FRAC_PI_2;
/// Beyond this, a frequency is a sign of singular data rather than of waves that a network could carry.
pub const HIGHEST_FREQUENCY: f64 = 400.0;

// Thin layers

/// A plain network follows a decay up to this rate, so a slower one is not treated as a thin layer.
pub const LEAST_THIN_LAYER_DECAY: f64 = 15.0;
/// A thin layer's decay must also be this many times the solution's frequency, or whatever resolves the waves resolves it too.
pub const THIN_LAYER_CONTRAST: f64 = 3.0;
/// One collocation point in this many is moved into the thin layers. The others must still cover the rest of the domain.
pub const POINTS_PER_CROWDED_POINT: usize = 2;

// Sizes of fields and residuals

/// Rounds of sizing the fields by the sources. A linear problem needs one; the others let nonlinear coefficients settle.
pub const BALANCING_ROUNDS: usize = 4;
/// A size below this share of the field's offset is rounding error in a constant.
pub const LEAST_SIZE_BESIDE_OFFSET: f64 = 1e-12;
/// A size below this share of the largest field's is rounding error in data that are meant to vanish.
pub const LEAST_SIZE_BESIDE_OTHERS: f64 = 1e-14;
/// The quantile of a coefficient that stands for the poorest material. The minimum might be an isolated zero.
pub const POOREST_MATERIAL_QUANTILE: f64 = 0.01;
/// The gap, in powers of ten, between the sizes tried against a stated integral. A scale need only be right within a small factor.
pub const TRIAL_SIZE_DECADES: f64 = 0.25;
/// Sizes tried on either side of 1. They reach from 1e-30 to 1e30, to allow for any usual units.
pub const TRIAL_SIZE_STEPS: i32 = 120;
/// The square of a residual's divisor is at least this share of its typical value, since the coefficients may all vanish at one point.
pub const LEAST_SQUARED_DIVISOR: f64 = 1e-2;

// Numbers of collocation points

/// Interior points for each parameter, with one equation. With fewer, a second-order method fits the points
/// and not what lies between them. More make each step dearer in proportion.
pub const POINTS_PER_PARAMETER: f64 = 3.0;
/// Even a tiny model needs enough points to see the shape of the data.
pub const FEWEST_INTERIOR_POINTS: f64 = 256.0;
/// Bounds the time and memory of a step for a large model.
pub const MOST_INTERIOR_POINTS: f64 = 20_000.0;
/// A face gets this many times the points that the interior's spacing would give it, since an error there spreads inwards.
pub const BOUNDARY_DENSITY: f64 = 2.0;
/// One face gets at most this share of the interior's points. In many dimensions each would otherwise get nearly as many.
pub const LARGEST_BOUNDARY_SHARE: f64 = 0.1;
/// Counts are rounded up to a multiple of this, so that they fill whole SIMD vectors.
pub const POINT_MULTIPLE: usize = 32;

// Unknowns

/// A guess on a bound is moved inside by this share of its size, since only an infinite output gives the bound itself.
pub const BOUND_MARGIN: f64 = 1e-2;
