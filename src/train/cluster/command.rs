//! How rank 0 tells the other ranks what to do next.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Ranks;
use crate::graph::Goal;

/// Which call rank 0 is about to make.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Command {
    Begin,
    Load,
    Evaluate(Goal),
    Ascend,
    Collect,
    Project,
    ColumnSquares,
    Gram,
    Factor {
        shift: f64,
    },
    /// An order to the ranks that share a tree of cells, which comes outside any stage.
    Cells,
    Dismiss,
}

/// Every command is padded to this length, since the ranks must know the size of a broadcast.
const COMMAND_BYTES: usize = 32;

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    crate::codec::encode(message)
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    crate::codec::decode(bytes).expect("every rank runs the same pdec")
}

/// Broadcasts a command from rank 0. On the other ranks it does nothing: they are already obeying it.
pub fn announce(ranks: Ranks, command: Command) {
    if ranks.own() == 0 {
        let mut bytes = encode(&command);
        bytes.resize(COMMAND_BYTES, 0);
        ranks.broadcast(&mut bytes);
    }
}

/// Lets the other ranks return from `follow`.
pub fn dismiss(ranks: Ranks) {
    announce(ranks, Command::Dismiss);
}

/// Waits for rank 0 to announce a command.
pub fn next_command(ranks: Ranks) -> Command {
    let mut bytes = [0; COMMAND_BYTES];
    ranks.broadcast(&mut bytes);
    decode(&bytes)
}
