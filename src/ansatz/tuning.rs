//! The numbers that were chosen for channels.

/// Two ratios of coefficients count as equal within this share, which allows for a few roundings.
/// With more, derivatives that share a channel would change the equation.
pub const RATIO_TOLERANCE: f64 = 4.0 * f64::EPSILON;
