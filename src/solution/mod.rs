//! The trained models of a run: evaluating them, scoring them, and keeping them in a run folder.

mod definitions;
mod evaluator;
mod export;
mod folder;
mod format;
mod grid;
mod lookup;
mod outputs;
mod positions;
mod score;
#[cfg(test)]
pub mod tests;
mod tuning;
mod windows;

pub use self::definitions::Definitions;
pub use self::evaluator::Evaluator;
pub use self::export::{Export, Format, Sites, csv_heading, grid_file};
pub use self::folder::{
    Body, Content, FolderError, MODEL, PROVISIONAL_MODEL, RunFolder, SOURCE, Stream, read_file,
};
pub use self::format::{FormatError, encode};
pub use self::grid::{Axis, Grid};

pub use self::score::{Score, score};
pub use self::windows::{Solution, outside};
#[cfg(fuzzing)]
pub use self::{folder::Manifest, format::decode};
