//! The codec's chosen numbers.

/// Numbers are encoded nine bytes at a time. A smaller buffer means more calls to the system.
pub const BUFFER_BYTES: usize = 1 << 16;

/// How deeply lists, maps and variants may nest, which keeps damaged input from overflowing the stack.
/// The deepest real value is a shape, which takes three levels for each of the few dozen that a problem may have.
pub const DEEPEST_NESTING: usize = 256;
