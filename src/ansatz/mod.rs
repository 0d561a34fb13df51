//! The form that the whole network gives a solution: its layers, the fields in terms of their outputs,
//! and the channels that carry derivatives through them.

mod channels;
mod networks;
mod residual;
mod tuning;

pub use self::channels::{Channel, Formulas, Probe};
pub use self::networks::{Ansatz, Layer, Network};
