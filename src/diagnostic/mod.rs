//! Faults and warnings about a source file.

mod code;
mod message;
mod render;
mod source;
mod span;
mod tuning;
mod wording;

pub use code::Code;
pub use message::Diagnostic;
pub use source::{Source, is_mostly_utf8};
pub use span::Span;
pub use wording::{counted, listed, nearest};
