//! The numbers that decide what a run tries next. Residuals are relative, and on fresh points.

use crate::assess::POOR_RESIDUAL;
use crate::train::Deadline;

// When to stop

/// Without a time limit, a stage stops at this residual rather than spend the budget on more digits.
pub const AMPLE_RESIDUAL: f64 = 1e-8;
/// Without a time limit, no attempt follows one with this residual. It is above [`AMPLE_RESIDUAL`],
/// so that a stage which levels off just short of that is not followed by a whole new attempt.
pub const SUFFICIENT_RESIDUAL: f64 = 3e-7;
/// With a time limit this replaces both, so that training goes on until rounding in f64 stops it.
pub const ROUNDING_RESIDUAL: f64 = 1e-13;
/// With a stated tolerance, these shares of it take the places of the first two. An error is usually a few times its residual.
pub const RESIDUALS_BY_TOLERANCE: [f64; 2] = [0.1, 0.3];
/// How often they are lowered when the error proves to be further above the residual than that.
pub const MOST_TIGHTENINGS: usize = 2;
/// The share of a time limit that goes to training. The rest is for judging the result.
pub const TRAINING_SHARE: f64 = 0.96;
/// The share of the budget after which a poor attempt gives way to windows of time. Those need most
/// of it, and an attempt that is still poor by then has probably found a wrong solution.
pub const PATIENCE: f64 = 0.2;

/// The share of the work of judging that estimating the error takes, without a wider network.
pub const SHARE_OF_A_PLAIN_ESTIMATE: f64 = 0.3;

// Further attempts

/// Attempts that may diverge before the run does. One may be bad luck in the random parameters, but
/// several point to the problem itself.
pub const MOST_DIVERGENCES: usize = 3;
/// Below this residual an attempt is taken to be near the right minimum and short only of capacity, so
/// it is widened. Above it, widening would keep whatever went wrong.
pub const RIGHT_BASIN: f64 = 1e-2;
/// An attempt has helped if it leaves less than this fraction of the best residual. A smaller gain may
/// be no more than the luck of new points.
pub const HELPFUL_RATIO: f64 = 0.7;
/// A fit whose equations are solved gives way to one whose are not only for this fraction of its residual.
pub const BETTER_BASIN: f64 = 0.1;
/// Widenings in a row that may fail to help before there are no more. Each costs more than the last.
pub const MOST_IDLE_WIDENINGS: usize = 2;
/// Fresh starts for each widening of their network. The other variations cost no more per step, so
/// they are tried first.
pub const RESTARTS_PER_WIDENING: usize = 3;
/// Past the size that dense algebra can handle, an attempt may have at most this many times the
/// parameters of the best so far. A larger one would get few steps from the budget.
pub const LARGEST_GROWTH: usize = 2;
/// A field's range, or an unknown, may be off its estimate by this factor before the scales are redone.
/// Estimates are rough and a network absorbs a modest error, while redoing them means starting again.
pub const SCALE_TOLERANCE: f64 = 30.0;

// Windows of time

/// The first window is one of this many equal parts of the time range. The whole range has just
/// failed, so it must be much shorter.
pub const FIRST_WINDOW_PARTS: f64 = 4.0;
/// A window with a larger residual is tried again, shorter. It is far stricter than the verdict,
/// because every later window inherits the error.
pub const ACCEPTABLE_WINDOW_RESIDUAL: f64 = 3e-5;
/// A window with a smaller residual had capacity to spare, so the next may be longer.
pub const EASY_WINDOW_RESIDUAL: f64 = 3e-7;
/// The factor on the length after an easy window. A larger one risks a failure, which wastes a
/// window's training.
pub const WINDOW_GROWTH: f64 = 1.7;
/// The factor after a window that was acceptable but not easy, which keeps the next from failing.
pub const WINDOW_SHRINKAGE: f64 = 0.8;
/// A window that fails is cut to one of this many parts. A failure is costly, so the cut is deep.
pub const FAILED_WINDOW_PARTS: f64 = 3.0;
/// Failures in a row after which the trouble is taken not to be the window's length.
pub const MOST_WINDOW_FAILURES: usize = 5;
/// The last window may be this many times its planned length, since a sliver left at the end would
/// cost as much as a full window.
pub const LAST_WINDOW_STRETCH: f64 = 1.2;
/// The least and the greatest share of the remaining budget that a window may use. Even a short one
/// has a whole network to train, and even the last must leave something for trying again.
pub const WINDOW_BUDGET_SHARES: (f64, f64) = (0.08, 0.8);
/// A field that has died away is not rescaled below this fraction of its largest size. What is left
/// there is the error of earlier windows, and not worth fitting.
pub const SMALLEST_FIELD_SIZE: f64 = 1e-3;

