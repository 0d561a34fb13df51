//! The numbers that were chosen for slabs. Errors are relative to the size of the fields' variation, and
//! a list of four is for none to three variables of space.

use crate::cells::firmness::Firmness;

// Orders

/// The least and the greatest order of the cells. Between them it is the tolerance's digits and a few more.
pub const ORDERS: [(usize, usize); 4] = [(0, 0), (8, 14), (6, 10), (4, 6)];
pub const ORDERS_BEYOND_DIGITS: f64 = 3.5;
/// The fewest stages and the most. With more the iteration converges too slowly to gain from them.
pub const STAGES: (usize, usize) = (3, 8);
/// Between them there are so many, and so many more for each digit.
pub const STAGES_BY_DIGITS: (f64, f64) = (1.5, 0.6);

// Delays.

/// A delay that is a smaller share of the span would take too many slabs, and is left to the network.
pub const SHORTEST_DELAY: f64 = 2e-4;
/// Enough to see that a delay such as that of `y(t/2)` falls below that share.
pub const POINTS_TO_FIND_A_DELAY: usize = 1 << 14;
/// Slabs end where a delay carries the start forward, so many times over. Each time, the jump is in a higher derivative.
pub const ECHOES_OF_THE_START: usize = 8;
/// Several delays multiply the echoes. Beyond this many, the slabs' own errors find those that matter.
pub const MOST_ECHOES: usize = 64;

// Rows

/// Only the means are stressed. With the first moments too, ripples that the cells barely hold would grow as they travel.
pub const STRESSED_DEGREE: usize = 0;
/// The damping is enough to hold a pressure that no condition fixes.
pub const FIRMNESS: Firmness = Firmness { stress: 1e4, damping: 1e-4 };
/// Points that agree to one part in so many of their cells are taken to be the same.
pub const FINENESS_OF_SHARED_POINTS: f64 = (1 << 30) as f64;

// The iteration

/// Its last correction is below this share of the tolerance, since its errors add up from slab to slab.
pub const ITERATION_GOAL: f64 = 0.03;
/// With more iterations, a shorter slab or new factors are cheaper. Above the second number a slab does not grow.
pub const MOST_ITERATIONS: usize = 30;
pub const STRAINED_ITERATIONS: usize = 20;
/// How many earlier iterations Anderson's acceleration combines. More take memory and gain little.
pub const REMEMBERED_ITERATIONS: usize = 10;
/// It has stalled if so many iterations in a row do not shrink the correction by this factor.
pub const IDLE_ITERATIONS: usize = 4;
pub const USEFUL_CONTRACTION: f64 = 0.5;
/// A correction may grow by eight times and still converge, so only this much means divergence.
pub const DIVERGENCE: f64 = 20.0;
/// A stall below this is rounding, and no failure. Errors below so many times the rounding cannot be told from it.
pub const LARGEST_NOISE: f64 = 1e-9;
pub const NOISE_IN_AN_ERROR: f64 = 3.0;
/// An iteration that failed is given new slopes if it had contracted by this factor.
pub const HOPEFUL_CONTRACTION: f64 = 0.03;
/// How often the slopes may be taken for one slab: usually, and when a field may have to jump.
pub const NEWTON_ROUNDS: [usize; 2] = [2, 6];
/// Old factors serve while the slab's length and the fields' sizes are within these factors of theirs.
pub const MOST_CHANGE_OF_LENGTH: f64 = 1.15;
pub const MOST_CHANGE_OF_A_SIZE: f64 = 2.0;

// A slab's error

/// The highest orders in space, which stand for those beyond. One might be zero by symmetry.
pub const ORDERS_OF_A_TAIL: usize = 2;
/// The error over the size of those, and over that of the highest degree in time.
pub const ERROR_OF_A_TAIL: f64 = 0.3;
pub const ERROR_OF_THE_HIGHEST_DEGREE: f64 = 0.1;
/// An error that lasts for less than this share of the span counts in proportion to how long it lasts.
pub const BRIEF_SHARE_OF_THE_SPAN: f64 = 0.05;
/// Even so it may not exceed this many times the root of the tolerance.
pub const LARGEST_ERROR_BY_THE_ROOT: f64 = 10.0;
/// In a nonlinear problem on a line, every cell should be this good, however small it is. An overshoot may leave the
/// range in which the equations make sense. In more variables that would refine a singular corner without end.
pub const LARGEST_ERROR_IN_A_CELL: f64 = 3e-3;
/// A field's size is at least a share of the size that it reaches later: this if it starts from nothing, and this if from a seed.
pub const LEAST_SHARE_OF_A_FLAT_START: f64 = 0.3;
pub const LEAST_SHARE_OF_A_SEED: f64 = 1e-6;
/// Before any march, sizes are only guesses. One that is too small costs a few slabs, and one too large may lose a field.
pub const SHARE_OF_A_GUESSED_SIZE: f64 = 0.1;

