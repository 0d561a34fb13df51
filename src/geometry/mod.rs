//! Where things hold: the domain and its shape, places in it, and points drawn from them.

mod domain;
mod place;
mod points;
mod quadrature;
mod region;
mod sample;
mod sampler;
mod shape;
mod surface;
#[cfg(test)]
mod tests;
mod tuning;

pub use domain::{Domain, Side, Variable};
pub use place::{Patch, Place, Support};
pub use points::Points;
pub use quadrature::mean_points;
pub use sampler::{Random, Sampler};
pub use shape::{Combination, Shape, crossing_edges};
pub use tuning::QUADRATURE_POINTS;
