//! The numbers that were chosen for reading data files.

// Memory

/// The most bytes in a file, and in all of its arrays once they are unpacked, so that a small
/// compressed file cannot exhaust the memory. `docs/language.md` lists this limit.
pub const MOST_BYTES: usize = 256 << 20;
/// The most numbers in one array, or points in a grid made of axes: as many as fill [`MOST_BYTES`].
pub const MOST_NUMBERS: usize = MOST_BYTES / size_of::<f64>();
/// The bytes that an array is charged beside its numbers, so that a file cannot hold millions of empty ones.
pub const ARRAY_OVERHEAD: usize = 4096;
/// The most columns of a table without a header. One with more has most likely been saved transposed.
pub const MOST_UNNAMED_COLUMNS: usize = 1024;

// Text tables

/// How many rows down the header may be. That leaves room for a long preamble, and spares reading
/// the whole file once for each possible separator.
pub const ROWS_SEARCHED: usize = 500;
/// The most bytes in a cell that is joined from words. Each word rereads its cell, so a bracket that
/// never closes would otherwise take quadratic time.
pub const LONGEST_JOINED_CELL: usize = 1024;
/// Rows of words between the header and the numbers. Campbell's loggers write two: the units, and
/// how each column was averaged.
pub const MOST_UNIT_ROWS: usize = 2;
/// A comment whose words all have at most this many letters is taken for a header, such as `# r vx`.
/// Longer words are as likely to make a remark, such as `# new run`.
pub const LONGEST_SYMBOL: usize = 2;
/// A first row that counts 0, 1, 2 through this many columns is taken for the header that pandas
/// gives unnamed ones. A row of just 0 and 1 is more often data.
pub const FEWEST_COUNTED_COLUMNS: usize = 3;

// Arrays

/// Structs within structs that are opened. It bounds the stack, and ends a circle of links in HDF5.
pub const DEEPEST_STRUCT: usize = 8;
/// An imaginary part up to this fraction of the largest real part is dropped. Spectral solvers leave
/// rounding noise there, while anything larger is data that would be lost.
pub const IMAGINARY_NOISE: f64 = 1e-10;

// Messages

/// The most characters of a cell or a name that a message repeats, so that it stays readable.
pub const LONGEST_QUOTE: usize = 40;
/// The most of a file's names that a message lists, for the same reason.
pub const MOST_LISTED: usize = 12;

// Dates as numbers

/// The years 1970 to 2100, as a spreadsheet counts days.
pub const DAYS_OF_LIKELY_DATES: std::ops::Range<f64> = 25_569.0..73_051.0;
/// Twenty years. True times that lie further apart than this seldom all miss the start of their span.
pub const WIDEST_SPAN_OF_DATES: f64 = 7305.0;
/// Times that are all multiples of this were chosen by someone, as a snapshot at 43,200 s is.
pub const ROUND_TIME: f64 = 10.0;
