//! What the file implies and does not state: at steps in coefficients and concentrated sources, for bounds and for integrals.
//!
//! This works on lowered expressions, and knows neither the syntax tree nor the names in scope.

mod deltas;
mod integrals;
mod interfaces;
mod jumps;
mod lost_flux;
mod obstacles;
mod point_sources;
mod responses;
mod rules;
mod sources;
mod spikes;
mod summation;
mod surface_loads;
mod surfaces;

pub use deltas::{Deltas, refuse_delta, without_deltas};
pub use integrals::Integrals;
pub use jumps::{Operand, has_spike};
pub use obstacles::{Bound, impose};
pub use rules::caputo_terms;
pub use sources::derive_sources;
pub use spikes::Spikes;
pub use summation::{Summation, raised_powers};