// A slab's length

/// The first try is one of so many equal slabs. After a break it is at least the second share of the span.
pub const FIRST_SLABS: f64 = 32.0;
pub const SHARE_AFTER_A_BREAK: f64 = 1e-4;
/// A slab may be this share longer than planned, to end on a break.
pub const STRETCH_OF_A_SLAB: f64 = 0.1;
/// A slab is solved again if its error is over so many times the tolerance. The next aims at this share of it.
pub const LENIENCE: f64 = 3.0;
pub const SAFETY: f64 = 0.5;
/// The first slab after a break must pass through a start that it soon forgets, so its error in time overstates the harm.
/// That error is at first taken to fall with only this power of the length.
pub const LENIENCE_AT_A_BREAK: f64 = 10.0;
pub const RATE_AT_A_BREAK: f64 = 1.5;
/// The least factor by which it is worth growing, and the greatest at which the last slab is still a guide.
pub const WORTHWHILE_GROWTH: f64 = 1.2;
pub const MOST_GROWTH: f64 = 3.0;
/// The least power of the length that the error is taken to fall with, and the most that one cut may shorten a slab.
pub const SLOWEST_RATE: f64 = 0.7;
pub const DEEPEST_CUT: f64 = 0.02;
/// The factor on the length when the iteration fails.
pub const SHRINKAGE_AFTER_A_FAILURE: f64 = 0.35;
/// Times that differ by this share of themselves are clearly apart. No slab is shorter, nor than the second share of the span.
pub const NUDGE_OF_TIME: f64 = 64.0 * f64::EPSILON;
pub const SHORTEST_SHARE_OF_THE_SPAN: f64 = 1e-30;
/// Within so many times the shortest length a slab is taken whatever its error.
pub const SHORTEST_BY_CHOICE: f64 = 4.0;
/// After so many failures at a sudden start, its conditions are eased in. That takes this share of the span for each
/// unit of the tolerance, which is a delay too small to matter, and has room for so many of the shortest slabs.
pub const FAILURES_BEFORE_A_RAMP: usize = 3;
pub const RAMP_BY_TOLERANCE: f64 = 0.1;
pub const SLABS_IN_A_RAMP: f64 = 1e3;

// Known terms

/// Intervals of the span in which a switch is sought. It is prime, so that no end falls on a simple fraction.
pub const BREAK_SEARCH_INTERVALS: usize = 65537;
/// Times at which the known terms are surveyed. A slab with fewer of them than the second number sees all that they do.
pub const SAMPLES_OF_A_SIGNAL: usize = 1 << 15;
pub const FEWEST_SAMPLES_OF_A_SLAB: usize = 8;
/// A term that varies in space too is surveyed where it is strongest in each of so many parts of the span, and at so many other places.
pub const LOUD_PARTS_OF_THE_SPAN: usize = 4;
pub const PLACES_OF_A_SIGNAL: usize = 2;
/// A slab must see a term to this share of its range. The slab's own error then leads the way.
pub const UNSEEN_SHARE_OF_A_SIGNAL: f64 = 0.05;

// The grid

/// For one, two and three variables, how many times wider than a refined neighbour a box may be.
pub const WIDEST_NEIGHBOUR: [f64; 3] = [2.5, 4.5, 8.5];
/// Two leaves are merged if their parent would have less than this share of an even part of the error's square.
pub const MERGED_SHARE_OF_A_PART: f64 = 0.1;
/// New rows and factors are worth it if this share of the cells go.
pub const WORTHWHILE_MERGING: f64 = 0.1;
/// In slabs. A box that keeps being cut again is still tried this often.
pub const LONGEST_WAIT_TO_MERGE: usize = 16;
/// No grid is refined beyond what would leave work for so many slabs.
pub const FEWEST_SLABS: f64 = 12.0;

