//! Where things hold: the domain and its shape, places in it, and points drawn from them.

mod box_tree;
mod condense;
mod domain;
mod outline;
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

#[cfg(test)]
pub use box_tree::VISITS;
pub use condense::condense;
pub use domain::{Domain, Side, Variable};
pub use outline::Outline;
pub use place::{Patch, Place, Support};
pub use points::Points;
pub use quadrature::mean_points;
pub use sampler::{Random, Sampler};
pub use shape::{Combination, Shape};
pub use tuning::QUADRATURE_POINTS;
