//! Where the latest parameters and weights are.

/// Which copies are up to date. They are exchanged only when needed, since that is slow beside a step.
#[derive(Clone, Copy, PartialEq)]
pub enum Location {
    /// Only this process's memory.
    Host,
    /// Only the GPU, or the shards on the ranks.
    Remote,
    Both,
}
