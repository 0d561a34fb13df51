//! Conditions that the file implies and does not state: at steps in coefficients, and for integrals.
//!
//! This works on lowered expressions, and knows neither the syntax tree nor the names in scope.

mod integrals;
mod interfaces;
mod jumps;
mod lost_flux;
mod spikes;
mod surfaces;

pub use integrals::Integrals;
pub use interfaces::derive_interfaces;
pub use jumps::{Operand, has_spike};
pub use spikes::Spikes;
