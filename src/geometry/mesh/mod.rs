//! Solids whose surfaces come from mesh files.
//!
//! A point is inside if a ray from it crosses the surface an odd number of times. So the way that
//! triangles are wound, and the normals that a file states, are never used.

mod elements;
mod facets;
mod fault;
mod features;
mod gmsh;
mod read;
mod repair;
mod solid;
mod soundness;
mod stl;
mod topology;
mod words;

pub use facets::Facet;
pub use features::Round;
pub use read::read_mesh;
pub use solid::Mesh;
