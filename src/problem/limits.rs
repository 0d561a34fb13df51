//! The limits of the language. They lie far above real use, and turn a mistake that would exhaust time
//! or memory into a diagnostic. `docs/language.md` lists them.

use crate::diagnostic::{Code, Diagnostic, Span};

// The size of a problem.

/// Some checks scan every statement for each statement, so their time grows as the square of this.
pub const MOST_STATEMENTS: usize = 5_000;
/// Each variable adds a coordinate to every point and two faces to the boundary, and a Laplacian's
/// terms on all the faces grow as the square of their number.
pub const MOST_VARIABLES: usize = 128;
/// A family's points must fill the range of each, so accuracy falls quickly with more.
pub const MOST_FAMILY_PARAMETERS: usize = 5;
/// Each field is an output of the network, and is carried with its derivatives at every point.
pub const MOST_FIELDS: usize = 256;
/// Four for each field: an equation, two initial or boundary values, and measurements. Some checks compare
/// each condition with all the others.
pub const MOST_CONDITIONS: usize = 4 * MOST_FIELDS;
/// Values and derivatives of fields in one condition. Planning differentiates the residual by each.
pub const MOST_REFERENCES: usize = 512;
/// The order of a derivative. The terms of the chain rule through an activation multiply quickly with it.
pub const HIGHEST_ORDER: usize = 8;
/// Balls, boxes and polygons' corners in one shape, once its named parts are written out. Each is a piece
/// of the boundary that needs points of its own.
pub const MOST_SHAPE_PARTS: usize = 2000;
/// Shapes nested in shapes. Building one and testing a point both recurse, so this bounds the stack.
pub const DEEPEST_SHAPE: usize = 24;

// Writing expressions out.

/// Terms in one `sum`. Each is written out, and evaluated at every point.
pub const LONGEST_SUM: usize = 10_000;
/// Distinct subexpressions, once everything is written out. Nested functions and derivatives can
/// multiply them, so a short file could otherwise fill the memory.
pub const MOST_NODES: usize = 200_000;
/// Subexpressions visited. Repeating work that adds no node would otherwise have no bound.
pub const MOST_STEPS: usize = 5_000_000;
/// Nesting, counted through the definitions that an expression uses. It bounds the stack.
pub const DEEPEST_EXPANSION: usize = 400;

// Settings.

/// Hidden layers. Each adds operators to the graph, and values to keep for the backward pass.
pub const MOST_LAYERS: usize = 64;
/// Neurons in one layer. The weights between two layers grow as the square of this.
pub const WIDEST_LAYER: usize = 4_096;
/// Parameters of the networks. Gradients, optimizers and checkpoints each hold vectors of this length.
pub const MOST_PARAMETERS: usize = 10_000_000;
/// Collocation points for one kind or label. All stay in memory, with their weights and known values.
pub const MOST_POINTS: usize = 10_000_000;
/// Steps in a stage, or between two events. No run gets this far, and sums of such counts cannot overflow.
pub const MOST_TRAINING_STEPS: usize = 1_000_000_000;
/// The `history` of L-BFGS, which keeps two vectors as long as the parameters for each past step.
pub const LONGEST_HISTORY: usize = 1_000;
/// Further attempts after one that stalls. Each may take as long as a whole run.
pub const MOST_RETRIES: usize = 100;

/// The fault for a problem past [`MOST_CONDITIONS`]. `extra` is the first condition too many.
pub fn too_many_conditions(extra: Span) -> Diagnostic {
    Diagnostic::error(Code::TooLarge, format!("there are more than {MOST_CONDITIONS} conditions"))
        .at(extra, "this is the first one too many")
        .hint("join conditions that differ only in their place with `or`")
}
