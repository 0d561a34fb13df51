//! The folder that a run writes. `run.json` lists the files that are the run's own, and no other is touched.

mod error;
mod files;
mod manifest;
mod run_folder;

pub use self::error::FolderError;
pub use self::files::{Body, Content, Stream, draft_in, read_file};
pub use self::manifest::Manifest;
pub use self::run_folder::{MODEL, PROVISIONAL_MODEL, RunFolder, SOURCE};
