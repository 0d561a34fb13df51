//! Checking each kind of statement but the blocks of settings.

mod annotations;
mod conditions;
mod declarations;
mod deviations;
mod fixed_variables;
mod measurements;
mod mesh_parts;
mod overrides;
mod places;
mod references;
mod shapes;
mod solids;
mod unknowns;
mod unused;
mod variables;

pub use annotations::finish_annotations;
pub use conditions::read_conditions;
pub use declarations::declare;
pub use measurements::condense_measurements;
pub use overrides::parse_overrides;
pub use references::read_references;
pub use shapes::warn_of_unused_shapes;
pub use unknowns::require_use_of_unknowns;
pub use unused::warn_of_unused_names;
