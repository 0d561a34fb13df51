//! Checking each kind of statement but the blocks of settings.

mod annotations;
mod bounds;
mod conditions;
mod coordinates;
mod declarations;
mod deviations;
mod fields;
mod fixed_variables;
mod history;
mod measurements;
mod meetings;
mod mesh_parts;
mod moving_ends;
mod outputs;
mod overrides;
mod places;
mod references;
mod shapes;
mod solids;
mod unknowns;
mod unused;
mod variables;
mod varying_solids;

pub use annotations::finish_annotations;
pub use bounds::read_bounds;
pub use conditions::read_conditions;
pub use declarations::declare;
pub use history::start_from_histories;
pub use measurements::condense_measurements;
pub use moving_ends::require_room;
pub use outputs::check_outputs;
pub use overrides::parse_overrides;
pub use references::read_references;
pub use shapes::warn_of_unused_shapes;
pub use unknowns::require_use_of_unknowns;
pub use unused::warn_of_unused_names;
