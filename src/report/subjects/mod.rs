//! What there is to draw of a solution: its fields, and what is made of them.

mod ranges;
mod subject;
mod vectors;

pub use self::ranges::ranges;
pub use self::subject::{Subject, Subjects};
pub use self::vectors::Motion;
