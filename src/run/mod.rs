//! The whole pipeline, chained: a source file → a trained solution and its run folder.

mod changes;
mod checkpoint;
mod compile;
mod execute;
mod files;
mod keeper;
mod summary;
mod tables;
#[cfg(test)]
mod tests;

#[cfg(fuzzing)]
pub use self::checkpoint::Checkpoint;
pub use self::compile::{Compiled, Examined, examine, examine_source};
pub use self::execute::{Finished, Request, RunError, execute, on_threads};
pub use self::summary::Summary;
pub use self::tables::{blocks_table, kernel_table, spectra_table};
