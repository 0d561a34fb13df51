//! Where things hold: the domain and its shape, places in it, and points drawn from them.

mod boundary_rule;
mod box_tree;
mod condense;
mod coordinates;
mod domain;
mod gauss;
mod membership;
mod mesh;
mod outline;
mod parameters;
mod place;
mod points;
mod quadrature;
mod region;
mod sample;
mod sampler;
mod shape;
mod sheet;
mod surface;
#[cfg(test)]
mod tests;
mod tuning;
mod varying;
pub mod vector;
mod volume;

#[cfg(test)]
pub use box_tree::VISITS;
pub use condense::condense;
pub use coordinates::{Coordinates, Metric};
pub use domain::{Domain, Side, Variable};
pub use gauss::gauss;
pub use mesh::{Facet, Mesh, Round, read_mesh};
pub use outline::Outline;
pub use place::{Patch, Place, Support};
pub use points::Points;
pub use quadrature::integration_rule;
pub use sampler::{Random, Sampler};
pub use shape::{Combination, Shape};
pub use tuning::QUADRATURE_POINTS;
pub use varying::{Form, Varying};
