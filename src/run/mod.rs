//! The whole pipeline, chained: a source file → a trained solution and its run folder.

mod changes;
mod checkpoint;
mod checkpoint_writer;
mod compile;
mod earlier_solution;
mod error;
mod execute;
mod files;
mod record;
mod request;
mod restarts;
mod resume;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
mod threads;
mod tuning;

#[cfg(fuzzing)]
pub use self::checkpoint::Checkpoint;
pub use self::compile::{Choices, Compiled, Examined, examine, examine_source};
pub use self::error::RunError;
pub use self::execute::{Finished, execute};
pub use self::record::Record;
pub use self::request::Request;
pub use self::summary::Summary;
pub use self::tables::{blocks_table, kernel_table, spectra_table};
pub use self::threads::on_threads;
