//! Why a mesh was refused.

use crate::geometry::tuning::LONGEST_QUOTE;
use crate::geometry::vector::Vector;

#[derive(Clone, Debug)]
pub struct Fault {
    pub cause: String,
    pub line: Option<usize>,
    pub hint: &'static str,
}

impl Fault {
    pub fn new(cause: impl Into<String>, hint: &'static str) -> Self {
        Fault { cause: cause.into(), line: None, hint }
    }

    pub fn damaged(cause: impl Into<String>) -> Self {
        Fault::new(cause, "export the mesh again")
    }

    /// A word stands where something else should, or the file has ended.
    pub fn unexpected(wanted: &str, found: &[u8]) -> Self {
        let start = String::from_utf8_lossy(&found[..found.len().min(LONGEST_QUOTE)]);
        Fault::damaged(match start.replace(char::is_control, " ") {
            start if start.is_empty() => format!("expected {wanted}, but the file ends"),
            start => format!("expected {wanted}, found `{start}`"),
        })
    }
}

/// A point in a message, as in `(0.5, 1)`.
pub fn shown(point: Vector, dimension: usize) -> String {
    let coordinates = point[..dimension].iter().map(|&at| (at as f32 + 0.0).to_string());
    format!("({})", Vec::from_iter(coordinates).join(", "))
}
