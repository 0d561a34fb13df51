//! The numbers that were chosen for the commands' flags and for showing progress.

// Flags

/// The most for `--threads`. A larger number is taken for a typing error, since each thread gets its
/// own stack and buffers.
pub const MOST_THREADS: i64 = 1024;
/// The most for `--gpu-memory`, which its help repeats. The `cuda` device would use no more.
pub const MOST_GPU_MEBIBYTES: i64 = 4096;
/// The most points for `--grid`: "a billion" in the message that refuses more. A larger grid is a
/// mistake, such as one count applied to each of twenty variables.
pub const MOST_GRID_POINTS: usize = 1_000_000_000;
/// How far outside its range `--fix` may put a variable, as a fraction of the range. It admits an end
/// that is typed with few digits, such as 3.141593 for π.
pub const FIXED_VALUE_SLACK: f64 = 1e-6;

// Progress

/// Between lines of progress when standard error is not a terminal, so that a log stays short.
pub const SECONDS_BETWEEN_LINES: f64 = 5.0;
/// Between redraws of the bar on a terminal: often enough to look live, and seldom enough to read.
pub const SECONDS_BETWEEN_BARS: f64 = 0.1;
/// The steps that the bar's position is counted in, more than a terminal can show.
pub const BAR_LENGTH: u64 = 1000;
