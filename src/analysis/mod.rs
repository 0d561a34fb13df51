//! What the mathematics implies about a solution before there is one, whichever method then finds it.

mod condition_groups;
mod expectations;
pub mod prescribed;
mod residuals;
pub mod scales;
pub mod survey;
pub mod thin_layers;
pub mod wavenumbers;

pub use self::condition_groups::{ConditionGroup, PointBudget, condition_groups};
pub use self::expectations::Expectations;
pub use self::residuals::{Scaled, scaled_residual};
pub use self::scales::{FieldScale, Scales};
pub use self::wavenumbers::roots;