// The model

/// Weights below this share of the tolerance are not stored.
pub const NEGLIGIBLE_WEIGHT: f64 = 0.02;
/// A march aims to store fewer numbers than this, which is 80 MB, and stops at so many times as many.
pub const MOST_STORED_NUMBERS: f64 = 1e7;
pub const MOST_OVERFLOW: f64 = 3.0;

// Marches

/// The first march is as coarse as will still follow most solutions. The finest is near rounding.
pub const FIRST_TOLERANCES: [f64; 4] = [1e-8, 1e-4, 3e-3, 1e-2];
pub const LEAST_TOLERANCE: f64 = 1e-14;
/// A march that is short of work loosens its tolerance no further than this. Beyond it the result would be worthless.
pub const LOOSEST_TOLERANCE: f64 = 3e-2;
/// The share of its allowance that a march may have spent at the start of the span, and at its end.
pub const PACE: (f64, f64) = (0.2, 0.8);
/// The e-folds of the tolerance for each allowance that it is ahead of that. A fifth gives a factor of 1,000.
pub const STEEPNESS_OF_LOOSENING: f64 = 35.0;
/// The power of the tolerance that the work falls with, and the factors on it between which a measured one is believed.
pub const WORK_EXPONENTS: [f64; 4] = [0.14, 0.27, 0.55, 0.8];
pub const WORK_EXPONENT_RANGE: (f64, f64) = (0.7, 1.5);
/// The ratio from one march's tolerance to the next, which makes it about six times the work. Once the growth
/// of the work has been measured, the last march may leap by up to this power of it.
pub const LARGEST_REFINEMENTS: [f64; 4] = [1e-5, 1e-3, 0.05, 0.1];
pub const BOLDEST_LEAP: f64 = 1.5;
/// A march is this much finer than the last if it can be, so that their difference is the error of the coarser.
pub const USUAL_REFINEMENT: f64 = 0.05;
/// A smaller gain in the tolerance, or in a shock's viscosity, is not worth a march.
pub const SMALLEST_REFINEMENTS: [f64; 2] = [0.3, 0.6];
/// A march aims at this share of the error that is wanted, so that it need not be followed by another.
pub const MARGIN_OF_AN_AIM: f64 = 0.2;
/// With nothing to compare a march with, its error is taken to be so many times that of its slabs.
pub const ERROR_OF_A_LONE_MARCH: f64 = 5.0;
/// A march replaces the last if its error is at most this share of that one's.
pub const WORTHWHILE_RATIO: f64 = 0.75;
/// Two marches that are about as good are each wrong by about their difference. With shocks they err the same way, and so by more.
pub const LARGEST_SHARE_OF_A_DIFFERENCE: [f64; 2] = [1.0, 4.0];
/// A march that only checks another has so many times its tolerance, or with shocks its viscosity.
pub const COARSENINGS_OF_A_CHECK: [f64; 2] = [10.0, 3.0];
/// An error of so many times that of the slabs is checked by a march halfway to the one that showed it, if that is
/// at least the second factor coarser. A nearer one would cost too much, and differ too little.
pub const SURPRISING_GROWTH: f64 = 20.0;
pub const LEAST_COARSENING: f64 = 2.0;
/// The three marches show a rate of convergence, which is believed up to this power of the slabs' own errors. That is
/// how fast the error at a slab's end can fall.
pub const FASTEST_CONVERGENCE: f64 = 2.0;
/// One march checks another only if it covers this share of it.
pub const LEAST_COMPARED_REACH: f64 = 0.9;
/// A march that ends within this share of the span of where the last did has met the same obstacle.
pub const FURTHER_REACH: f64 = 0.01;
/// Points at which two marches are compared, enough to fall in a thin front.
pub const COMPARED_POINTS: [usize; 4] = [1 << 12, 1 << 16, 1 << 15, 1 << 15];
/// Solutions that differ by this much have nothing more in common.
pub const SATURATED_DIFFERENCE: f64 = 0.5;
/// A march pauses for a checkpoint after this much work, about a second, but not before it has had some use of its factors.
pub const WORK_BETWEEN_RESTS: f64 = 1e11;
pub const FACTORINGS_BETWEEN_RESTS: f64 = 8.0;

// Shocks

