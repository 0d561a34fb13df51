//! Limits on a stored model. Past them a file is taken to be damaged, and is refused before it can
//! exhaust the memory.

/// Neurons in one layer. No problem that compiles comes near, and products of widths cannot overflow.
pub const LARGEST_WIDTH: usize = 1 << 24;
/// The order of a derivative. No problem can state a higher one, and the work grows steeply with it.
pub const HIGHEST_ORDER: usize = 16;
