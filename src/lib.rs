//! A compiler and runner for partial differential equations.

mod device;
mod diagnostic;
mod geometry;
mod graph;
mod plan;
mod problem;
mod symbolic;
mod table;
