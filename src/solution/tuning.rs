//! The numbers by which a solution is evaluated, exported and read back.

// Evaluation

/// Points go through in batches that hold about this many numbers, which bounds the memory.
pub const NUMBERS_IN_A_BATCH: usize = 1 << 20;
/// The points in a batch however wide it is. Fewer would leave SIMD lanes empty, and pay the fixed
/// cost of a run for almost nothing.
pub const SMALLEST_BATCH: usize = 64;
/// One step of a symbolic program at one point, in the operations of a matrix product. Such steps
/// are often calls such as `exp`.
pub const WORK_OF_A_STEP: f64 = 60.0;
/// An integral along one variable takes this many points, which is enough for rounding to be the limit.
pub const POINTS_ON_A_LINE: usize = 4096;
/// Points at which an `exact` is compared. Errors are printed to three digits, and fewer points could
/// miss one that lies in a thin layer.
pub const EXACT_POINTS: usize = 16_384;

// Export

/// A run folder's grid has this many points along each variable, for one to four that vary: enough to
/// plot, in a few megabytes. Each is odd, so that the middle of the range is a point.
pub const USUAL_GRID_COUNTS: [usize; 4] = [1001, 201, 41, 17];
/// That grid is made coarser until it holds no more numbers than this, since every run writes it.
pub const MOST_GRID_NUMBERS: usize = 1 << 20;
/// It is never coarser than the two ends and the middle.
pub const FEWEST_GRID_POINTS: usize = 3;
/// Rows read back at once from the temporary file of an export. More take more memory, and fewer more seeks.
pub const SPOOL_ROWS: usize = 1 << 14;

// Files are read whole, so one that is larger than these is refused. Both are in MiB.

/// Many times what the largest network and its points take.
pub const LARGEST_MODEL: u64 = 4096;
/// For the manifest and the source, which are normally a few kilobytes.
pub const LARGEST_TEXT: u64 = 16;

/// A point this share of the width beyond a moving end is taken to be on it, as a file's rounded coordinate may be.
pub const BEYOND_A_MOVING_END: f64 = 1e-6;
/// The times and parameters at which moving ends are evaluated to find how far they go. The first and the last are among them.
pub const POINTS_TO_FIND_A_REACH: usize = 4096;