/// For one, two and three variables, the slope of a shock: in sizes of its field across the region, and over the steepest at the start.
pub const SHOCK_SLOPES: [f64; 3] = [1000.0, 150.0, 50.0];
pub const STEEPENING_OF_A_SHOCK: f64 = 10.0;
/// For one, two and three variables, the first viscosity, and the ratio from each to the next.
pub const FIRST_VISCOSITIES: [f64; 3] = [2e-3, 1e-2, 3e-2];
pub const LARGEST_REFINEMENT_OF_A_SHOCK: f64 = 0.15;
/// For one, two and three variables, the error allowed within a shock, which is far below that of its being smeared.
pub const TOLERANCES_IN_A_SHOCK: [f64; 3] = [1e-2, 4e-2, 6e-2];
/// The factor on that after a march has got stuck, as when an overshoot makes a depth or a density negative.
pub const CARE_AFTER_STICKING: f64 = 0.03;
/// The width over which a jump in the start is spread, in those of a shock. It is too little to add much to the error.
pub const WIDTH_OF_A_JUMP: f64 = 2.0;
/// Halvings towards such a jump, enough for any viscosity, and the most boxes that one may take before the budget has a say.
pub const MOST_HALVINGS_OF_A_START: usize = 24;
pub const MOST_BOXES_OF_A_START: usize = 200;
/// The powers of the viscosity that the L1 and the L2 error fall with. Each lies between that of a contact and of a shock, which is twice as large.
pub const CONVERGENCES_OF_A_SHOCK: [f64; 2] = [0.6, 0.4];
/// Random fields with which an equation is tried for being a balance, and the share of its slopes that may be left over.
pub const TRIALS_OF_A_BALANCE: usize = 32;
pub const UNBALANCED_SHARE: f64 = 1e-6;

// Fits

/// The tolerance of a march with trial values. Slopes come from differences over its root.
pub const FIT_TOLERANCES: [f64; 4] = [1e-11, 1e-8, 1e-4, 1e-3];
/// Each horizon takes in at least this many more measurements than there are unknowns.
pub const SPARE_MEASUREMENTS: usize = 3;
/// For an early horizon, which need only lead to the next, and for the last: the most steps, and a step short enough to stop at, in standard errors.
pub const MOST_FIT_STEPS: [usize; 2] = [12, 50];
pub const FIT_STEP_GOALS: [f64; 2] = [0.3, 0.003];
/// A fit then goes on towards the exact least squares, while each step takes less than this share of the work that is left
/// and is shorter than the second share of the last. One that is not has met the noise of the marches.
pub const CHEAP_SHARE_OF_THE_WORK: f64 = 0.05;
pub const CONTRACTION_OF_A_FIT: f64 = 0.7;
/// Points at which the unknowns' effect on the fields is measured. It is smooth, so few will do.
pub const POINTS_OF_AN_EFFECT: usize = 1 << 11;
/// The damping of the first step, and how often it may grow tenfold for one step. By then the step is nothing.
pub const FIRST_DAMPING_OF_A_FIT: f64 = 1e-3;
pub const MOST_REFUSED_FIT_STEPS: usize = 6;
/// The longest step towards zero and away from it, in sizes of the unknown. A rate that changes its sign may blow the solution up.
pub const LARGEST_FIT_STEPS: [f64; 2] = [0.7, 2.0];
/// An unknown's size is at least this share of the guessed one, so that it can pass through zero.
pub const LEAST_UNKNOWN_SHARE: f64 = 0.01;
/// The rest of the work is for solving with the values that were found.
pub const FIT_SHARE_OF_THE_WORK: f64 = 0.8;

// Work, in the operations of a large matrix product that take as long

/// One iteration, however small, and for each stage: one block of rows, one entry of its tables, and one byte of the factors.
pub const WORK_OF_AN_ITERATION: f64 = 2e6;
pub const WORK_OF_A_BLOCK: f64 = 3e4;
pub const WORK_OF_A_TABLE_ENTRY: f64 = 4.0;
pub const WORK_OF_A_BYTE: f64 = 3.0;
/// What building a cell's rows or factoring them takes, beyond the arithmetic.
pub const WORK_OF_A_CELL: f64 = 1e6;
/// The known terms at one point.
pub const WORK_OF_A_KNOWN_POINT: f64 = 5e3;
/// Preparing a march.
pub const WORK_OF_A_SETUP: f64 = 3e8;
