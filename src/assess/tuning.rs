//! The numbers by which a solution is measured and judged.

// The verdict

/// A condition with a larger relative residual is not solved: the run warns, and tries something else
/// if it can. A smaller one would reject answers that are good to three digits.
pub const POOR_RESIDUAL: f64 = 1e-3;
/// Below the first estimated error a solution is good, unless a tolerance is stated. Below the second it is rough, and above it
/// unreliable: it may have fewer than two digits.
pub const GOOD_ERROR: f64 = 1e-4;
pub const POOR_ERROR: f64 = 1e-2;
/// A field is loose if its residual leaves it uncertain by this fraction of its range. That is a worst case, usually well above the true error.
pub const POOR_UNCERTAINTY: f64 = 0.1;
/// It is not determined if that is also so many times the residual. Well-posed problems seldom magnify a residual as much.
pub const LEAST_MAGNIFICATION_OF_FREEDOM: f64 = 1e4;
/// An unknown has reached a bound if it is this near, as a fraction of the distance between its bounds
/// and, unless its own error is larger, of the bound itself. Training only ever approaches a bound, so
/// a test for equality would miss it.
pub const NEAR_A_BOUND: f64 = 1e-3;

// Residuals on fresh points

/// Points at which the fields' ranges, and their changes, are measured. Each is a row of a dense
/// Jacobian for every field, and neither figure needs more than a digit or two.
pub const FIELD_POINTS: usize = 1024;
/// Fresh points for each one that training would use, so that a residual which rises between the
/// collocation points is seen.
pub const FRESH_POINTS_FACTOR: usize = 8;
/// The limit on those for one group of conditions, which bounds the time that a measurement takes.
pub const MOST_FRESH_POINTS: usize = 16_384;
/// The least size of a field, as a fraction of the size that was expected. Residuals are relative to
/// it, so a field that turns out constant would make any residual look large.
pub const LEAST_FIELD_SIZE: f64 = 1e-2;
/// The least size of an unknown, as a fraction of the size that was guessed. Its uncertainty is
/// relative to this, and the value found may be zero.
pub const LEAST_UNKNOWN_SIZE: f64 = 1e-6;

// Noise in measurements

/// Measurements whose nearest neighbours are looked for. The standard error falls only with the root
/// of this, while each costs a pass over all the others.
pub const MOST_COMPARED: usize = 2000;
/// Distances computed in all of those passes, so that a long file compares fewer points.
pub const MOST_DISTANCES: usize = 20_000_000;
/// Standard errors by which the mean product must exceed zero. With fewer, plain noise would often be
/// reported as a pattern.
pub const SIGNIFICANCE: f64 = 3.0;
/// A misfit above this share of the quantity's size is not put down to noise, however it is scattered.
/// Otherwise a solution that fits none of a few distant measurements would pass.
pub const LARGEST_NOISE: f64 = 0.5;

// Fits

/// A quantity with fewer measurements does not get a noise of its own, which would be off by a third or more.
pub const FEWEST_VALUES_FOR_NOISE: usize = 5;
/// With fewer degrees of freedom the fit passes through its measurements. It is below 1, since their
/// effective number is not whole.
pub const FEWEST_DEGREES_OF_FREEDOM: f64 = 0.5;
/// The standard deviation of a parameter that nothing determines. Trained ones are of order 1, so this
/// shrinks no standard error that is of any use.
pub const PARAMETER_SPREAD: f64 = 10.0;
/// The least noise that the equations are taken to have, as a share of that in the mean of the measurements.
/// It adds nothing to a standard error, and with less the network's stiffness could take from one.
pub const LEAST_SLACK: f64 = 1e-4;
/// The effective number of parameters in the sought fields, where it is not computed. Noisy data seldom
/// resolve many more, and the result changes only with a small power of it.
pub const USUAL_SOUGHT_PARAMETERS: f64 = 10.0;
/// Random vectors from which a trace is estimated. They give it to a fifth at worst, and each costs a solve.
pub const TRACE_PROBES: usize = 48;
/// The stated deviations do not explain a misfit whose chi-square is this many of its own standard
/// deviations too large. Chance does that to one fit in some hundreds.
pub const CHI_SQUARE_EXCESS: f64 = 4.0;

// Uncertainty

/// Fields and unknowns whose uncertainty can be estimated. Each adds a block to a dense Jacobian, and a
/// search of its own.
pub const MOST_ESTIMATED: usize = 200;
/// Rows of the Jacobian for each point that training would use. With too few, a change could hide
/// between the points and pass for a free direction.
pub const JACOBIAN_POINTS_FACTOR: usize = 3;
/// The limit on those for each parameter, since factoring takes time in proportion to the rows.
pub const MOST_JACOBIAN_POINTS_PER_PARAMETER: usize = 8;
/// The floor on them, which covers the domain even for a tiny model or a small stated count.
pub const FEWEST_JACOBIAN_POINTS: usize = 512;
/// Times `rows·parameters²`, the work of factoring that Jacobian by QR, as a good solution needs.
pub const WORK_OF_A_FACTORED_ROW: f64 = 3.0;
/// The work of each entry of the Jacobians: touching fresh memory for it, computing it, and reading it in
/// each round of the search.
pub const WORK_OF_A_JACOBIAN_ENTRY: f64 = 600.0;
/// One for the uncertainties, and a wider one for the estimate of the error.
pub const JACOBIANS_OF_A_VERDICT: f64 = 2.5;
/// Rounds of the search for the worst change. A nearly free direction stands far above the others and
/// shows in a few, and only the order of magnitude is reported.
pub const POWER_ITERATIONS: usize = 8;
/// The factorisation cannot resolve less, so a smaller residual would hide a free direction.
pub const SMALLEST_RESIDUAL: f64 = 1e-9;
/// The damping is the square of the residual, up to this. More would hide the free directions of a
/// poor solution.
pub const LARGEST_DAMPING: f64 = 1e-6;

// The estimate of the error

/// Points at which the error is measured and mapped.
pub const POINTS_OF_AN_ESTIMATE: usize = 4096;
/// A field is taken to be constant if it varies by less than these shares of its expected size or of its mean, and by less than so many times its error.
pub const LEAST_SHARE_OF_A_SIZE: f64 = 0.01;
pub const LEAST_SHARE_OF_A_MEAN: f64 = 1e-6;
pub const LEAST_VARIATION_IN_ERRORS: f64 = 3.0;
/// A variation counts as at least this share of the mean, since rounding would otherwise look like error.
pub const LEAST_VARIATION_OF_A_MEAN: f64 = 1e-7;
/// Rows for each parameter and each condition. With fewer, the correction could cancel the residual at the points alone.
pub const MOST_CORRECTION_POINTS_PER_PARAMETER: usize = 4;
/// A correction that cancels only part of the residual is taken to be as much of the error, but at least one part in so many.
pub const LARGEST_SHORTFALL: f64 = 3.0;
/// A misfit so many times the equations' residual is the model's, and further training would not remove it.
pub const MISFIT_OF_A_ROUGH_MODEL: f64 = 10.0;
/// The error over the residual that the correction leaves, which is of short waves and so does little harm.
pub const ERROR_OF_WHAT_IS_LEFT: f64 = 0.1;
/// The error over the whole residual, where there is no correction. That is its median over the bundled problems.
pub const ERROR_OF_A_RESIDUAL: f64 = 2.0;
/// Rounding.
pub const LEAST_ERROR: f64 = 1e-15;

/// Enough to find where a field presses on an edge of its obstacle, in one or two variables.
pub const POINTS_TO_TEST_AN_OBSTACLE: usize = 1 << 14;
