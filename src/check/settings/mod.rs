//! Reading the blocks of settings: `network`, `points`, `train`, `weights`, `resample` and `ntk`.

mod blocks;
mod entries;
mod network;
mod ntk;
mod points;
mod reader;
mod resample;
mod targets;
mod train;
mod weights;

pub use blocks::read_settings;
pub use entries::{Entry, offer, required_entries};
pub use reader::{POSITIVE, SettingsReader};
