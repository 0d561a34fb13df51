//! The numbers that were chosen for the devices. The shapes of the SIMD kernels, which the number of
//! registers dictates, are beside the kernels.
//!
//! Several of these decide the order of a sum, so changing one can change the last bits of a result.

// The CPU's threads

/// The least work for a thread, in multiplications of a row of a tile. Less takes less time than
/// waking the thread does.
pub const SMALLEST_SHARE: usize = 10_000;
/// With fewer parameters than this, one thread packs all the layers' weights and sums their
/// gradients, for the same reason.
pub const PARALLEL_PARAMETERS: usize = 30_000;

// The CPU's caches

/// The most bytes of a layer's inputs that are read together, so that they stay in the L1 cache.
pub const PANEL_BYTES: usize = 32 * 1024;
/// With fewer inputs in a panel, prefetching the weights costs more than it saves.
pub const WIDE_PANEL: usize = 64;

// Summing a layer's gradient by outer products rather than inner ones

/// Outer products transpose the inputs first, which fewer outputs do not repay.
pub const FEWEST_OUTER_OUTPUTS: usize = 48;
/// They also pad the inputs to whole panels. The inputs must fill more than this many eighths of the
/// panels, or the padding wastes what is gained.
pub const FILLED_EIGHTHS: usize = 7;
/// Inner products keep a vector of sums for each weight. Past this many bytes those would not stay in
/// cache, and outer products are used whatever the padding.
pub const LARGEST_LANE_SUMS: usize = 512 * 1024;

// Measuring the CPU's peak speed

/// Rounds of multiply-adds in one trial, enough that reading the clock takes no part of the time.
pub const PEAK_ROUNDS: usize = 2_000_000;
/// Trials to take the median of, so that a few interrupted ones do not count.
pub const PEAK_TRIALS: usize = 15;

// Estimating work, in the floating-point operations of a large matrix product

/// Activations and short rows make the kernels about half as fast as a large product.
pub const KERNEL_SLOWDOWN: f64 = 2.0;
/// A run for the values, relative to one for the gradient. It needs one of each layer's three
/// products, and the activations.
pub const COST_OF_VALUES: f64 = 0.4;
/// A run for the Jacobian, relative to one for the gradient. It writes out every point's gradient,
/// where the other sums them in registers.
pub const COST_OF_A_JACOBIAN: f64 = 3.0;
/// One instruction, at one point, of the program for what does not depend on the parameters. These
/// are interpreted, and are often calls such as `exp`.
pub const WORK_OF_A_KNOWN_STEP: f64 = 60.0;

// The GPU's memory for a chunk of points

/// By default a chunk takes the GPU's memory divided by this, which leaves room for the inputs, the
/// optimizer's state and other programs.
#[cfg(feature = "cuda")]
pub const GPU_MEMORY_DIVISOR: usize = 4;
/// The most bytes. It keeps the entries of any matrix within the `int` that the kernels count them in.
#[cfg(feature = "cuda")]
pub const MOST_GPU_MEMORY: usize = 4 << 30;

// Which matrices in double precision go to the GPU. Neither number was measured on one.

/// About a millisecond of a few cores, against some tenths of one for a call's allocations, copies and launches.
pub const LEAST_GPU_OPERATIONS: f64 = 1e8;
/// A number crosses the bus in about a nanosecond, in which a few cores do about this many operations.
pub const LEAST_OPERATIONS_PER_COPIED_NUMBER: f64 = 150.0;
