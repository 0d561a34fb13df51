//! The numbers that were chosen for reading data files.

// Memory

/// The most bytes in a file, and in all of its arrays once they are unpacked, so that a small
/// compressed file cannot exhaust the memory. `docs/language.md` lists this limit.
pub const MOST_BYTES: usize = 256 << 20;
/// The most numbers in one array, or points in a grid made of axes: as many as fill [`MOST_BYTES`].
pub const MOST_NUMBERS: usize = MOST_BYTES / size_of::<f64>();

// Text tables

/// How many rows down the header may be. That leaves room for a long preamble, and spares reading
/// the whole file once for each possible separator.
pub const ROWS_SEARCHED: usize = 500;
/// The most bytes in a cell that is joined from words. Each word rereads its cell, so a bracket that
/// never closes would otherwise take quadratic time.
pub const LONGEST_JOINED_CELL: usize = 1024;

// Arrays

/// An imaginary part up to this fraction of the largest real part is dropped. Spectral solvers leave
/// rounding noise there, while anything larger is data that would be lost.
pub const IMAGINARY_NOISE: f64 = 1e-10;

// Messages

/// The most characters of a cell or a name that a message repeats, so that it stays readable.
pub const LONGEST_QUOTE: usize = 40;
/// The most of a file's names that a message lists, for the same reason.
pub const MOST_LISTED: usize = 12;
