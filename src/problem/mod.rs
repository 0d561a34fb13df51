//! The checked problem and its settings. This is data only: `check` makes it, and the later stages read it.

mod annotations;
mod definition;
mod kind;
pub mod limits;
mod quantities;
pub mod settings;
mod view;

pub use annotations::Annotations;
pub use definition::{Condition, Field, Integral, Kink, Problem, Reference, Unknown};
pub use definition::{Home, Meeting, Obstacle};
pub use kind::Kind;
pub use limits::{MOST_CONDITIONS, MOST_PARAMETERS, too_many_conditions};
pub use quantities::{Mean, Quantities, Quantity};
pub use view::{Stretch, View};
