//! The numbers that were chosen for reading source files and for wording diagnostics.

// Source files

/// The most bytes in a `.pde` file. A problem is a page or two of text, so a larger file is most
/// likely a table of data given by mistake. `docs/language.md` lists this limit.
pub const LARGEST_FILE: usize = 1 << 20;
/// A file with invalid bytes is still read as UTF-8 if it has more than this many valid non-ASCII
/// characters for each of them. Text in Windows-1252 forms valid UTF-8 sequences only by chance.
pub const CHARACTERS_PER_STRAY_BYTE: usize = 2;

// Messages

/// The column at which messages wrap. It is fixed, so that they read the same on every terminal.
pub const MESSAGE_WIDTH: usize = 100;
/// An excerpt with a line of more bytes than this would bury the message, and is left out.
pub const LONGEST_SHOWN_LINE: usize = 400;
/// A longer list of names would bury the message too, and ends in a count of the rest.
pub const MOST_LISTED: usize = 12;

// Suggestions for misspelt names

/// A shorter name is only an edit or two from every other short name, so it must match but for case.
pub const SHORTEST_MISSPELT_NAME: usize = 3;
/// A suggestion may differ by one edit in this many letters. More edits would suggest unrelated names.
pub const LETTERS_PER_TYPO: usize = 3;
