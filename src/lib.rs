//! A compiler and runner for partial differential equations.

mod diagnostic;
mod geometry;
mod problem;
mod symbolic;
mod syntax;
mod table;
