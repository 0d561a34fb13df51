//! Bounds, far above real use, that keep checking quick and small. `docs/language.md` lists them.

use crate::diagnostic::{Code, Diagnostic, Span};

pub const MOST_STATEMENTS: usize = 5_000;
pub const MOST_VARIABLES: usize = 128;
pub const MOST_FIELDS: usize = 256;
/// luminal counts a node's operands in a byte, and the last node has up to three for each condition.
pub const MOST_CONDITIONS: usize = 80;
/// Values and derivatives of fields in one condition. Planning takes a derivative by each.
pub const MOST_REFERENCES: usize = 512;
pub const HIGHEST_ORDER: usize = 8;
pub const LONGEST_SUM: usize = 10_000;
/// Distinct subexpressions, once everything is written out.
pub const MOST_NODES: usize = 200_000;
/// Subexpressions visited. Repeating work that adds no node would otherwise have no bound.
pub const MOST_STEPS: usize = 5_000_000;
/// Nesting, counted through the definitions that an expression uses. It bounds the stack.
pub const DEEPEST_EXPANSION: usize = 400;
pub const MOST_LAYERS: usize = 64;
pub const WIDEST_LAYER: usize = 4_096;
pub const MOST_PARAMETERS: usize = 10_000_000;
pub const MOST_POINTS: usize = 10_000_000;
pub const MOST_TRAINING_STEPS: usize = 1_000_000_000;
pub const LONGEST_HISTORY: usize = 1_000;
pub const MOST_RETRIES: usize = 100;

pub fn too_many_conditions(extra: Span) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, format!("there are more than {MOST_CONDITIONS} conditions"))
        .at(extra, "this is the first one too many")
        .hint("join conditions that differ only in their place with `or`")
}