// Cells

/// The whole network gives way to cells if its residual is above this once that share of the budget is
/// spent, which is a few seconds. A smooth problem is well below it by then.
pub const HANDOVER: Deadline = Deadline { until: 0.03, residual: 1e-5 };
/// In three variables cells give three to five digits, so a network that is on its way to more is left to go on.
pub const HANDOVER_IN_THREE_VARIABLES: Deadline = Deadline { until: 0.1, residual: POOR_RESIDUAL };
/// The same for a fit. The network weighs measurements by their noise and gives the unknowns'
/// uncertainties, so it keeps the job unless it cannot meet the equations.
pub const HANDOVER_OF_A_FIT: Deadline = Deadline { until: 0.5, residual: POOR_RESIDUAL };
/// The share of the collocation points, those with the largest weights, that guide the first cuts.
pub const HINTED_SHARE: f64 = 0.1;
/// Without a time limit, cells stop at this estimated error.
pub const AMPLE_ERROR: f64 = 1e-9;
/// For one, two and three variables, the work that cells may do once their solution is good, and before
/// that. 1e12 is about ten seconds on two cores. A singular problem would use any budget for ever smaller gains.
pub const CELL_BUDGETS: [[f64; 2]; 3] = [[3e11, 1e12], [1.2e12, 3.5e12], [2e12, 9e12]];
/// The cost of the next level is only a forecast, so cells plan to end well within a time limit.
pub const CELL_SHARE_OF_A_TIME_LIMIT: f64 = 0.9;
/// They begin no factorisation that would end more than this much work after it, which is a fraction of a second.
pub const OVERRUN_OF_A_TIME_LIMIT: f64 = 1e10;
/// The work done in a second, until a level has measured it.
pub const FIRST_WORK_RATE: f64 = 3e10;
/// The factors of one level may take the first share of the memory, within the bounds below, and never more than the second.
/// The lower bound leaves room on a machine with 8 GB, and the default budget could not use more than the upper.
pub const CELL_SHARE_OF_MEMORY: (f64, f64) = (0.35, 0.55);
pub const CELL_BYTES: (usize, usize) = (4 << 30, 8 << 30);
/// With a larger estimated error the cells have failed, and the whole network gets the rest of its attempts.
pub const USELESS_ERROR: f64 = 1e-2;

// Slabs

/// An evolution goes to slabs unless the network is well on its way by then. Its errors grow with time, so it must be further on than in a steady problem.
pub const HANDOVER_OF_AN_EVOLUTION: Deadline = Deadline { until: 0.03, residual: 1e-6 };
/// The same for a fit to a time series. The network gets longer, since it needs no march to succeed with the guesses.
pub const HANDOVER_OF_A_SERIES: Deadline = Deadline { until: 0.1, residual: 1e-6 };
/// A misfit so many times another is of a different minimum. A network gains a little by bending its equations.
pub const WORSE_MISFIT: f64 = 1.5;
/// Like [`CELL_BUDGETS`], for none to three variables of space. Here 1e12 is nearer twenty seconds.
pub const SLAB_BUDGETS: [[f64; 2]; 4] =
    [[5e11, 3e12], [6e11, 2.5e12], [1.7e12, 4e12], [2e12, 6e12]];
/// Slabs aim at this share of the error that is wanted, since their estimate is extrapolated from a coarser march.
pub const SLAB_SHARE_OF_THE_ERROR: f64 = 0.3;
