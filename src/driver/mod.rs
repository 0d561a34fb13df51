//! The whole pipeline, chained: a source file → a trained solution and its run folder.

mod changes;
mod checkpoint;
mod compile;
mod files;
mod keeper;
mod run;
mod summary;
mod tables;
#[cfg(test)]
mod tests;

#[cfg(fuzzing)]
pub use self::checkpoint::Checkpoint;
pub use self::compile::{Compiled, Examined, examine, examine_source};
pub use self::run::{Finished, Request, RunError, on_threads, run};
pub use self::summary::Summary;
pub use self::tables::{blocks_table, kernel_table, spectra_table};
