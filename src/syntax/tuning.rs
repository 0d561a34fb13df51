//! The parser's limits. `docs/language.md` lists those that a file can reach.

// What a file may hold

/// How deeply brackets, `if`s and powers may nest. It bounds every recursion over the tree, so that
/// no file can overflow the stack.
pub const DEEPEST_NESTING: usize = 64;
/// Names, numbers and signs in one file. The parser's time and memory grow with these, not with bytes.
pub const MOST_TOKENS: usize = 200_000;
/// Characters in a name. Names are repeated in messages, and compared letter by letter for suggestions.
pub const LONGEST_NAME: usize = 128;

// Messages

/// A text with this many errors is probably not a `.pde` file at all, so no more are looked for.
pub const MOST_ERRORS: usize = 100;
/// The most characters of a token that a message repeats, so that the message stays readable.
pub const LONGEST_QUOTE: usize = 40;
