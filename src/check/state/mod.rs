//! The parts of the checker's state. Each owns its methods, and none can lower an expression.

mod built_ins;
mod declarations;
mod files;
mod meshes;
mod scope;
mod sink;
mod tables;
mod value;

#[cfg(test)]
pub use built_ins::SPECIAL_FUNCTIONS;
pub use built_ins::{built_in_names, is_built_in, is_built_in_function, is_special_function};
pub use declarations::{Declarations, kind_named};
pub use files::{DataFiles, is_at_home, placed, reported, rows_inside};
pub use meshes::Meshes;
pub use scope::{Binding, Definition, Scope};
pub use sink::{OrReported, Reported, Sink, gather};
pub use tables::Tables;
pub use value::{VECTOR_FIELD, Value, wrong_type};
