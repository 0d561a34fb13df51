//! Where things hold: the domain, places in it, and points drawn from them.

mod domain;
mod points;
mod sample;

pub use domain::{Domain, Patch, Place, Side, Variable};
pub use points::Points;
pub use sample::{Random, Sampler};
