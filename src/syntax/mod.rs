//! Text → syntax tree with spans. Each statement is parsed alone, so one fault hides no other.

mod expressions;
mod faults;
mod grammar;
mod habits;
mod parser;
mod salvage;
mod split;
mod statements;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;
mod words;

pub use parser::{parse, parse_expression, screen};
pub use tree::*;
pub use tuning::MOST_ERRORS;
pub use words::names_in;
#[cfg(test)]
pub use words::{RESERVED, keywords};
