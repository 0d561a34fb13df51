//! A compiler and runner for partial differential equations.
//!
//! The modules are the stages of the pipeline, and each imports only those listed before it:
//! `diagnostic`, `syntax`, `symbolic`, `geometry`, `table`, `problem`, `plan`, `graph`, `device`,
//! `train`, `solution`, `cli`.

mod cli;
mod device;
mod diagnostic;
mod geometry;
mod graph;
mod plan;
mod problem;
mod solution;
mod symbolic;
mod syntax;
mod table;
mod train;

pub use cli::command_line;
