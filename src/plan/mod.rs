mod channels;
mod model;

pub use channels::{Channel, Formulas, Probe};
pub use model::{Layer, Model, Network};
